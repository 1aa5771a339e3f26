//! PostgreSQL over TLS. With `hostaddr`, a remote name leads to the server on loopback.

use std::{fs, path::PathBuf, process::Command};

use testkit::{
    gm::Client,
    process::{Finished, RunningProgram, assert_has, run_to_end},
};

use crate::installation::{Installation, PROGRAM};

const HOST: &str = "db.example";
const WARNING: &str = "warning: the database at db.example is not verified";

struct Site {
    installation: Installation,
    /// The certificate of the authority that has signed the server's.
    authority: PathBuf,
    other_authority: PathBuf,
}

impl Site {
    fn new() -> Site {
        let mut installation = Installation::postgres();
        let postgres = installation.postgres.as_mut().unwrap();
        let [authority, other_authority] =
            ["ours", "other"].map(|name| postgres.make_authority(name));
        postgres.require_tls(HOST, "ours");
        Site { installation, authority, other_authority }
    }

    fn command(&self, host: &str, parameters: &str) -> Command {
        let url = self.installation.postgres.as_ref().unwrap().url().replace("127.0.0.1", host);
        let mut command = self.installation.command(PROGRAM);
        command.env("GM_DATABASE", format!("{url}?hostaddr=127.0.0.1&{parameters}"));
        command
    }
}

/// Stores a game, and returns the log.
fn serve(command: &mut Command) -> String {
    let server = RunningProgram::start(command);
    Client::wait_for_server(&server).new_game("e4");
    server.log()
}

#[test]
fn verify_full_accepts_only_the_right_name_from_a_trusted_authority() {
    let site = Site::new();
    let trusting = |file: &PathBuf| format!("sslmode=verify-full&sslrootcert={}", file.display());
    assert!(!serve(&mut site.command(HOST, &trusting(&site.authority))).contains("warning"));
    for (host, parameters, expected_code, words) in [
        ("other.example", trusting(&site.authority), 1, "certificate not valid for name"),
        (HOST, trusting(&site.other_authority), 1, "UnknownIssuer"),
        (
            HOST,
            "sslrootcert=system".into(),
            1,
            "UnknownIssuer; no trusted certificate has signed it, so name its signer in sslrootcert",
        ),
        (HOST, "sslmode=disable".into(), 1, "no encryption"),
        (HOST, trusting(&"missing.pem".into()), 2, "cannot read sslrootcert missing.pem"),
        (HOST, "sslmode=verify".into(), 2, "--database: unknown value \"verify\" for sslmode"),
    ] {
        let Finished { code, log, .. } = run_to_end(&mut site.command(host, &parameters));
        assert_has(&log, words);
        assert!(code == expected_code && !log.contains("hunter2"), "{code}: {log}");
    }
}

#[test]
fn a_self_signed_certificate_works_unless_it_is_that_of_an_authority() {
    let mut site = Site::new();
    let mut trusting_itself = |is_authority| {
        let postgres = site.installation.postgres.as_mut().unwrap();
        let file = postgres.require_self_signed_tls(HOST, is_authority);
        site.command(HOST, &format!("sslmode=verify-full&sslrootcert={}", file.display()))
    };
    assert_has(&run_to_end(&mut trusting_itself(true)).log, "-addext basicConstraints=CA:FALSE");
    assert!(!serve(&mut trusting_itself(false)).contains("warning"));
}

#[test]
fn another_certificate_of_the_same_name_also_leads_to_the_advice() {
    let mut site = Site::new();
    let postgres = site.installation.postgres.as_mut().unwrap();
    let earlier = site.installation.home.path().join("earlier.pem");
    fs::copy(postgres.require_self_signed_tls(HOST, false), &earlier).unwrap();
    postgres.require_self_signed_tls(HOST, false);
    let mut command = site.command(HOST, "sslmode=verify-full");
    let log = run_to_end(command.env("SSL_CERT_FILE", earlier)).log;
    assert_has(&log, "BadSignature; no trusted certificate has signed it");
}

#[test]
fn the_systems_roots_are_trusted_beside_sslrootcert() {
    let site = Site::new();
    let other = format!("sslmode=verify-full&sslrootcert={}", site.other_authority.display());
    for parameters in [&other, "sslrootcert=system"] {
        serve(site.command(HOST, parameters).env("SSL_CERT_FILE", &site.authority));
    }
}

#[test]
fn a_remote_database_that_is_not_verified_gives_a_warning() {
    let site = Site::new();
    let (ours, other) = (site.authority.display(), site.other_authority.display());
    for parameters in [
        String::new(),
        format!("sslmode=require&sslrootcert={other}"),
        format!("sslmode=verify-ca&sslrootcert={ours}"),
    ] {
        assert_has(&serve(&mut site.command(HOST, &parameters)), WARNING);
    }
    assert!(!serve(&mut site.command("localhost", "sslmode=require")).contains("warning"));
}

#[test]
fn a_server_without_tls_is_refused_when_the_url_asks_for_it() {
    let installation = Installation::postgres();
    let url = installation.postgres.as_ref().unwrap().url() + "?sslmode=verify-full";
    let Finished { code, log, .. } =
        run_to_end(installation.command(PROGRAM).env("GM_DATABASE", url));
    assert_has(&log, "server does not support TLS");
    assert_eq!(code, 1);
}
