//! Verdicts, clocks and names of the kinds that people report as wrong, with the real engines.

use std::{env, fs, path::Path};

use serde_json::Value;
use testkit::process::Finished;

use crate::{
    reports::{analyse, folder},
    run_to_end,
};

#[test]
fn no_move_of_a_won_ending_is_an_error_whatever_the_nodes() {
    let home = folder(
        "[FEN \"8/8/8/8/2k5/8/8/K5R1 w - - 0 1\"]\n\n\
         1. Kb2 Kb4 2. Rg4+ Kb5 3. Kb3 Ka5 4. Rg1 Ka6 5. Kc4 Kb7 6. Kc5 Ka7 7. Kc6 Ka8 8. Kb6 Kb8 9. Rg2 Ka8 10. Rg8# 1-0",
    );
    for nodes in [300, 5000, 60_000] {
        let text = run_to_end(&mut analyse(&home, &format!("games.pgn --nodes {nodes}"))).output;
        assert!(text.contains("No inaccuracy, mistake or blunder."), "{text}");
    }
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn the_reported_cases_have_their_right_values() {
    let data = env::var_os("ROOKERY_CONFORMANCE_DATA").expect("set ROOKERY_CONFORMANCE_DATA");
    let cases = Path::new(&data).join("verdicts");
    let expectations: Value =
        fs::read_to_string(cases.join("expected.json")).unwrap().parse().unwrap();
    for (name, expected) in expectations.as_object().unwrap() {
        let home = folder(fs::read(cases.join(name)).unwrap());
        let nodes = expected["nodes"].as_u64().unwrap_or(20_000);
        let mut command = analyse(&home, &format!("games.pgn --format json --nodes {nodes}"));
        if let Some(player) = expected["player"].as_str() {
            command.args(["--player", player, "--summary", "summary.json"]);
        }
        let Finished { code, output, log } = run_to_end(&mut command);
        assert_eq!(code, 0, "{name}: {log}");
        let report: Value = output.lines().next().unwrap().parse().unwrap();
        let summary = fs::read_to_string(home.path().join("summary.json")).unwrap_or("null".into());
        for (key, wanted) in expected.as_object().unwrap() {
            assert!(
                holds(key, wanted, &report, &summary.parse().unwrap()),
                "{name}, {key}: {report}"
            );
        }
    }
}

fn holds(key: &str, wanted: &Value, report: &Value, summary: &Value) -> bool {
    let moves = report["moves"].as_array().unwrap();
    let has_fields = |played: &Value, fields: &Value| {
        let is_same = |a: &Value, b: &Value| a == b || a.is_number() && a.as_f64() == b.as_f64();
        fields.as_object().unwrap().iter().all(|(name, value)| is_same(&played[name], value))
    };
    let at_each_ply = |check: &dyn Fn(&Value, &Value) -> bool| {
        let mut plies = wanted.as_object().unwrap().iter();
        plies.all(|(ply, value)| check(&moves[ply.parse::<usize>().unwrap()], value))
    };
    let count_in = |list: &Value, ucis: &Value| {
        ucis.as_array().unwrap().iter().filter(|uci| list.as_array().unwrap().contains(uci)).count()
    };
    let begins = |text: &Value| text.as_str().unwrap().starts_with(wanted.as_str().unwrap());
    match key {
        "why" | "nodes" | "player" => true,
        "moves" => at_each_ply(&has_fields),
        "every_move" => moves.iter().all(|played| has_fields(played, wanted)),
        "accepted" => at_each_ply(&|played, ucis| {
            count_in(&played["exercise"]["accepted"], ucis) == ucis.as_array().unwrap().len()
        }),
        "not_refused" => {
            at_each_ply(&|played, ucis| count_in(&played["exercise"]["refused"], ucis) == 0)
        }
        "summary_games" => {
            summary["games"].as_array().unwrap().len() as u64 == wanted.as_u64().unwrap()
        }
        "first_date" => begins(&summary["games"][0]["date"]),
        "opening" => begins(&report["opening"]["name"]),
        other => panic!("unknown expectation {other}"),
    }
}
