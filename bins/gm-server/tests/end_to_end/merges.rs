//! `import --merge`, `delete`, and an import that is interrupted.

use std::{fs, io::Write, process::Stdio};

use serde_json::json;
use testkit::{
    game_sites::{Game, GameSites, USER},
    gm::move_request,
    process::{Finished, RunningProgram, Signal, assert_has},
};

use crate::{
    installation::{Installation, assert_refused, on_every_database},
    queue::Queue,
};

on_every_database! {
    a_second_round_adds_what_is_new_and_replaces_what_was_corrected,
    a_deleted_game_takes_its_job_its_analysis_and_its_names_but_not_its_id,
}

pub(crate) fn game(round: u32, white: &str, black: &str, moves: &str) -> String {
    format!(
        "[Date \"2026.01.{round:02}\"]\n[Round \"{round}\"]\n[White \"{white}\"]\n[Black \"{black}\"]\n\n{moves}\n\n"
    )
}

fn a_second_round_adds_what_is_new_and_replaces_what_was_corrected(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    let first = [
        game(1, "Réti", "Lasker", "1. e4 e5 2. Nf3 Nc6 1-0"),
        game(1, "Tal", "Euwe", "1. e4 e5 2. Nf3 Nc6 1-0"),
        game(1, "Fine", "Keres", "1. d4 d5 2. c4 e6 0-1"),
        game(1, "Flohr", "Stein", "1. c4 *"),
    ];
    queue.import("--white 7", &first.concat());
    queue.client.request_ok(&move_request(3, 1, "e5"));
    queue.output("analyse --all");
    queue.do_all_jobs();

    let second = [
        first[0].clone(),
        first[1].replace("1-0", "0-1"),
        first[2].replace("e6", "c6"),
        first[3].replace("*", "{ Adjourned } *"),
        game(2, "Réti", "Lasker", "1. e4 e5 2. Nf3 Nc6 1-0"),
    ]
    .concat();
    let Finished { code, output, log } = queue.import("--merge", &second);
    let expected = "line 8 replaces game 1, with the same moves\nline 15 replaces game 2, whose new moves have no analysis yet\n\
        line 29 is game 4\ninput: 1 added, 2 replaced, 2 unchanged\n";
    assert_eq!((code, output.as_str(), log.as_str()), (0, expected, ""));
    assert_eq!(
        queue.import("--merge", &second).output,
        "input: 0 added, 0 replaced, 5 unchanged\n"
    );
    assert_has(&queue.output("export 1"), "2. Nf3 Nc6 0-1");
    assert_has(&queue.output("export 3"), "1. c4 e5");
    assert_eq!(queue.output("list --player 7").lines().count(), 5);
    queue.output("analyse --all");
    assert_eq!(queue.do_all_jobs(), [2, 4]);

    let log = queue.import("", &second).log;
    assert_has(
        &log,
        "warning: input: 5 games had been stored already, so game 5 is a duplicate of game 0; --merge",
    );
}

#[test]
fn two_games_of_one_file_stay_two_across_requests_and_a_missing_file_stops_no_other() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    let between = String::from_iter(
        (0..1500).map(|index| game(1, &format!("Pupil {index}"), "Coach", "1. e4 *")),
    );
    let [first, last] =
        ["1-0", "0-1"].map(|result| game(1, "Tal", "Euwe", &format!("1. e4 e5 {result}")));
    queue.import("", &first);
    let Finished { code, output, log } =
        queue.import("missing.pgn input --merge", &[first, between, last].concat());
    assert_has(
        &output,
        "input: 1501 added, 0 replaced, 1 unchanged\ninput: 0 added, 0 replaced, 1502 unchanged\n",
    );
    assert!(code == 1 && log.contains("cannot read missing.pgn"), "{log}");
    assert_eq!(queue.output("people").lines().count(), 1 + 1503);
    assert_eq!(queue.output("export --of coach").matches("1. e4").count(), 1500);
}

#[test]
fn ctrl_c_prints_every_game_that_is_stored_and_a_merge_stores_the_rest() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    let pgn = String::from_iter(
        (0..6000).map(|index| game(1, &format!("Pupil {index}"), "Coach", "1. e4 *")),
    );
    fs::write(installation.home.path().join("club.pgn"), &pgn).unwrap();
    // The pipe stays open, so the import cannot end by itself.
    let (input, mut writer) = std::io::pipe().unwrap();
    let mut command = installation.client_command(queue.client, "import -");
    let mut import = RunningProgram::start_with_input(&mut command, Stdio::from(input));
    writer.write_all(pgn.as_bytes()).unwrap();
    import.wait_for_log("is game 0");
    import.signal(Signal::INT);
    assert_eq!(import.wait().code(), Some(130));
    let printed = import.log().matches(" is game ").count();
    assert_has(&import.log(), &format!("interrupted after {printed} games of -; `import --merge`"));
    let totals = format!("club.pgn: {} added, 0 replaced, {printed} unchanged\n", 6000 - printed);
    assert_has(&queue.output("import --merge club.pgn"), &totals);
}

#[test]
fn user_names_are_downloaded_once_and_their_accounts_are_remembered() {
    let game = |number: u64| Game {
        id: format!("game{number:04}"),
        time: 1_740_787_200 + number * 86_400,
        month: "2025/03",
        speed: "blitz",
        moves: "f3 e5 g4 Qh4#",
    };
    let (sites, installation) =
        (GameSites::start((0..5).map(game).collect()), Installation::sqlite());
    let queue = Queue::start(&installation, &[]);
    let import = |args: &str| {
        queue.run(&format!("import --merge {args} --lichess {0} --chess-com {0}", sites.origin()))
    };
    assert_has(
        &import(&format!("lichess:{USER} --max 2")).output,
        ": 2 added, 0 replaced, 0 unchanged\n",
    );
    assert_has(&queue.output("people"), &format!("       2  {USER} (lichess:{USER})\n"));
    assert_has(
        &import("--accounts").output,
        &format!("lichess:{USER}: 3 added, 0 replaced, 2 unchanged\n"),
    );
    let Finished { code, output, log } = import(&format!("lichess:Nobody chess.com:{USER}"));
    assert!(
        code == 1 && log.contains("lichess:Nobody: ") && output.contains(": 5 added"),
        "{output}{log}"
    );
    assert_eq!(import("input --since 2025").code, 2);
}

fn a_deleted_game_takes_its_job_its_analysis_and_its_names_but_not_its_id(
    installation: &Installation,
) {
    let queue = Queue::start(installation, &[]);
    let pgn = game(1, "Tal", "Euwe", "1. e4 *")
        + &game(2, "Tal", "Fine", "1. d4 *")
        + &game(3, "Euwe", "Keres", "1. c4 *");
    queue.import("", &pgn);
    queue.output("analyse --all");
    let worker = queue.scripted_worker("");
    worker.report(&worker.acquire().unwrap(), 1);
    let running = worker.acquire().unwrap();
    queue.output("new --level-white 1");

    for (args, answer, code) in
        [("--of tal", "", 1), ("--of tal", "no\n", 1), ("0 9", "y\n", 1), ("", "y\n", 2)]
    {
        let run =
            installation.run(queue.client, format!("delete {args}").trim(), answer.as_bytes());
        assert_eq!((run.code, run.output.as_str()), (code, ""), "{}", run.log);
    }
    let Finished { output, log, .. } = installation.run(queue.client, "delete --of tal", b" Y\r\n");
    assert!(log.starts_with("Delete 2 games for good") && output == "deleted 2 games\n", "{log}");
    assert_eq!(queue.output("delete 3 3 --yes"), "deleted 1 game\n");
    assert_eq!((worker.report(&running, 1), queue.do_all_jobs()), (204, vec![2]));
    assert_refused(
        &queue.client.try_request(&json!({ "kind": "get_game", "game_id": 0 })).unwrap(),
        "game does not",
    );
    assert_eq!(queue.output("people"), "   games  name\n       1  Euwe\n       1  Keres\n");
    assert_has(&queue.import("--merge", &pgn).output, "line 1 is game 4\nline 8 is game 5\n");
    queue.output("delete --all --yes");
    for table in ["games", "imports", "facts", "names", "jobs", "analyses"] {
        assert_eq!(installation.count_rows(&format!("gm_{table}")), 0, "{table}");
    }
}
