//! The files that earlier releases have written.

use std::{collections::BTreeSet, fs};

use serde_json::Value;
use tempfile::TempDir;
use testkit::{
    browser::Browser,
    fishnet::{Generation, Job, KEY, Server},
    game_sites::GameSites,
    process::{Finished, RunningProgram, Signal},
    release::{RELEASES, REVIEW_FLAGS, Release, SINCE_0_2, assert_keeps_fields, site_games},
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
    release.copy_unfinished(name, folder.path());
    let Finished { log, .. } =
        run_to_end(&mut analyse(&folder, &format!("games.pgn {FLAGS} -o {name} --resume")));
    assert_has(&log, "resuming after game");
    assert!(!folder.path().join(format!("{name}.resume")).exists(), "{log}");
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
        // The first release left out the second game, for its illegal move.
        let games = release.read_json_lines("finished.json").len();
        assert_eq!(browser.evaluate("document.querySelectorAll('#games tr').length"), games);
        browser.click("#games tr:last-child a");
        browser.wait_for_text("#moves", "Qb6");
    }
}

/// Analyses `player.pgn` as the release did, and opens the page.
fn open_review(home: &TempDir, flags: &str, page: &str) -> Browser {
    let Finished { code, log, .. } =
        run_to_end(&mut analyse(home, &format!("games.pgn {REVIEW_FLAGS} -o {page} {flags}")));
    assert_eq!(code, 0, "{log}");
    Browser::open(&format!("file://{}", home.path().join(page).display()))
}

#[test]
fn an_unfinished_review_of_each_release_has_the_summary_and_the_exercises_of_all_games() {
    for release in SINCE_0_2 {
        let (home, name) = (folder(release.read("player.pgn")), "unfinished-player.html");
        release.copy_unfinished(name, home.path());
        let mut browser = open_review(&home, "--player Réti --exercises study.pgn --resume", name);
        browser.wait_for_text("#tiles", "0 won, 0 drawn, 3 lost");
        let study = fs::read_to_string(home.path().join("study.pgn")).unwrap();
        assert_eq!(study.matches("[FEN ").count(), 3, "{study}");
        // The page has the release's script, and the last game is from this run.
        for (game, wrong, right) in [(1, "Nf6", "g6"), (3, "Qg4", "exd5")] {
            browser.evaluate(&format!("location.hash = 'practise/{game}'"));
            browser.wait_for_text("#played", wrong);
            for (typed, words) in
                [(wrong, "the move of the game"), ("Ke7 Ke2", "not a legal"), (right, right)]
            {
                browser.paste("#typed", typed);
                browser.press("Enter");
                browser.wait_for_text("#feedback", words);
            }
            browser.wait_for_text("#solved", "All solved");
        }
    }
}

#[test]
fn a_page_of_a_later_release_is_not_resumed() {
    let (release, name) = (SINCE_0_2[0], "unfinished.html");
    let home = folder(release.read("games.pgn"));
    release.copy_unfinished(name, home.path());
    let later = release.read("unfinished.html.resume").replace('}', r#","page_version":99}"#);
    fs::write(home.path().join("unfinished.html.resume"), later).unwrap();
    let Finished { code, log, .. } =
        run_to_end(&mut analyse(&home, &format!("games.pgn {FLAGS} -o {name} --resume")));
    assert_has(&log, "was begun by a later release");
    assert_eq!(
        (code, fs::read_to_string(home.path().join(name)).unwrap()),
        (2, release.read(name))
    );
}

#[test]
fn the_progress_that_a_browser_has_kept_for_each_release_still_counts() {
    for release in SINCE_0_2 {
        let home = folder(release.read("player.pgn"));
        let mut browser = open_review(&home, "--player Réti", "new.html");
        browser.evaluate(&format!(
            "Object.assign(localStorage, {}), null",
            release.read("progress.json")
        ));
        browser.reload();
        browser.click("#practise-tab");
        browser.wait_for_text(".progress", "Of 3 positions: 2 new, 0 due, 1 for later. Solved: 1.");
    }
}

#[test]
fn the_summary_keeps_the_fields_of_each_release() {
    for release in SINCE_0_2 {
        let home = folder(release.read("player.pgn"));
        run_to_end(&mut analyse(&home, &format!("games.pgn {REVIEW_FLAGS} --summary new.json")));
        let new: Value = fs::read_to_string(home.path().join("new.json")).unwrap().parse().unwrap();
        let old: Value = release.read("summary.json").parse().unwrap();
        assert_has_every_field(&new, &old);
        assert_keeps_fields(&new["games"], &old["games"]);
    }
}

#[test]
fn an_unfinished_download_of_each_release_gets_the_games_that_it_lacks() {
    for release in SINCE_0_2 {
        let (sites, home, name) =
            (GameSites::start(site_games()), folder(""), "unfinished-download.json");
        release.copy_unfinished(name, home.path());
        let flags = format!(
            "lichess:Club_Player --max 5 {REVIEW_FLAGS} -o {name} --resume --summary me.json"
        );
        let Finished { code, log, .. } =
            run_to_end(analyse(&home, &flags).args(["--lichess", &sites.origin()]));
        assert_eq!(code, 0, "{log}");
        let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
        assert!(read(name).starts_with(&release.read(name)));
        let summary: Value = read("me.json").parse().unwrap();
        let opponents = Vec::from_iter(
            summary["games"].as_array().unwrap().iter().map(|game| game["opponent"].clone()),
        );
        assert_eq!(opponents, [5, 4, 3, 2, 1].map(|number| format!("rival_game000{number}")));
    }
}

#[test]
fn an_engine_that_each_release_has_installed_is_used() {
    for release in SINCE_0_2 {
        let home = folder("1. e4 *");
        for name in ["stockfish", "stockfish-licence.txt", ".lock"] {
            let place = home.path().join(".local/share/rookery/engines").join(name);
            release.copy(&format!("engines/{name}"), &place);
        }
        let Finished { code, log, .. } =
            run_to_end(at_home(&home).args(["analyse", "games.pgn", "--nodes", "500"]));
        assert!(code == 0 && log.contains(" x Stockfish 99"), "{log}");
        assert_has(&run_to_end(at_home(&home).args(["engine", "remove"])).output, "Removed ");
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

        assert_has_every_field(&new.clone().into(), &old.clone().into());
        for mut old in old {
            remove_evaluations(&mut old);
            let event = &old["tags"]["Event"];
            let new = new.iter().find(|new| new["tags"]["Event"] == *event).unwrap();
            assert_keeps_fields(new, &old);
        }
    }
}

fn assert_has_every_field(new: &Value, old: &Value) {
    let (mut new_fields, mut old_fields) = Default::default();
    collect_fields(new, "", &mut new_fields);
    collect_fields(old, "", &mut old_fields);
    assert_eq!(old_fields.difference(&new_fields).next(), None);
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
