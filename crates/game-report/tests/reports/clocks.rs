//! The time spent on each move.

use game_report::Format;
use serde_json::{Value, json};

use crate::{of_each_move, report};

fn with_times(control: &str, times: &[&str]) -> String {
    let moves = ["Nf3", "Nf6", "Ng1", "Ng8"].iter().cycle().zip(times);
    let moves: String = moves.map(|(san, time)| format!("{san} {{ [%{time}] }} ")).collect();
    format!("[TimeControl \"{control}\"] {moves}")
}

fn seconds(control: &str, times: &[&str]) -> Value {
    of_each_move(&report(&with_times(control, times), &[]), "seconds")
}

#[test]
fn at_lichess_the_first_move_is_free_and_later_ones_bring_the_increment() {
    let clocks = ["clk 0:05:00", "clk 0:05:00", "clk 0:05:01", "clk 0:04:26"];
    assert_eq!(seconds("300+3", &clocks), json!([0.0, 0.0, 2.0, 37.0]));
}

#[test]
fn at_chess_com_the_first_move_costs_time_too() {
    let clocks = ["clk 0:03:01.9", "clk 0:02:59", "clk 0:03:00.6"];
    assert_eq!(seconds("180+2", &clocks), json!([0.1, 3.0, 3.3]));
    assert_eq!(seconds("180", &["clk 0:02:59.9"]), json!([0.1]));
}

#[test]
fn berserk_and_added_time_give_no_wrong_or_negative_time() {
    let clocks = ["clk 0:01:30", "clk 0:03:00", "clk 0:01:25", "clk 0:03:15"];
    assert_eq!(seconds("180+2", &clocks), json!([0.0, 0.0, 5.0, 0.0]));
}

#[test]
fn a_stated_time_wins_and_an_unknown_one_is_null() {
    assert_eq!(
        seconds(
            "40/5400+30:1800+30",
            &["emt 0:01:05", "clk 1:30:00", "clk 1:20:00", "clk 1:29:30"]
        ),
        json!([65.0, 0.0, null, 60.0])
    );
    assert_eq!(
        seconds("?", &["clk 0:05:00", "clk 0:05:00", "clk 0:04:50"]),
        json!([null, null, 10.0])
    );
    assert_eq!(seconds("1/86400", &["clk 23:59:00", "clk 20:00:00"]), json!([null, null]));
    for wrong in ["clk", "clk -1", "clk NaN", "clk 1e308", "clk 1:2:3:4", "clk a:00"] {
        assert_eq!(seconds("60+0", &[wrong]), json!([null]), "{wrong}");
    }
}

#[test]
fn the_text_has_a_chart_only_for_a_game_with_clocks() {
    let game = with_times("60+0", &["clk 0:01:00", "clk 0:01:00", "clk 0:00:55", "clk 0:00:40"]);
    let text = Format::Text.write(&report(&game, &["0"; 5]));
    assert!(text.contains("up to 20 s for 2... Ng8\nWhite ┤      ▂\nBlack ┤        █\n"), "{text}");
    assert!(!Format::Text.write(&report("1. e4", &["0"; 2])).contains("Time"));
}
