//! The files that earlier releases have written.

use std::{collections::BTreeSet, fs};

use serde_json::Value;
use tempfile::TempDir;
use testkit::{
    browser::Browser,
    fishnet::{Generation, Job, KEY, Server},
    process::{Finished, RunningProgram, Signal},
    release::{RELEASES, Release, assert_keeps_fields},
};

use crate::{
    NODES, assert_has, at_home,
    reports::{analyse, folder},
    run_to_end,
};

/// The flags with which the releases have analysed `games.pgn`.
const FLAGS: &str = "--nodes 3000 --multipv 2";

#[test]
fn the_stats_file_of_each_release_is_added_to() {
    for release in RELEASES {
        let home = TempDir::new().unwrap();
        let path = home.path().join(".fishnet-stats");
        release.copy("stats.json", &path);
        let job = Job::analysis("job", "", NODES).in_variant("threeCheck", None);
        let server = Server::start(Generation::Lila, [job]);
        let mut command = at_home(&home);
        command.args(["--endpoint", &server.endpoint(), "--key", KEY, "--no-conf"]);
        let mut worker = RunningProgram::start(command.args(["--user-backlog", "0"]));
        server.wait_for_result("job00000");
        worker.signal(Signal::INT);
        assert!(worker.wait().success());

        let old: Value = serde_json::from_str(&release.read("stats.json")).unwrap();
        let new: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        assert_keeps_fields(&new["variants"], &old["variants"]);
        for total in ["total_batches", "total_positions", "total_nodes"] {
            let added = new["variants"]["threeCheck"][total].as_u64().unwrap();
            assert_eq!(new[total], old[total].as_u64().unwrap() + added);
        }
    }
}

/// Finishes a run of the release, and returns its folder and the output.
fn resume(release: Release, name: &str) -> (TempDir, String) {
    let folder = folder(release.read("games.pgn"));
    let resume_file = format!("{name}.resume");
    for name in [name, &resume_file] {
        release.copy(name, &folder.path().join(name));
    }
    let Finished { log, .. } =
        run_to_end(&mut analyse(&folder, &format!("games.pgn {FLAGS} -o {name} --resume")));
    assert_has(&log, "resuming after game");
    assert!(!folder.path().join(resume_file).exists(), "{log}");
    let output = fs::read_to_string(folder.path().join(name)).unwrap();
    (folder, output)
}

#[test]
fn an_unfinished_run_of_each_release_gets_the_game_that_it_lacks() {
    for release in RELEASES {
        for name in ["unfinished.json", "unfinished.pgn", "unfinished.txt"] {
            let (_folder, output) = resume(release, name);
            let added = output.strip_prefix(&release.read(name)).unwrap();
            assert_has(added, "Fourth");
            assert!(!added.contains("Third"), "{added}");
        }
    }
}

#[test]
fn an_unfinished_page_of_each_release_shows_the_old_games_and_the_new_one() {
    for release in RELEASES {
        let (folder, _) = resume(release, "unfinished.html");
        let page = folder.path().join("unfinished.html");
        let mut browser = Browser::open(&format!("file://{}", page.display()));
        browser.wait_for_text("#games", "Réti");
        assert_eq!(browser.evaluate("document.querySelectorAll('#games tr').length"), 3);
        browser.click("#games tr:last-child a");
        browser.wait_for_text("#moves", "Qb6");
    }
}

#[test]
fn the_marks_of_each_release_are_replaced_and_the_users_annotations_stay() {
    for release in RELEASES {
        let annotate = |pgn: String| {
            let flags = "games.pgn --nodes 500 --format pgn";
            let output = run_to_end(&mut analyse(&folder(pgn), flags)).output;
            // The first release left out the second game, for its illegal move.
            let games = output.split("[Event ").filter(|game| !game.starts_with("\"Second"));
            games.map(String::from).collect::<Vec<_>>()
        };
        assert_has(&release.read("finished.pgn"), "[%rookery]");
        let annotated_again = annotate(release.read("finished.pgn"));
        assert_has(&annotated_again[1].replace('\n', " "), "my own comment");
        assert_eq!(annotated_again, annotate(release.read("games.pgn")));
    }
}

#[test]
fn the_json_report_keeps_the_fields_of_each_release() {
    for release in RELEASES {
        let folder = folder(release.read("games.pgn"));
        let flags = format!("games.pgn {FLAGS} --format json");
        let output = run_to_end(&mut analyse(&folder, &flags)).output;
        let new: Vec<Value> =
            output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let old = release.read_json_lines("finished.json");

        let (mut new_fields, mut old_fields) = Default::default();
        collect_fields(&new.clone().into(), "", &mut new_fields);
        collect_fields(&old.clone().into(), "", &mut old_fields);
        assert_eq!(old_fields.difference(&new_fields).next(), None);

        for mut old in old {
            remove_evaluations(&mut old);
            let event = &old["tags"]["Event"];
            let new = new.iter().find(|new| new["tags"]["Event"] == *event).unwrap();
            assert_keeps_fields(new, &old);
        }
    }
}

/// Collects the path and type of every value, such as `[].moves[].san: text`.
fn collect_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    match value {
        Value::Object(object) => {
            for (name, value) in object {
                collect_fields(value, &format!("{path}.{name}"), fields);
            }
        }
        Value::Array(values) => {
            for value in values {
                collect_fields(value, &format!("{path}[]"), fields);
            }
        }
        Value::Null => {}
        Value::Bool(_) => _ = fields.insert(format!("{path}: bool")),
        Value::Number(_) => _ = fields.insert(format!("{path}: number")),
        Value::String(_) => _ = fields.insert(format!("{path}: text")),
    }
}

/// Removes the values that depend on the version of the engine.
fn remove_evaluations(report: &mut Value) {
    let remove = |object: &mut Value, names: &[&str]| {
        object.as_object_mut().unwrap().retain(|name, _| !names.contains(&name.as_str()));
    };
    remove(report, &["white", "black"]);
    remove(&mut report["start"], &["eval", "win_percent"]);
    for played in report["moves"].as_array_mut().unwrap() {
        remove(played, &["eval", "win_percent", "accuracy", "judgement", "lines"]);
    }
}

#[test]
fn the_version_that_servers_see_names_this_release() {
    let (_, release) = fishnet_proto::wire::VERSION.split_once("-rookery.").unwrap();
    assert_eq!(release, env!("CARGO_PKG_VERSION"));
}
