//! Games by user name, from stand-ins for the two sites.

use std::{fs, process::Command, time::UNIX_EPOCH};

use serde_json::{Value, json};
use tempfile::TempDir;
use testkit::{
    game_sites::{Game, GameSites, TOKEN, USER},
    process::{Finished, RunningProgram, Signal, eventually},
    stand_in::{ANY_PATH, Fault},
};

use crate::{
    assert_has,
    reports::{analyse, folder},
    run_to_end,
};

/// 2025-03-01, in seconds from 1970.
const MARCH: u64 = 1_740_787_200;
const DAY: u64 = 86_400;

/// Game 0 is the oldest. Every other one is bullet, and those from 4 on are of April.
fn games(count: u64) -> Vec<Game> {
    let game = |number: u64| Game {
        id: format!("game{number:04}"),
        time: MARCH + (27 + number) * DAY,
        month: if number < 4 { "2025/03" } else { "2025/04" },
        speed: ["blitz", "bullet"][number as usize % 2],
        moves: "f3 e5 g4 Qh4#",
    };
    (0..count).map(game).collect()
}

fn command(sites: &GameSites, home: &TempDir, args: &str) -> Command {
    let mut command = analyse(home, args);
    command.args(["--nodes", "500", "--lichess", &sites.origin(), "--chess-com", &sites.origin()]);
    command
}

fn run(sites: &GameSites, args: &str) -> Finished {
    run_to_end(&mut command(
        sites,
        &folder("[Black \"rival_file\"] 1. e4 *"),
        &format!("{args} --format json"),
    ))
}

/// The end of each opponent's name, in reports of the JSON format.
fn opponents(reports: &str) -> Vec<String> {
    let opponent = |line: &str| {
        let report: Value = line.parse().unwrap();
        report["tags"]["Black"]
            .as_str()
            .unwrap()
            .trim_start_matches("rival_")
            .replace("game000", "")
    };
    reports.lines().map(opponent).collect()
}

#[test]
fn both_sites_give_the_newest_games_that_fit_with_their_clocks() {
    let sites = GameSites::start(games(8));
    for site in ["lichess", "chess.com"] {
        for (flags, expected) in [
            ("--max 5", &["7", "6", "5", "4", "3"][..]),
            ("--speed Blitz,rapid --max 3", &["6", "4", "2"]),
            ("--since 2025-04-03", &["7", "6"]),
            ("--since 2025.04 --speed bullet", &["7", "5"]),
        ] {
            let Finished { code, output, log } =
                run(&sites, &format!("{site}:{USER} {flags} --token {TOKEN} -v"));
            assert_eq!(
                (code, opponents(&output)),
                (0, Vec::from_iter(expected.iter().map(|id| id.to_string()))),
                "{site} {flags}: {log}"
            );
            let first: Value = output.lines().next().unwrap().parse().unwrap();
            assert_eq!(
                [&first["moves"][2]["seconds"], &first["moves"][3]["seconds"]],
                [&json!(2.0), &json!(3.0)]
            );
            assert!(!log.contains(TOKEN), "{log}");
        }
    }
}

#[test]
fn names_addresses_and_files_stand_in_any_order() {
    let sites = GameSites::start(games(3));
    let args = format!(
        "https://lichess.org/game0001/black#3 games.pgn chess.com:{USER} {}/game0000 --max 1",
        sites.origin()
    );
    let Finished { code, output, log } = run(&sites, &args);
    assert_eq!(
        (code, opponents(&output)),
        (0, ["1", "file", "2", "0"].map(String::from).into()),
        "{log}"
    );
}

#[test]
fn a_name_as_the_source_is_the_player_of_the_summary() {
    let (sites, home) = (GameSites::start(games(3)), folder(""));
    let Finished { code, output, .. } =
        run_to_end(&mut command(&sites, &home, "lichess:club_player"));
    assert_has(&output, "Summary for Club_Player\nGames 3: won 0, drawn 0, lost 3.");
    assert_has(&output, "No conclusion is drawn from fewer than 10 games.");
    assert_eq!(code, 0);
}

#[test]
fn each_failure_is_named_with_what_may_help() {
    let mut stored = games(6);
    stored[4].moves = "";
    stored[5].moves = "";
    let sites = GameSites::start(stored);
    let fails_with = |args: &str, expected_code, words: &str| {
        let Finished { code, log, .. } = run(&sites, args);
        assert_has(&log, words);
        assert!(code == expected_code && !log.contains("hunter2"), "{code}: {log}");
    };
    fails_with(
        "lichess:nobody",
        1,
        "lichess:nobody: Lichess has answered HTTP 404 and does not say why; check the spelling",
    );
    fails_with("chess.com:nobody", 1, "chess.com:nobody: chess.com has no user of that name");
    fails_with("lichess.org/missing0", 1, "Lichess has answered HTTP 404");
    fails_with("lichess:Club_Player --since 1d", 1, "Lichess has no finished game that fits");
    fails_with("lichess:Club_Player --token hunter2", 1, "(HTTP 401); check --token");
    fails_with("lichess:Club_Player --token hunter2é", 2, "--token: expected ASCII");
    fails_with("chess.com:Club_Player", 0, "left out 2 games without PGN in 2025/04");
    fails_with("lichess:a/b", 2, "a user name has 1 to 50 letters");
    fails_with("https://example.org/games.pgn", 2, "expected a file, lichess:NAME");
    fails_with("lichess:a --since 2025-02-30", 2, "expected a day such as");
    fails_with("lichess:a --since 3m", 2, "expected months or min");
    fails_with("lichess.org/game0000 --max 1", 0, "--max, --since and --speed do not apply to");
    sites.inject_once(ANY_PATH, Fault::Status(401));
    fails_with("lichess:Club_Player", 1, "(HTTP 401); it may want a --token");
    sites.inject_once(ANY_PATH, Fault::HtmlPage);
    fails_with("lichess:Club_Player", 1, "the reply is not PGN");
    sites.with(|state| state.wants_contact = true);
    fails_with("chess.com:Club_Player", 1, "it may want an e-mail address in --contact");
    fails_with("chess.com:Club_Player --contact me@example.org", 0, "done: games 4");
}

#[test]
fn after_a_429_nothing_is_sent_until_the_pause_is_over() {
    let (sites, home) = (GameSites::start(games(1)), folder(""));
    sites.inject_once(ANY_PATH, Fault::Status(429));
    let waiting = RunningProgram::start(&mut command(
        &sites,
        &home,
        "lichess:Club_Player chess.com:Club_Player",
    ));
    waiting.wait_for_log("Lichess has had too many requests; asking again in 60 s");

    sites.inject_once(ANY_PATH, Fault::Status(429));
    let Finished { code, log, .. } = run(&sites, "chess.com:Club_Player");
    assert!(code == 0 && log.contains("asking again in 1 s"), "{log}");
    let requests = sites.with(|state| state.requests.clone());
    assert_eq!((requests.len(), &requests[1]), (4, &requests[2]), "{requests:?}");
}

#[test]
fn a_download_that_broke_off_resumes_without_the_games_played_since() {
    for (fault, code) in [(Fault::CutBody, 1), (Fault::StallBody, 130)] {
        let (sites, home) = (
            GameSites::start(games(9)),
            folder("[White \"club_player\"] [Black \"rival_file\"] 1. e4 *"),
        );
        let read = |name: &str| fs::read_to_string(home.path().join(name)).unwrap_or_default();
        let args = "lichess:Club_Player games.pgn --max 8 -o out.json --summary me.json";
        sites.inject_once(ANY_PATH, fault);
        let mut first = RunningProgram::start(&mut command(&sites, &home, args));
        if fault == Fault::StallBody {
            // So the analysis does not wait for the end of the download.
            eventually(
                || (read("out.json").lines().count() >= 3).then_some(()),
                || read("out.json"),
            );
            first.signal(Signal::INT);
        } else {
            first.wait_for_log("lichess:Club_Player: the download was cut off after ");
        }
        assert_eq!(first.wait().code(), Some(code));

        let time = UNIX_EPOCH.elapsed().unwrap().as_secs() + 1;
        sites.with(|state| {
            state.games.push(Game { id: "newgame0".into(), time, ..state.games[0].clone() })
        });
        let other_flags =
            run_to_end(&mut command(&sites, &home, &format!("{args} --resume --max 9")));
        assert_has(&other_flags.log, "was begun with");
        let Finished { code, log, .. } =
            run_to_end(&mut command(&sites, &home, &format!("{args} --resume")));
        let mut done = opponents(&read("out.json"));
        done.sort_unstable();
        assert_eq!((code, done.join(" ").as_str()), (0, "1 2 3 4 5 6 7 8 file"), "{log}");
        let summary: Value = read("me.json").parse().unwrap();
        assert_eq!(summary["total"]["games"], json!(Vec::from_iter(1..=9)));
        assert_eq!(home.path().read_dir().unwrap().count(), 3);
    }
}

#[test]
fn a_fault_of_the_server_and_a_redirect_are_got_past_but_the_token_goes_nowhere_else() {
    let (sites, elsewhere) = (GameSites::start(games(2)), GameSites::start(games(2)));
    let args = format!("lichess:{USER} --token {TOKEN}");
    sites.inject_once(ANY_PATH, Fault::Status(503));
    sites.with(|state| state.redirects.push(format!("/api/games/user/{USER}?max=1")));
    let Finished { code, output, log } = run(&sites, &args);
    assert_has(&log, "Lichess has answered HTTP 503; asking again in 1 s");
    assert_eq!((code, opponents(&output).len()), (0, 1));

    sites.with(|state| {
        state.redirects.push(format!("{}/api/games/user/{USER}", elsewhere.origin()))
    });
    let Finished { code, log, .. } = run(&sites, &args);
    assert_has(&log, "Lichess redirects to another site");
    assert_eq!((code, elsewhere.with(|state| state.requests.len())), (1, 0));
}

#[test]
fn a_month_that_keeps_failing_and_a_stream_that_ends_in_a_game_are_named_and_resumed() {
    for (site, words, before) in [
        (
            "chess.com",
            "the games of 2025/04 are missing: chess.com has answered HTTP 500",
            "3 2 1 0",
        ),
        ("lichess", "the download was cut off inside a game", "5 4 3 2 1"),
    ] {
        let (sites, home) = (GameSites::start(games(6)), folder(""));
        let written = || opponents(&fs::read_to_string(home.path().join("out.json")).unwrap());
        sites.inject_always("/pub/player/*/games/2025/04", Fault::Status(500));
        sites.with(|state| state.ends_stream_early = true);
        let args = format!("{site}:{USER} -o out.json");
        let Finished { code, log, .. } = run_to_end(&mut command(&sites, &home, &args));
        assert!(log.contains(words) && !log.contains("the report is in"), "{log}");
        assert_eq!((code, written().join(" ").as_str()), (1, before));

        sites.clear_faults();
        sites.with(|state| state.ends_stream_early = false);
        assert_eq!(run_to_end(&mut command(&sites, &home, &format!("{args} --resume"))).code, 0);
        let mut all = written();
        all.sort_unstable();
        assert_eq!(all.join(" "), "0 1 2 3 4 5");
    }
}
