//! `backup`, and databases that are refused.

use std::{
    fs,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use testkit::process::{Finished, assert_has, run_to_end};

use crate::{
    installation::{Installation, PROGRAM},
    merges::game,
    queue::Queue,
};

fn run(installation: &Installation, args: &str) -> Finished {
    run_to_end(installation.command(PROGRAM).args(args.split(' ')))
}

#[test]
fn a_backup_beside_a_busy_server_restores_games_analyses_people_and_jobs() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.import("", &(game(1, "Tal", "Euwe", "1. e4 *") + &game(2, "Tal", "Fine", "1. d4 *")));
    queue.output("analyse 0");
    queue.do_all_jobs();
    queue.output("analyse 1");
    queue.output("people join Tal lichess:wizard");
    let (commands, client, is_done) =
        (["export 0 1", "report 0", "people"], queue.client, AtomicBool::new(false));
    let before = commands.map(|command| queue.output(command));
    let backup = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                client.new_game("");
            }
        });
        let backup = run(&installation, "backup copy.sqlite");
        is_done.store(true, Ordering::Relaxed);
        backup
    });
    assert!(backup.code == 0 && backup.log.contains("to copy.sqlite; games: "), "{}", backup.log);
    queue.output("delete --all --yes");
    drop(queue);

    // As the manual has it. The server was killed, so its log is still there.
    let path = |name| installation.home.path().join(name);
    for name in ["gm.sqlite", "gm.sqlite-wal", "gm.sqlite-shm"] {
        fs::remove_file(path(name)).unwrap();
    }
    fs::copy(path("copy.sqlite"), path("gm.sqlite")).unwrap();
    let queue = Queue::start(&installation, &[]);
    assert_eq!(
        (commands.map(|command| queue.output(command)), queue.do_all_jobs()),
        (before, vec![1])
    );
}

#[test]
fn a_backup_destroys_nothing_and_makes_no_database() {
    let installation = Installation::sqlite();
    let _server = installation.start(&[]);
    let path = |name| installation.home.path().join(name);
    fs::write(path("old"), "last week").unwrap();
    fs::write(path("empty"), "").unwrap();
    for (args, code, words) in [
        ("backup old", 2, "it exists already; choose another name, or give --replace"),
        ("backup ./gm.sqlite --replace", 2, "in use"),
        ("backup old --replace --database missing", 2, "missing is not a database of gm-server"),
        ("backup old --replace --database empty", 2, "empty is not a database of gm-server"),
        ("backup nowhere/copy", 1, "cannot back up to nowhere/copy"),
        ("backup old --database postgres://gm:secret@127.0.0.1:1/gm", 2, "pg_dump"),
    ] {
        let run = run(&installation, args);
        assert!(
            run.code == code && run.log.contains(words) && !run.log.contains("secret"),
            "{args}: {}",
            run.log
        );
    }
    assert_eq!(fs::read_to_string(path("old")).unwrap(), "last week");
    assert_eq!(run(&installation, "backup old --replace").code, 0);
    assert!(fs::read(path("old")).unwrap().starts_with(b"SQLite"));
    assert_eq!(fs::read_dir(installation.home.path()).unwrap().count(), 5);
}

#[test]
fn what_a_url_or_a_variable_asks_for_in_vain_is_refused_without_its_value() {
    let (installation, url) = (Installation::sqlite(), "postgres://gm@127.0.0.1:1/gm");
    for (query, words) in [
        ("?channel_binding=require", "channel_binding cannot be honoured"),
        ("?ssl=secret", "ssl cannot be honoured"),
        ("?sslMode=secret", "sslMode cannot be honoured"),
        ("?sslpassword=secret", "sslpassword cannot be honoured"),
        ("?password=a&secret=b", "a parameter of the URL cannot"),
        ("?password=a#secret&sslmode=require", "malformed"),
        ("?connect_timeout=3", "--database-timeout"),
    ] {
        let Finished { code, log, .. } = run(&installation, &format!("--database {url}{query}"));
        assert!(code == 2 && log.contains(words) && !log.contains("secret"), "{log}");
    }
    for (variable, value) in [("PGCHANNELBINDING", "require"), ("PGSSLMODE", "requir")] {
        let run = run_to_end(
            installation.command(PROGRAM).args(["--database", url]).env(variable, value),
        );
        assert_has(&run.log, &format!("the variable {variable} cannot be honoured"));
    }
    assert_has(
        &run(&installation, &format!("--database {url}?channel_binding=prefer")).log,
        "cannot open",
    );
}

#[test]
fn a_database_that_is_not_utf_8_is_refused() {
    let installation = Installation::postgres();
    let postgres = installation.postgres.as_ref().unwrap();
    postgres.query("CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    let url = postgres.url();
    let separator = if url.contains('?') { '&' } else { '?' };
    let Finished { code, log, .. } =
        run(&installation, &format!("--database {url}{separator}dbname=latin"));
    assert!(code == 2 && log.contains("encoding is LATIN1, not UTF8"), "{log}");
}
