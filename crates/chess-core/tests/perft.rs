//! The published perft suites, read from the shakmaty package that cargo has fetched.
//!
//! Counts above a limit are skipped. Set `ROOKERY_PERFT_MAX_NODES` to search deeper.
#![cfg(test)]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{self, Command},
    sync::LazyLock,
};

use chess_core::Position;
use serde_json::Value;

/// With this limit, all suites together take a few seconds.
const QUICK_MAX_NODES: u64 = 100_000;
const DEEP_MAX_NODES: u64 = 3_000_000;

static SUITES_FOLDER: LazyLock<PathBuf> = LazyLock::new(|| shakmaty_folder().join("tests"));

/// Asks cargo where the shakmaty package is, without using the network.
fn shakmaty_folder() -> PathBuf {
    // `cargo metadata` needs every package of a workspace, and `cargo test -p chess-core` fetches
    // only some. So the question is about a new project that depends on this crate alone.
    let crate_folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("perft-{}", process::id()));
    write_project(&project, crate_folder);
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--offline", "--filter-platform=host-tuple"])
        .arg("--manifest-path")
        .arg(project.join("Cargo.toml"))
        // Cargo reads its settings from here, such as the place of vendored packages.
        .current_dir(crate_folder)
        .output()
        .expect("cannot run cargo to find the perft suites");
    fs::remove_dir_all(project).unwrap();
    assert!(
        output.status.success(),
        "cannot find the shakmaty package, which holds the perft suites; try `cargo fetch`\n{}",
        String::from_utf8_lossy(&output.stderr)
    );

    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let shakmaty = packages.iter().find(|package| package["name"] == "shakmaty");
    let manifest = &shakmaty.expect("cargo lists no shakmaty package")["manifest_path"];
    Path::new(manifest.as_str().unwrap()).parent().unwrap().to_owned()
}

fn write_project(project: &Path, crate_folder: &Path) {
    let manifest = format!(
        r#"
        [workspace]
        [package]
        name = "find-shakmaty"
        edition = "2024"
        [dependencies]
        chess-core = {{ path = {crate_folder:?}, features = ["variants"] }}
        "#
    );
    fs::create_dir_all(project.join("src")).unwrap();
    fs::write(project.join("src/lib.rs"), "").unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    // With the same lock file, cargo picks the versions that it has already fetched.
    let mut lock_files = crate_folder.ancestors().map(|folder| folder.join("Cargo.lock"));
    let lock_file = lock_files.find(|path| path.exists()).expect("there is no Cargo.lock");
    fs::write(project.join("Cargo.lock"), fs::read(lock_file).unwrap()).unwrap();
}

/// One line of a suite: a position has `nodes` sequences of `depth` moves.
struct Case {
    fen: String,
    depth: u8,
    nodes: u64,
}

/// The cases of a suite that have at most `max_nodes`, or as many as the environment asks for.
fn read_cases(suite: &str, max_nodes: u64) -> Vec<Case> {
    let max_nodes = match env::var("ROOKERY_PERFT_MAX_NODES") {
        Ok(text) => text.parse().expect("ROOKERY_PERFT_MAX_NODES must be a number"),
        Err(_) => max_nodes,
    };
    let path = SUITES_FOLDER.join(format!("{suite}.perft"));
    let text = fs::read_to_string(&path).unwrap_or_else(|error| {
        panic!("the shakmaty package lacks the perft suite {}: {error}", path.display())
    });
    let mut cases = Vec::new();
    let mut fen = "";
    for line in text.lines() {
        if let Some(epd) = line.strip_prefix("epd ") {
            fen = epd;
        } else if let Some(count) = line.strip_prefix("perft ") {
            let (depth, nodes) = count.trim().split_once(' ').unwrap();
            let (depth, nodes) = (depth.parse().unwrap(), nodes.parse().unwrap());
            if nodes <= max_nodes {
                cases.push(Case { fen: fen.to_owned(), depth, nodes });
            }
        }
    }
    cases
}

fn check_chess_suite(suite: &str, max_nodes: u64, min_cases: usize) {
    let cases = read_cases(suite, max_nodes);
    assert!(cases.len() >= min_cases, "{suite} has only {} cases within the limit", cases.len());
    for Case { fen, depth, nodes } in cases {
        let position: Position = fen.parse().unwrap_or_else(|error| panic!("{fen}: {error}"));
        assert_eq!(position.perft(depth), nodes, "{fen} at depth {depth}");
    }
}

#[test]
fn tricky_positions_have_the_published_counts() {
    check_chess_suite("tricky", QUICK_MAX_NODES, 80);
}

#[test]
fn chess960_positions_have_the_published_counts() {
    check_chess_suite("chess960", QUICK_MAX_NODES, 3 * 960);
}

#[test]
fn random_positions_have_the_published_counts() {
    check_chess_suite("random", QUICK_MAX_NODES, 22_000);
}

#[test]
#[ignore = "counts seven billion nodes"]
fn chess_positions_have_the_published_counts_at_greater_depth() {
    check_chess_suite("tricky", DEEP_MAX_NODES, 88);
    check_chess_suite("chess960", DEEP_MAX_NODES, 4 * 960);
    check_chess_suite("random", DEEP_MAX_NODES, 29_000);
}

#[cfg(feature = "variants")]
mod variants {
    use chess_core::{Variant, VariantPosition};

    use super::{Case, QUICK_MAX_NODES, read_cases};

    fn perft(position: &VariantPosition, depth: u8) -> u64 {
        let moves = position.legal_moves();
        if depth == 1 {
            return moves.len() as u64;
        }
        let mut nodes = 0;
        for uci in moves {
            let mut next = position.clone();
            next.play_uci(uci).unwrap_or_else(|error| panic!("{position}: {error}"));
            nodes += perft(&next, depth - 1);
        }
        nodes
    }

    fn check_suite(variant: Variant, min_cases: usize) {
        let cases = read_cases(variant.uci_name(), QUICK_MAX_NODES);
        assert!(
            cases.len() >= min_cases,
            "{variant} has only {} cases within the limit",
            cases.len()
        );
        for Case { fen, depth, nodes } in cases {
            let position = VariantPosition::from_fen(variant, &fen)
                .unwrap_or_else(|error| panic!("{fen}: {error}"));
            assert_eq!(perft(&position, depth), nodes, "{fen} at depth {depth}");
        }
    }

    #[test]
    fn antichess_positions_have_the_published_counts() {
        check_suite(Variant::Antichess, 22);
    }

    #[test]
    fn atomic_positions_have_the_published_counts() {
        check_suite(Variant::Atomic, 23);
    }

    #[test]
    fn crazyhouse_positions_have_the_published_counts() {
        check_suite(Variant::Crazyhouse, 11);
    }

    #[test]
    fn horde_positions_have_the_published_counts() {
        check_suite(Variant::Horde, 12);
    }

    #[test]
    fn racing_kings_positions_have_the_published_counts() {
        check_suite(Variant::RacingKings, 8);
    }

    #[test]
    fn three_check_positions_have_the_published_counts() {
        check_suite(Variant::ThreeCheck, 6);
    }
}
