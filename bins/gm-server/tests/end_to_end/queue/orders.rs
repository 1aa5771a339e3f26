//! Queueing games, and reading their reports.

use std::{fs, iter};

use serde_json::{Value, json};
use testkit::{
    conventions::wait_for_page,
    gm::move_request,
    process::{Finished, RunningProgram, assert_has, eventually},
    terminal::start_on_terminal,
};

use super::Queue;
use crate::installation::{Installation, KNIGHT_MOVES, assert_refused, on_every_database};

on_every_database! {
    moves_come_first_then_single_games_then_bulk,
    a_game_that_is_queued_or_analysed_as_deeply_adds_nothing,
    every_page_of_games_is_queued,
    a_cancelled_job_is_gone_and_its_report_changes_nothing,
    a_players_games_are_queued_awaited_and_reported_alone,
}

fn moves_come_first_then_single_games_then_bulk(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    for _ in 0..4 {
        queue.client.new_game("e4");
    }
    queue.output("analyse --all");
    queue.output("analyse 2");
    queue.new_computer_game();
    let worker = queue.scripted_worker("");
    let jobs: Vec<_> = iter::from_fn(|| worker.acquire()).collect();
    assert_eq!(Vec::from_iter(jobs.iter().map(|job| &job["game_id"])), ["4", "2", "0", "1", "3"]);
    assert_eq!([&jobs[0]["work"]["type"], &jobs[1]["work"]["type"]], ["move", "analysis"]);
}

fn a_game_that_is_queued_or_analysed_as_deeply_adds_nothing(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    let (worker, game) = (queue.scripted_worker(""), queue.client.new_game("e4"));
    let analyse =
        |flags, expected| assert_has(&queue.output(&format!("analyse 0 0 {flags}")), expected);
    analyse("--nodes 500", "queued 1 game; already queued: 0, already analysed: 0");
    analyse("--nodes 500", "queued 0 games; already queued: 1");
    let job = worker.acquire().unwrap();
    analyse("--nodes 400", "queued 0 games; already queued: 1");
    assert_eq!(worker.report(&job, 1), 204);
    analyse("--nodes 500", "queued 0 games; already queued: 0, already analysed: 1");
    assert_eq!(worker.acquire(), None);

    analyse("--nodes 400 --multipv 2", "queued 1 game");
    let job = worker.acquire().unwrap();
    assert_eq!([&job["nodes"], &job["multipv"]], [500, 2]);
    worker.report(&job, 1);

    queue.client.request_ok(&move_request(game, 1, "e5"));
    assert_has(&queue.run("report 0").log, "left out 1 game, not yet analysed");
    analyse("--nodes 400", "queued 1 game");
    assert_eq!(worker.acquire().unwrap()["moves"], "e2e4 e7e5");
}

fn every_page_of_games_is_queued(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    let too_long = format!("{} *\n", (KNIGHT_MOVES.join(" ") + " ").repeat(501));
    let pgn = "1. e4 *\n\n".repeat(2100) + "1. " + &too_long;
    assert_eq!(installation.run(queue.client, "import -", pgn.as_bytes()).code, 0);
    let Finished { code, output, log } = queue.run("analyse --all");
    assert!(code == 1 && output.starts_with("queued 2100 games;"), "{output}");
    assert_has(&log, "left out 1 game with more than 2000 plies");
    assert_eq!(
        [&queue.state()["bulk"]["waiting"], &queue.state()["bulk"]["positions"]],
        [2100, 4200]
    );
}

fn a_cancelled_job_is_gone_and_its_report_changes_nothing(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    installation.run(queue.client, "import -", "1. e4 *\n\n".repeat(1002).as_bytes());
    queue.output("analyse --all");
    let worker = queue.scripted_worker("");
    worker.report(&worker.acquire().unwrap(), 1);
    let running = worker.acquire().unwrap();
    queue.new_computer_game();
    assert_eq!(queue.output("cancel --all"), "took 1001 games out of the queue\n");
    assert_eq!(worker.report(&running, 1), 204);
    assert_eq!(queue.output("report --all --format json").lines().count(), 1);
    queue.output("analyse 1 --nodes 5");
    let jobs: Vec<_> = iter::from_fn(|| worker.acquire()).collect();
    assert_eq!(
        json!([jobs.len(), jobs[0]["work"]["type"], jobs[1]["nodes"]]),
        json!([2, "move", 5])
    );
}

fn a_players_games_are_queued_awaited_and_reported_alone(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    for args in ["new --white 7", "new", "new --black 7"] {
        queue.output(args);
    }
    let mut waiting = RunningProgram::start(
        &mut installation.client_command(queue.client, "analyse --player 7 --wait"),
    );
    waiting.wait_for_log("queued 2 games");
    queue.output("analyse --all");
    let worker = queue.scripted_worker("");
    for game in ["0", "2"] {
        let job = worker.acquire().unwrap();
        assert_eq!((job["game_id"].as_str(), worker.report(&job, 1)), (Some(game), 204));
    }
    assert!(waiting.wait().success());
    let Finished { code, output, log } = queue.run("report --player 7 --format json");
    assert_eq!((code, output.lines().count(), log.as_str()), (0, 2, ""));
}

#[test]
fn a_report_has_the_analysed_games_in_the_format_of_its_file() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    let pgn =
        "[White \"<b>Club</b>\"]\n\n1. e4 { [%clk 0:03:00] Best by test } e5 *\n\n".repeat(60);
    installation.run(queue.client, "import -", pgn.as_bytes());
    let file = |name: &str| installation.home.path().join(name);
    fs::write(file("club.html"), "last week").unwrap();
    let Finished { code, log, .. } = queue.run("report --all -o club.html");
    assert_has(&log, "left out 60 games, not yet analysed");
    assert_eq!((code, fs::read_to_string(file("club.html")).unwrap().as_str()), (1, "last week"));

    queue.output("analyse --all");
    let worker = queue.scripted_worker("");
    for _ in 0..59 {
        worker.report(&worker.acquire().unwrap(), 25);
    }
    let written = |name: &str| {
        let Finished { code, log, .. } = queue.run(&format!("report --all -o {name}"));
        assert!(code == 0 && log.contains("left out 1 game") && log.contains("wrote 59"), "{log}");
        fs::read_to_string(file(name)).unwrap()
    };
    let html = written("club.html");
    assert!(html.matches("<!doctype html>").count() == 1 && !html.contains("<b>Club"), "{html}");
    assert_eq!(
        written("club.PGN").matches("[%eval -0.25] [%clk 0:03:00] Best by test").count(),
        59
    );
    assert_eq!(written("club.json").lines().flat_map(str::parse::<Value>).count(), 59);
    assert_eq!(written("club.txt"), queue.output("report --all"));
    assert_has(
        &queue.output("report --all --name <b>club</b>"),
        "Summary for <b>Club</b>\nGames 59: ",
    );
    assert_has(
        &queue.run("report --all --name Nobody --exercises club.PGN").log,
        "no game has a player called",
    );
    assert_has(
        &queue.run("report --all --summary s.json").log,
        "every game; name the player with --name",
    );
    assert_eq!(queue.run("report --all -o club.PGN --exercises ./club.PGN").code, 2);
    assert_has(&fs::read_to_string(file("club.PGN")).unwrap(), "Best by test");
    assert_eq!(queue.run("report 0 -o club.doc").code, 2);
    assert_has(&queue.run("report 0 60").log, "game does not exist");
}

#[test]
fn a_wait_shows_its_progress_and_fails_with_a_job() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &["--metrics", "127.0.0.1:0", "--tries", "1"]);
    let wait_for_two_polls = || {
        let requests = || {
            let name = "gm_requests_total{outcome=\"done\"} ";
            let page = wait_for_page(&queue.server, "/metrics", name);
            page.lines().find_map(|line| line.strip_prefix(name)?.parse::<u64>().ok()).unwrap()
        };
        let before = requests();
        eventually(|| (requests() >= before + 2).then_some(()), || "two polls".into());
    };
    installation.run(queue.client, "import -", "1. e4 *\n\n".repeat(2).as_bytes());
    let mut command = installation.client_command(queue.client, "analyse --all --wait");
    let mut waiting = start_on_terminal(&mut command, "");
    waiting.wait_for_log("queued 2 games;");
    let worker = queue.scripted_worker("");
    wait_for_two_polls();
    worker.report(&worker.acquire().unwrap(), 1);
    wait_for_two_polls();
    assert_eq!(worker.report(&worker.acquire().unwrap(), i32::MAX), 409);
    assert_eq!(waiting.wait().code(), Some(1));
    assert_has(&waiting.log(), "the analysis of 1 game has failed");
    assert_has(&waiting.log(), "50%, games 1 of 2, 0 running, ");
    assert_has(&waiting.log(), " s left");
}

#[test]
fn a_wrong_order_is_refused_and_queues_nothing() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.client.new_game("e4");
    let reply = queue.client.try_request(&json!({ "kind": "analyse", "game_ids": [0, 1] }));
    assert_refused(&reply.unwrap(), "game does not exist");
    for args in ["analyse", "analyse 0 --all", "analyse 0 --nodes 0", "analyse 0 --multipv 21"] {
        assert_eq!(queue.run(args).code, 2, "{args}");
    }
    assert_has(&queue.run("analyse club.pgn").log, "`gm-server import`");
    assert_has(&queue.run("report --player Morphy").log, "--of takes a name");
    assert_eq!(queue.scripted_worker("").acquire(), None);
}
