//! The time spent on each move.

use game_report::{
    Format,
    review::{Digest, Reviewer},
};
use game_review::expected_time;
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
    assert_eq!(seconds("180+2", &clocks), json!([0.0, 0.0, 5.0, null]));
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

/// White's times, in a game in which Black's clock shows the same.
fn white_seconds(tags: &str, control: &str, clocks: &[&str]) -> Vec<Option<f64>> {
    let both = Vec::from_iter(
        clocks.iter().flat_map(|clock| [format!("clk {clock}"), format!("clk {clock}")]),
    );
    let game = with_times(control, &Vec::from_iter(both.iter().map(String::as_str)));
    let times = of_each_move(&report(&format!("{tags} {game}"), &[]), "seconds");
    times.as_array().unwrap().iter().step_by(2).map(Value::as_f64).collect()
}

#[test]
fn a_control_is_read_as_its_clocks_show_it_was_meant() {
    for (control, clocks, each) in [
        ("90+30", ["1:28:50", "1:27:40"], 100.0),
        ("90'+30\\\"", ["1:28:50", "1:27:40"], 100.0),
        ("90 min + 30 sec", ["1:28:50", "1:27:40"], 100.0),
        ("40/90+30:30+30", ["1:28:50", "1:27:40"], 100.0),
        ("90+30", ["0:01:20", "0:01:10"], 40.0),
        ("3+2", ["0:02:55", "0:02:50"], 7.0),
        ("25+10", ["24:50", "24:40"], 20.0),
        ("180", ["2:55", "2:50"], 5.0),
        ("5400", ["1:27", "1:24"], 180.0),
        ("5400", ["87:00", "84:00"], 180.0),
        ("90+30", ["1:27", "1:24"], 210.0),
        ("5400/40", ["1:29:00", "1:28:00"], 60.0),
        ("2700d5", ["0:44:45", "0:44:30"], 20.0),
        ("G/45;d5", ["0:44:45", "0:44:30"], 20.0),
        ("5400+30", ["1:30:57", "1:31:24"], 3.0),
    ] {
        assert_eq!(white_seconds("", control, &clocks), [Some(each); 2], "{control} {clocks:?}");
    }
    let changes_its_display = white_seconds("", "3600", &["0:40", "0:20", "19:30", "2:00", "0:30"]);
    assert_eq!(changes_its_display, [1200.0, 1200.0, 30.0, 1050.0, 90.0].map(Some));
}

#[test]
fn each_period_brings_its_time_whenever_the_clock_adds_it() {
    for (control, clocks) in [
        ("2/600:2/600:300+10", ["0:09:00", "0:18:00", "0:17:00", "0:21:00", "0:20:10"]),
        ("2/600", ["0:09:00", "0:18:00", "0:17:00", "0:26:00", "0:25:00"]),
        ("2/600:400", ["0:09:00", "0:08:00", "0:13:40", "0:12:40", "0:11:40"]),
        ("2/180:600", ["0:02:00", "0:01:00", "0:10:00", "0:09:00", "0:08:00"]),
    ] {
        assert_eq!(white_seconds("", control, &clocks), [Some(60.0); 5], "{control}");
    }
    let from_move_40 = "[FEN \"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 39\"]";
    let times = white_seconds(from_move_40, "40/5400:1800", &["0:05:00", "0:34:00", "0:33:00"]);
    assert_eq!(times, [None, Some(60.0), Some(60.0)]);
}

#[test]
fn a_time_that_the_clocks_do_not_show_is_null() {
    let rising = ["1:30:10", "1:30:20", "1:29:00", "1:29:10"];
    for control in ["?", "-", "*180", "5400", "60"] {
        assert_eq!(white_seconds("", control, &rising), [None; 4], "{control}");
    }
    assert_eq!(white_seconds("", "?", &["1:27", "1:24"]), [None; 2]);
    assert_eq!(
        white_seconds("", "2700d5", &["0:45:00", "0:44:50", "0:44:50"]),
        [None, Some(15.0), None]
    );
    assert_eq!(white_seconds("", "5400", &["1:30", "1:29", "1:29"]), [None, Some(60.0), None]);
}

#[test]
fn a_berserk_that_keeps_its_whole_minute_has_no_increment() {
    let clocks = ["0:01:00", "0:00:59", "0:00:58", "0:00:57"];
    for (tags, count, expected) in [
        ("[Event \"Hourly Bullet Arena\"]", 4, Some(1.0)),
        ("[Event \"Hourly Bullet Arena\"]", 2, None),
        ("[WhiteBerserk \"true\"]", 2, Some(1.0)),
        ("[Event \"Rated Bullet game\"]", 4, Some(3.0)),
    ] {
        assert_eq!(
            white_seconds(tags, "60+2", &clocks[..count])[..2],
            [Some(0.0), expected],
            "{tags}"
        );
    }
    let rises_once = ["0:01:00", "0:00:59", "0:01:00", "0:00:57"];
    assert_eq!(white_seconds("[Event \"Arena\"]", "60+2", &rises_once)[1], Some(3.0));
}

#[test]
fn without_clocks_the_control_alone_gives_the_expected_time() {
    for (tags, expected) in [
        ("[TimeControl \"180+2\"]", Some(260)),
        ("[TimeControl \"90+30\"]", Some(6600)),
        ("[TimeControl \"60+30\"] [Site \"https://lichess.org/abcd1234\"]", Some(1260)),
        ("[TimeControl \"10+0.1\"]", Some(14)),
        ("[TimeControl \"0/0\"]", None),
        ("", None),
    ] {
        let time = expected_time(report(&format!("{tags} 1. e4"), &[]).game());
        assert_eq!(time.map(|time| time.as_secs()), expected, "{tags}");
    }
}

#[test]
fn whatever_tags_and_clocks_say_no_time_is_negative_and_a_summary_is_made() {
    let parts = [
        "0",
        "1",
        "40",
        "90",
        "2026",
        "4294967296",
        "99999999999999999999",
        "1e400",
        "NaN",
        ":",
        ".",
        "+",
        "-",
        "/",
        "*",
        "d",
        "G/",
        "min",
        "s",
        "?",
        " ",
        "é",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text =
        || String::from_iter((0..rng.usize(1..6)).map(|_| parts[rng.usize(..parts.len())]));
    for _ in 0..1500 {
        let tags = ["Date", "UTCTime", "WhiteElo", "Termination"]
            .map(|name| format!("[{name} \"{}\"]", text()));
        let times = ["clk", "clk", "clk", "emt", "eval"].map(|kind| format!("{kind} {}", text()));
        let pgn = format!(
            "[White \"Ann\"]{}{}",
            tags.concat(),
            with_times(&text(), &times.each_ref().map(String::as_str))
        );
        let report = report(&pgn, &[]);
        let seconds = of_each_move(&report, "seconds");
        assert!(
            seconds
                .as_array()
                .unwrap()
                .iter()
                .all(|time| time.as_f64().is_none_or(|time| time >= 0.0)),
            "{pgn}"
        );
        assert!(
            report.game().mainline.nodes.iter().filter_map(|node| node.eval()).count() <= 1,
            "{pgn}"
        );
        let mut reviewer = Reviewer::new(vec!["Ann".into()]);
        reviewer.add(&Digest::with_exercises(&report));
        assert!(Format::Text.epilogue(&reviewer.review().unwrap()).contains("Ann"), "{pgn}");
    }
}
