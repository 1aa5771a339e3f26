//! The images, each in a chroot with its own entry point, user, folder and variables.

use std::{fs, os::unix::fs::MetadataExt, path::PathBuf, process::Command};

use serde_json::Value;
use tempfile::TempDir;
use testkit::{
    engine::installed,
    github::GitHub,
    http,
    package::sha256,
    process::{RunningProgram, Signal, assert_has, find_program},
};

use crate::{GAME, isolated, linux::analyse_and_queue, output_of, release_file};

struct Container {
    _store: TempDir,
    root: PathBuf,
    config: Value,
}

impl Container {
    fn of(name: &str) -> Container {
        let store = tempfile::tempdir().unwrap();
        let buildah = |words: &[&str]| {
            let mut command = Command::new("buildah");
            command.args(["--storage-driver", "vfs", "--root"]).arg(store.path().join("root"));
            output_of(command.arg("--runroot").arg(store.path().join("run")).args(words))
                .trim()
                .to_owned()
        };
        let archive = release_file(&format!("{name}.oci.tar"));
        let id = buildah(&["from", "--quiet", &format!("oci-archive:{}", archive.display())]);
        let config = buildah(&["inspect", &id]).parse::<Value>().unwrap()["OCIv1"]["config"].take();
        let root = PathBuf::from(buildah(&["mount", &id]));
        assert_eq!(config["User"], "65534:65534");
        assert_has(
            &fs::read_to_string(root.join("etc/ssl/certs/ca-certificates.crt")).unwrap(),
            "BEGIN CERTIFICATE",
        );
        Container { _store: store, root, config }
    }

    fn folder(&self) -> &str {
        self.config["WorkingDir"].as_str().unwrap_or("/")
    }

    fn file(&self, name: &str) -> PathBuf {
        self.root.join(&self.folder()[1..]).join(name)
    }

    fn command(&self, words: &str) -> Command {
        let list = |name: &str| {
            self.config[name].as_array().unwrap().iter().map(|text| text.as_str().unwrap())
        };
        let mut command = isolated(find_program("unshare").unwrap());
        command.envs(list("Env").map(|text| text.split_once('=').unwrap()));
        command
            .args(["--setuid", "65534", "--setgid", "65534", "--wd", self.folder(), "--root"])
            .arg(&self.root);
        command.args(list("Entrypoint")).args(words.split_whitespace());
        command
    }
}

/// A stand-in that has Debian's Stockfish, and the flags that name it.
fn mirror() -> (GitHub, String) {
    let engine = fs::read(installed("stockfish")).unwrap();
    let github = GitHub::start(&engine);
    let flags = format!("--engine-mirror {} --engine-sha256 {}", github.origin(), sha256(&engine));
    (github, flags)
}

#[test]
fn the_worker_downloads_its_engine_and_works_for_the_server() {
    let ([worker, server], (_github, flags)) =
        (["fishnet-worker", "gm-server"].map(Container::of), mirror());
    for container in [&worker, &server] {
        fs::write(container.file("game.pgn"), GAME).unwrap();
        fs::write(container.file("key"), "0123456789abcdef".repeat(2)).unwrap();
    }
    analyse_and_queue(
        |words| worker.command(&format!("{flags} {words}")),
        |words| server.command(words),
    );
    assert_eq!(fs::metadata(server.file("gm.sqlite")).unwrap().uid(), 65534);

    let club = RunningProgram::start(&mut server.command("--listen 127.0.0.1:0 --web 127.0.0.1:0"));
    let line = club.wait_for_log("coach-link");
    let address = line.split([' ', ';']).find(|word| word.starts_with("127.")).unwrap();
    let link =
        output_of(server.command("coach-link").env("GM_WEB_URL", format!("http://{address}")));
    assert_has(
        &http::get(address, &format!("{}people", link.trim().split_once(address).unwrap().1)),
        "Ann",
    );
}

#[test]
fn the_provider_serves_its_page_and_keeps_its_secret_in_the_volume() {
    let (container, (_github, flags)) = (Container::of("uci-provider"), mirror());
    let mut provider =
        RunningProgram::start(&mut container.command(&format!("{flags} --bind 127.0.0.1:0")));
    let line = provider.wait_for_log("Listening on");
    assert_has(&http::get(line.split('/').nth(2).unwrap(), "/"), "<h1>Stockfish");
    assert_eq!(fs::metadata(container.file("secret")).unwrap().mode() & 0o777, 0o600);
    provider.signal(Signal::TERM);
    assert!(provider.wait().success());
}

#[test]
fn the_gateway_opens_its_socket() {
    let container = Container::of("uzenet-lichess");
    let mut gateway = RunningProgram::start(&mut container.command(""));
    gateway.wait_for_log("lichess.sock");
    assert!(container.root.join("run/uzenet/lichess.sock").exists());
    gateway.signal(Signal::TERM);
    assert!(gateway.wait().success());
}
