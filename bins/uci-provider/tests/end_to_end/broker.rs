//! The `lichess`, `list` and `remove` commands.

use std::{fs, process::Command};

use serde_json::json;
use tempfile::TempDir;
use testkit::{
    engine::{BadEngine, Behaviour, installed},
    external_engine::{Lichess, POLL_PATH, READ_ONLY_TOKEN, TOKEN, Upload},
    process::{Finished, RunningProgram, Signal, assert_has, eventually, ps, run_to_end},
    release::RELEASES,
    stand_in::Fault,
    terminal::start_on_terminal,
};

use crate::binary;

/// A stand-in for Lichess, and a home for the providers that use it.
struct Account {
    lichess: Lichess,
    home: TempDir,
}

impl Account {
    fn new() -> Account {
        Account { lichess: Lichess::start(), home: tempfile::tempdir().unwrap() }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let (mut command, origin) = (binary(&self.home), self.lichess.origin());
        command.env("LICHESS_API_TOKEN", TOKEN).args(["--lichess", &origin]);
        if arguments[0] == "lichess" {
            command.args(["lichess", "--broker", &origin]).args(&arguments[1..]);
        } else {
            command.args(arguments);
        }
        command
    }

    fn provide(&self, flags: &[&str]) -> RunningProgram {
        RunningProgram::start(&mut self.command(&[&["lichess"], flags].concat()))
    }
}

fn is_complete(upload: &Upload) -> bool {
    upload.is_complete
}

fn has_lines(upload: &Upload) -> bool {
    !upload.lines.is_empty()
}

#[test]
fn a_restart_updates_the_registration_and_keeps_the_secret() {
    let account = Account::new();
    let register = |hash| {
        let mut provider = account.provide(&["--max-hash", hash, "--engine", "fairy-stockfish"]);
        provider.wait_for_log("registered as \"Fairy-Stockfish on ");
        provider.signal(Signal::TERM);
        assert!(provider.wait().success());
        account.lichess.with(|state| state.engines.clone())
    };
    let (mut first, second) = (register("32"), register("64"));
    first[0]["maxHash"] = json!(64);
    assert_eq!(first, second);
    assert_has(&second[0]["variants"].to_string(), "\"antichess\"");
}

#[test]
fn an_engine_that_a_release_has_registered_keeps_its_id_and_gets_its_jobs() {
    for release in RELEASES {
        let account = Account::new();
        let secret_file = account.home.path().join(".local/state/uci-provider/provider-secret");
        release.copy("provider-secret", &secret_file);
        let registered = release.read_json_lines("registration.json");
        account.lichess.with(|state| state.engines = registered.clone());

        let provider = account.provide(&["--name", "Mine"]);
        provider.wait_for_log("registered as");
        account.lichess.request_analysis("job", &json!({ "depth": 1 }));
        account.lichess.wait_for_upload("job", is_complete);
        let engines = account.lichess.with(|state| state.engines.clone());
        assert_eq!((engines.len(), &engines[0]["id"]), (1, &registered[0]["id"]));
        assert_eq!(fs::read_to_string(secret_file).unwrap(), release.read("provider-secret"));
    }
}

#[test]
fn two_providers_on_one_machine_each_get_only_their_own_jobs() {
    let account = Account::new();
    let providers = ["stockfish", "fairy-stockfish"].map(|name| {
        let provider = account.provide(&["--name", name, "--engine", name, "-v"]);
        provider.wait_for_log("registered as");
        (name, provider)
    });
    // The other provider has waited longer for the second job of each pair.
    for (name, provider) in &providers {
        for id in [format!("{name}-1"), format!("{name}-2")] {
            account.lichess.request_analysis_by(name, &id, &json!({ "depth": 1 }));
            account.lichess.wait_for_upload(&id, is_complete);
            provider.wait_for_log(&format!("job {id}: started"));
        }
        assert!(!provider.log().contains("same provider secret"));
    }
    let engines = account.lichess.with(|state| state.engines.clone());
    assert_ne!(engines[0]["providerSecret"], engines[1]["providerSecret"]);
}

#[test]
fn a_given_secret_is_used_as_it_is_and_a_job_for_another_engine_gives_one_warning() {
    let (account, secret) = (Account::new(), "the-same-secret-for-both");
    fs::write(account.home.path().join("mine"), secret).unwrap();
    account.provide(&["--name", "Lc0", "--provider-secret", secret]).wait_for_log("registered as");
    let mut provider = account.provide(&["--name", "Mine", "--provider-secret-file", "mine"]);
    provider.wait_for_log("registered as");
    for engine in account.lichess.with(|state| state.engines.clone()) {
        assert_eq!(engine["providerSecret"], secret);
    }
    for (name, id) in [("Lc0", "first"), ("Lc0", "second"), ("Mine", "third")] {
        account.lichess.request_analysis_by(name, id, &json!({ "depth": 1 }));
        account.lichess.wait_for_upload(id, is_complete);
    }
    provider.signal(Signal::TERM);
    provider.wait();
    assert_has(&provider.log(), "warning: a job for the engine \"Lc0\" is answered by this one");
    assert_eq!(provider.log().matches("a job for the engine").count(), 1);
}

#[test]
fn jobs_are_answered_within_the_brokers_grammar() {
    let account = Account::new();
    let provider = account.provide(&[
        "--setoption",
        "UCI_ShowWDL",
        "true",
        "--setoption",
        "Move Overhead",
        "7",
        "-vv",
    ]);
    let castled = json!({ "initialFen": "7k/p5pp/8/8/8/8/8/4K2R w K - 0 1", "moves": ["e1h1", "a7a6"], "depth": 4, "multiPv": 5 });
    for (id, work, words) in [
        ("castled", castled, "bestmove f1f8"),
        (
            "nodes",
            json!({ "nodes": 20_000, "sessionId": "other", "threads": 2, "hash": 32 }),
            " pv ",
        ),
        (
            "mated",
            json!({ "moves": ["f2f3", "e7e5", "g2g4", "d8h4"], "movetime": 100 }),
            "mate 0\nbestmove (none)",
        ),
        ("illegal", json!({ "moves": ["e2e5"], "depth": 1 }), "bestmove (none)"),
    ] {
        account.lichess.request_analysis(id, &work);
        assert_has(&account.lichess.wait_for_upload(id, is_complete).join("\n"), words);
    }
    provider.wait_for_log("job illegal: refused: illegal move e2e5");
    let secret = account
        .lichess
        .with(|state| state.engines[0]["providerSecret"].as_str().unwrap().to_owned());
    let log = provider.log();
    assert!(log.contains(" wdl ") && log.contains("Move Overhead value 7"));
    assert!(!log.contains(TOKEN) && !log.contains(&secret) && !log.contains("ees_"));
}

#[test]
fn an_engine_that_spreads_its_report_over_several_lines_does_not_blank_the_board() {
    let account = Account::new();
    let script = format!(
        r#"{} | while read -r line; do
            case $line in
            "info depth "?" "*" pv "*) printf '%.12s\ninfo%s\n' "$line" "${{line#info depth ?}}" ;;
            bestmove*) printf 'info depth 4 score cp 9 nodes 99\n%s\n' "$line" ;;
            *) echo "$line" ;;
            esac
        done"#,
        installed("stockfish").display()
    );
    fs::write(account.home.path().join("engine.sh"), script).unwrap();
    let _provider = account.provide(&["--engine", "sh engine.sh"]);
    account.lichess.request_analysis("job", &json!({ "depth": 3 }));
    let lines = account.lichess.wait_for_upload("job", is_complete);
    let last_report = &lines[lines.len() - 2];
    assert!(last_report.starts_with("info depth 3 ") && last_report.contains(" pv "), "{lines:?}");
}

#[test]
fn a_cancellation_stops_the_search_and_a_new_job_ends_the_old_one() {
    let account = Account::new();
    let (lichess, provider) = (&account.lichess, account.provide(&["-vv"]));
    lichess.request_analysis("left", &json!({ "movetime": 600_000 }));
    lichess.wait_for_upload("left", has_lines);
    lichess.with(|state| state.uploads.get_mut("left").unwrap().is_cancelled = true);
    provider.wait_for_log("<< stop");

    for (id, session) in [("first", "tab"), ("second", "tab"), ("third", "other")] {
        lichess.request_analysis(id, &json!({ "movetime": 600_000, "sessionId": session }));
        lichess.wait_for_upload(id, has_lines);
    }
    for id in ["first", "second"] {
        let last = lichess.wait_for_upload(id, is_complete).pop().unwrap();
        assert!(last.starts_with("bestmove ") && last != "bestmove (none)", "{last}");
    }
}

#[test]
fn the_upload_opens_before_a_slow_engine_is_ready() {
    let account = Account::new();
    // Every start but the first waits until the file `go-on` exists.
    let engine = format!(
        "if [ -e started ]; then until [ -e go-on ]; do sleep 0.1; done; fi; touch started; exec {}",
        installed("stockfish").display()
    );
    let provider = account.provide(&["--engine", &engine, "--keep-alive", "1"]);
    provider.wait_for_log("until it is needed");
    account.lichess.request_analysis("slow", &json!({ "depth": 3 }));
    assert_eq!(account.lichess.wait_for_upload("slow", |_| true), [""; 0]);
    fs::write(account.home.path().join("go-on"), "").unwrap();
    assert_has(&account.lichess.wait_for_upload("slow", is_complete).join("\n"), "info depth 3");
}

#[test]
fn a_crash_still_ends_the_upload_and_the_next_job_is_served() {
    let (account, engine) = (Account::new(), BadEngine::new(Behaviour::Crash, 1));
    let _provider = account.provide(&["--engine", engine.path().to_str().unwrap()]);
    for (id, words) in [("crash", "bestmove (none)"), ("next", "info depth 2")] {
        account.lichess.request_analysis(id, &json!({ "depth": 2 }));
        assert_has(&account.lichess.wait_for_upload(id, is_complete).join("\n"), words);
    }
}

#[test]
fn it_recovers_from_a_lost_network_and_from_failed_polls() {
    let mut account = Account::new();
    account.lichess.stop_listening();
    let provider = account.provide(&["-vv"]);
    provider.wait_for_log("Lichess is failing");
    account.lichess.listen_again();
    account.lichess.request_analysis("cut", &json!({ "movetime": 600_000 }));
    account.lichess.wait_for_upload("cut", has_lines);

    account.lichess.inject_once(POLL_PATH, Fault::Status(503));
    account.lichess.inject_once(POLL_PATH, Fault::NoReply);
    account.lichess.stop_listening();
    provider.wait_for_log("<< stop");
    account.lichess.listen_again();
    account.lichess.wait_until_faults_are_used();
    account.lichess.request_analysis("after", &json!({ "depth": 2 }));
    account.lichess.wait_for_upload("after", is_complete);
}

#[test]
fn it_recovers_from_sleep() {
    let mut account = Account::new();
    let provider = account.provide(&["-vv"]);
    account.lichess.request_analysis("before", &json!({ "movetime": 600_000 }));
    account.lichess.wait_for_upload("before", has_lines);

    // While a machine sleeps, its programs stand still and the server closes their connections.
    provider.signal(Signal::STOP);
    let is_stopped = || ps(provider.pid(), "stat").filter(|state| state.starts_with('T'));
    eventually(is_stopped, || "the provider to stand still".into());
    account.lichess.stop_listening();
    account.lichess.listen_again();
    provider.signal(Signal::CONT);

    provider.wait_for_log("<< stop");
    account.lichess.request_analysis("after", &json!({ "depth": 2 }));
    assert_has(&account.lichess.wait_for_upload("after", is_complete).join("\n"), "info depth 2");
}

#[test]
fn a_missing_token_or_scope_gets_the_link() {
    let account = Account::new();
    for (token, status, words) in [
        ("", 2, "a token is needed"),
        ("lip_wrong", 3, "No such token"),
        (READ_ONLY_TOKEN, 3, "Missing scope"),
    ] {
        let Finished { code, log, .. } =
            run_to_end(account.command(&["lichess"]).env("LICHESS_API_TOKEN", token));
        assert!(code == status && log.contains(words) && !log.contains("lip_"), "{log}");
        assert_has(&log, "/account/oauth/token/create?scopes[]=engine:read&scopes[]=engine:write");
    }
}

#[test]
fn on_a_terminal_the_token_is_asked_for_until_one_works_and_is_then_kept_for_that_site() {
    let account = Account::new();
    let on_terminal = |typed: &str| {
        start_on_terminal(
            account.command(&["lichess", "--engine", "stockfish"]).env_remove("LICHESS_API_TOKEN"),
            typed,
        )
    };
    let mut refused = on_terminal("\nnot a token\nlip_wrong\n");
    assert_eq!(refused.wait().code(), Some(3));
    assert_has(&refused.log(), "the next start asks for another");
    on_terminal(&format!(" {TOKEN} \n")).wait_for_log("registered as");

    let list = |flags: &[&str]| {
        run_to_end(account.command(&["list"]).args(flags).env_remove("LICHESS_API_TOKEN"))
    };
    assert_has(&list(&[]).output, "Stockfish on ");
    assert_has(&list(&["--lichess", "http://127.0.0.1:1"]).log, "a token is needed");
}

#[test]
fn list_and_remove_manage_registrations() {
    let account = Account::new();
    let engine = |id, name| json!({ "id": id, "name": name, "maxThreads": 2, "maxHash": 64, "variants": ["chess"] });
    let engines =
        vec![engine("eei_1", "Twin"), engine("eei_2", "Twin"), engine("eei_3", "Odd\x1b[2J")];
    account.lichess.with(|state| state.engines = engines);
    let run = |arguments: &[&str]| run_to_end(&mut account.command(arguments));

    assert_has(&run(&["list"]).output, "eei_2  Twin  (2 threads, 64 MiB, chess)\neei_3  Odd [2J");
    assert_has(&run(&["remove", "Twin"]).log, "2 engines have the id or name");
    assert_eq!(
        [
            run(&["remove", "eei_1"]).code,
            run(&["lichess", "remove", "Twin"]).code,
            run(&["remove", "Twin"]).code
        ],
        [0, 0, 1]
    );
    assert_eq!(run(&["lichess", "list"]).output.lines().count(), 1);
}

#[test]
fn a_flag_wins_over_the_variable_of_its_alternative() {
    let account = Account::new();
    let mut list = account.command(&["list", "--token", TOKEN]);
    assert_eq!(run_to_end(list.env("UCI_TOKEN_FILE", "missing")).code, 0);
    let mut list = account.command(&["list"]);
    assert_eq!(run_to_end(list.env("UCI_TOKEN", "lip_wrong")).code, 3);

    let mut provide = account.command(&["lichess", "--provider-secret-file", "mine"]);
    RunningProgram::start(provide.env("PROVIDER_SECRET", "a".repeat(20)))
        .wait_for_log("registered as");
    assert!(account.home.path().join("mine").exists());
}
