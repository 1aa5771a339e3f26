//! Configuration, monitoring, and the commands beside `run`.

use std::fs;

use serde_json::Value;
use testkit::{
    conventions::wait_for_page,
    engine::{BadEngine, Behaviour, installed},
    fishnet::{ACQUIRE_PATH, Generation, Job, KEY, Server},
    process::{Finished, RunningProgram, Signal, ps},
    stand_in::Fault,
};

use crate::{NODES, assert_has, at_home, binary, run_to_end, worker};

fn one_job(generation: Generation) -> Server {
    Server::start(generation, [Job::analysis("job", "e4 e5", NODES)])
}

#[test]
fn an_official_setup_works_unchanged() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Lila));
    // Old enough that even a slow worker takes it.
    server.with(|state| state.oldest_job_seconds = 500);
    let ini = format!(
        "\u{feff}[fishnet]\r\nKEY={KEY}\r\nendpoint = {}/ \r\nCores=1\r\nUserBacklog=short\r\nSystemBacklog=0\r\n",
        server.endpoint()
    );
    let utf16: Vec<u8> = ini.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(home.path().join("fishnet.ini"), utf16).unwrap();
    let stats = home.path().join(".fishnet-stats");
    fs::write(&stats, r#"{"total_batches":1000,"total_positions":7,"total_nodes":9}"#).unwrap();

    let mut worker = RunningProgram::start(at_home(&home).args([
        "--endpoint",
        &server.endpoint(),
        "--auto-update",
    ]));
    server.wait_for_result("job00000");
    worker.wait_for_log("warning: cannot install Stockfish from http://127.0.0.1:1/");
    worker.signal(Signal::INT);
    assert!(worker.wait().success());
    let saved: Value = serde_json::from_slice(&fs::read(stats).unwrap()).unwrap();
    assert_eq!((&saved["total_batches"], &saved["total_positions"]), (&1001.into(), &10.into()));

    server.with(|state| state.queue.push_back(Job::analysis("more", "", NODES)));
    let Finished { code, output: status, .. } =
        run_to_end(at_home(&home).args(["status", "--endpoint", &server.endpoint()]));
    let status = status.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(code, 0);
    for row in ["user 1 0 500 s", "standard 1 3 ", "all 1,001 10 "] {
        assert_has(&status, row);
    }
}

#[test]
fn a_polyglot_ini_of_2016_works_unchanged() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Client2016));
    let ini = format!(
        "[Fishnet]\nEngineDir = {}\nEngineCommand = ./stockfish\nApikey = {KEY} ; mine\n\
         Fixed Backoff = 0.2\nProcesses = 1\nColour = red\n\n[Engine]\nhash = 32\nPonder = False\n\
         MultiPV = 3\nThreads = 1\nWrite Debug Log = false\n",
        installed("stockfish").parent().unwrap().display()
    );
    fs::write(home.path().join("polyglot.ini"), ini).unwrap();
    let worker = RunningProgram::start(at_home(&home).args([
        "--endpoint",
        &server.endpoint(),
        "-vv",
        "polyglot.ini",
    ]));
    server.wait_for_result("job00000");
    for words in [
        "<< setoption name Hash value 32",
        "<< setoption name Ponder value false",
        "ignoring option Write Debug Log",
        "polyglot.ini:7: ignoring unknown setting Colour",
    ] {
        worker.wait_for_log(words);
    }
}

#[test]
fn an_empty_key_file_is_called_so() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Lila));
    fs::write(home.path().join("key"), "\r\n").unwrap();
    let flags = ["--key-file", "key", "--endpoint", &server.endpoint(), "run"];
    let finished = run_to_end(at_home(&home).args(flags));
    assert_has(&finished.log, "key: it is empty");
    assert_eq!(finished.code, 2);
}

#[test]
fn the_docker_variables_are_read_and_engines_get_the_lowest_priority() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Lila));
    let engine = BadEngine::new(Behaviour::Crash, 0);
    fs::write(home.path().join("key"), format!("\u{feff}{KEY}\r\n")).unwrap();
    let variables =
        [("KEY_FILE", "key"), ("CORES", "1"), ("USER_BACKLOG", "0"), ("STATS_FILE", "")];
    let mut command = at_home(&home);
    command.envs(variables).env("ENDPOINT", server.endpoint());
    let mut worker =
        RunningProgram::start(command.args(["--no-conf", "--engine"]).arg(engine.path()));
    server.wait_for_result("job00000");
    assert_eq!(ps(engine.starts()[0], "nice").unwrap(), "19");
    worker.signal(Signal::TERM);
    assert!(worker.wait().success());
    assert!(!home.path().join(".fishnet-stats").exists());
}

#[test]
fn a_config_error_names_file_line_and_cause() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Lila));
    for (line, message) in [
        ("Cores = many", "fishnet.ini:3: Cores: expected auto, all, or a number"),
        ("Key = top secret", "fishnet.ini:3: Key: a key is"),
        ("top secret", "fishnet.ini:3: expected `[Section]` or `Name = value`"),
        ("UserBacklog = 5 moons", "fishnet.ini:3: UserBacklog: expected short, long, or a time"),
        ("[Engine]\nHash = lots", "fishnet.ini:4: option Hash takes a whole number from 1 to"),
        ("Engine = /no/such", "the engine /no/such does not start: No such file"),
        ("EngineCommand = stokfish", "not found"),
        ("EngineDir = nowhere", "fishnet.ini:3: EngineDir: there is no folder nowhere"),
    ] {
        fs::write(home.path().join("fishnet.ini"), format!("[Fishnet]\n\n{line}\n")).unwrap();
        let Finished { code, log, .. } =
            run_to_end(at_home(&home).args(["run", "--endpoint", &server.endpoint()]));
        assert_has(&log, message);
        assert!(code == 2 && !log.contains("secret"));
    }
}

#[test]
fn configure_asks_again_after_a_bad_answer_and_keeps_the_rest_of_the_file() {
    let (home, server) = (tempfile::tempdir().unwrap(), one_job(Generation::Lila));
    let (ini, answers) = (home.path().join("fishnet.ini"), home.path().join("answers"));
    fs::write(&ini, "; mine\n[Fishnet]\nCores = all\n").unwrap();
    fs::write(&answers, format!("wr0ngKey\n{KEY}\nlots\n1\ny\n")).unwrap();
    let mut command = at_home(&home);
    command
        .args(["configure", "--endpoint", &server.endpoint()])
        .stdin(fs::File::open(answers).unwrap());
    let Finished { code, log: dialog, .. } = run_to_end(&mut command);
    assert_eq!(code, 0);
    assert_has(&dialog, "does not know this key");
    let expected = format!(
        "; mine\n[Fishnet]\nCores = 1\nEndpoint = {}\nKey = {KEY}\nUserBacklog = short\nSystemBacklog = long\n",
        server.endpoint()
    );
    assert_eq!(fs::read_to_string(ini).unwrap(), expected);
}

#[test]
fn units_repeat_the_flags_and_do_not_restart_after_a_rejection() {
    let home = tempfile::tempdir().unwrap();
    for (command, target) in [("systemd", "multi-user.target"), ("systemd-user", "default.target")]
    {
        let flags =
            ["--endpoint", "http://127.0.0.1:1/fishnet", command, "--stats-file", "my stats"];
        let Finished { code, output: unit, .. } =
            run_to_end(at_home(&home).env("XDG_DATA_HOME", "/my data").args(flags));
        assert_eq!(code, 0);
        assert_has(&unit, "Environment=\"XDG_DATA_HOME=/my data\"\n");
        assert_has(&unit, "--endpoint http://127.0.0.1:1/fishnet run --stats-file \"my stats\"\n");
        assert_has(&unit, "RestartPreventExitStatus=2 3\n");
        assert_has(&unit, target);
    }
    assert_has(&run_to_end(binary().arg("license")).output, "General Public License");
}

#[test]
fn a_slow_machine_leaves_young_user_jobs_and_says_so() {
    let server = one_job(Generation::Lila);
    let worker = worker(&server, &["--cores", "1", "--user-backlog", "short"]);
    worker.wait_for_log("left to faster workers until they have waited 182 s");
    server.with(|state| {
        assert!(
            state.requests.iter().any(|seen| seen.route == "acquire" && seen.query == "slow=true")
        );
        assert_eq!(state.queue.len(), 1);
    });
}

#[test]
fn the_hourly_limit_is_kept_and_explained() {
    let jobs = (0..5).map(|n| Job::analysis(&format!("job{n}"), "e4", NODES));
    let server = Server::start(Generation::Lila, jobs);
    let worker = worker(&server, &["--max-jobs-per-hour", "2"]);
    worker.wait_for_log("idle: the limit of jobs per hour is reached");
    server.wait_until("two results", |state| state.results.len() == 2);
    server.with(|state| assert_eq!(state.queue.len(), 3));
}

#[test]
fn metrics_count_jobs_and_health_follows_the_server() {
    let server = one_job(Generation::Lila);
    let worker = worker(&server, &["--metrics", "127.0.0.1:0"]);
    wait_for_page(
        &worker,
        "/metrics",
        "fishnet_jobs_total{type=\"analysis\",variant=\"standard\"} 1\n",
    );
    wait_for_page(&worker, "/metrics", "fishnet_searches_total 3\n");
    server.inject_always(ACQUIRE_PATH, Fault::Status(502));
    wait_for_page(&worker, "/health", "the server is failing: ");
    wait_for_page(
        &worker,
        "/metrics",
        "fishnet_request_failures_total{cause=\"trouble\",request=\"acquire\"}",
    );
    server.clear_faults();
    wait_for_page(&worker, "/health", "200 OK");
}

#[test]
fn it_keeps_the_conventions() {
    let server = one_job(Generation::Lila);
    testkit::conventions::check("fishnet-worker", || crate::worker_command(&server), "engines:");
}

#[test]
fn a_variable_wins_over_the_file_and_yields_to_a_flag_that_excludes_it() {
    let (server, folder) = (one_job(Generation::Lila), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("fishnet.ini"), "Endpoint = http://127.0.0.1:1").unwrap();
    let status = |flags: &[&str]| {
        let mut command = binary();
        command.current_dir(folder.path()).arg("status").args(flags);
        command.env("FISHNET_ENDPOINT", server.endpoint()).env("FISHNET_CORES", "");
        run_to_end(command.env("FISHNET_NO_STATS_FILE", "yes")).output
    };
    assert_has(&status(&[]), &format!("Queues at {}", server.endpoint()));
    assert!(!status(&[]).contains("Totals"));
    assert_has(&status(&["--stats-file", "mine"]), "Totals in mine");
}
