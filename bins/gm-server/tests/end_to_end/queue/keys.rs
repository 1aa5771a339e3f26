//! Who may use the queue.

use std::fs;

use serde_json::json;
use testkit::{
    http::{self, status_and_body},
    process::{Finished, assert_has, run_to_end},
};

use super::Queue;
use crate::installation::{Installation, PROGRAM, on_every_database};

on_every_database! {
    a_key_counts_from_its_making_to_its_revocation,
    a_key_in_a_file_is_added_any_number_of_times_and_never_printed,
}

fn run(installation: &Installation, args: &str) -> Finished {
    run_to_end(installation.command(PROGRAM).args(args.split(' ')))
}

fn a_key_in_a_file_is_added_any_number_of_times_and_never_printed(installation: &Installation) {
    let file = |name| installation.home.path().join(name);
    let made = [(); 2].map(|()| run(installation, "key add club --key-file made"));
    let key = fs::read_to_string(file("made")).unwrap();
    assert!(
        made.iter().all(|run| run.code == 0 && run.output.is_empty() && !run.log.contains(&key))
    );

    let own = "0123456789abcdef".repeat(2);
    fs::write(file("own"), format!("\u{feff}{own}\r\n")).unwrap();
    assert_has(&run(installation, "key add club --key-file own").log, "another key is called club");
    assert_eq!(run(installation, "key add other --key-file own").code, 0);
    let queue = Queue::start(installation, &[]);
    assert_eq!(
        [&key, &own].map(|key| queue.scripted_worker(key).post("acquire", &json!({})).0),
        [204; 2]
    );

    assert_eq!(run(installation, "key revoke club").code, 0);
    assert_eq!(run(installation, "key add club --key-file made").code, 1);
    fs::write(file("weak"), "password").unwrap();
    assert_eq!(run(installation, "key add weak --key-file weak").code, 2);
}

fn a_key_counts_from_its_making_to_its_revocation(installation: &Installation) {
    let queue = Queue::start(installation, &["-vv"]);
    // Each is a place for the key: the header, the body, the header of a check, and the path.
    let statuses = |key: &str| {
        let get = |path: &str| {
            let head =
                format!("GET /fishnet/{path} HTTP/1.1\nHost: a\nAuthorization: Bearer {key}");
            status_and_body(&http::raw_request(&queue.address, &head)).0
        };
        [
            queue.scripted_worker(key).post("acquire", &json!({})).0,
            queue.scripted_worker("").post("acquire", &json!({ "fishnet": { "apikey": key } })).0,
            get("key"),
            get(&format!("key/{key}")),
        ]
    };
    let (good, bad) = ([204, 204, 204, 200], [401, 401, 401, 404]);
    assert_eq!(statuses("anything"), good);

    let Finished { code, output, log } = run(installation, "key add club");
    let key = output.trim();
    assert!(code == 0 && key.len() >= 24 && key.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    assert_eq!([statuses(key), statuses("anything")], [good, bad]);
    assert_has(&run(installation, "key add club").log, "a key is called club already");

    assert_eq!(run(installation, "key revoke club").code, 0);
    assert_eq!([statuses(key), statuses("anything")], [bad, bad]);
    assert_has(&run(installation, "key revoke club").log, "has no valid key called club");
    assert_eq!(statuses(run(installation, "key add club").output.trim()), good);
    let list = run(installation, "key list").output;
    assert_eq!([list.matches("club  added ").count(), list.matches("revoked").count()], [2, 1]);

    let mut seen = [log, list, queue.server.log()].concat();
    seen.extend(installation.postgres.as_ref().map(|postgres| postgres.dump()));
    for file in fs::read_dir(installation.home.path()).unwrap() {
        seen += &String::from_utf8_lossy(&fs::read(file.unwrap().path()).unwrap());
    }
    assert!(!seen.contains(key));
}

#[test]
fn without_a_valid_key_the_queue_does_not_start_for_other_machines() {
    let installation = Installation::sqlite();
    for args in ["key list", "key add club", "key revoke club"] {
        assert_eq!(run(&installation, args).code, 0);
        if args != "key add club" {
            let Finished { code, log, .. } = run(&installation, "--fishnet 0.0.0.0:0");
            assert_has(&log, "so it needs a key; first run `gm-server key add NAME`");
            assert_eq!(code, 2);
        }
    }
}

#[test]
fn keys_cannot_be_reached_through_the_gm_port() {
    let installation = Installation::sqlite();
    assert_has(&run(&installation, "key list").log, "is a new database");
    let (_server, client) = installation.start(&[]);
    let Finished { code, log, .. } = installation.run(client, "key add club", b"");
    assert_has(&log, "keys are kept directly in --database");
    assert_eq!((code, run(&installation, "key add a;b").code), (2, 2));
    assert_eq!(run(&installation, "key list").output, "");
}
