//! Each response has what every client needs.

use chess_core::History;
use fishnet_proto::{
    server::{Effort, Message, Rules, Task, response},
    wire::{Level, WorkId},
};
use serde_json::{Value, json};

use crate::{game, game_from};

fn job(task: Task, game: &History) -> Value {
    let reply = response::job(&WorkId::new("a1").unwrap(), task, 7, game, Rules::default());
    assert_eq!(reply.status, 202);
    serde_json::from_slice(&reply.body).unwrap()
}

fn analysis(nodes: u32, lines: u8) -> Task {
    Task::Analysis(Effort::new(1, nodes.try_into().unwrap(), lines.try_into().unwrap()))
}

#[test]
fn an_analysis_job_has_its_limits_under_every_name() {
    let nodes = 2_000_000;
    let mut expected = json!({
        "work": {
            "type": "analysis", "id": "a1", "timeout": 140_000, "lease": 280_000,
            "nodes": { "nnue": nodes, "sf15": nodes, "sf16": nodes, "classical": nodes },
        },
        "nodes": nodes, "game_id": "7", "variant": "standard", "moves": "e2e4", "skipPositions": [],
        "position": "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1",
    });
    assert_eq!(job(analysis(nodes, 1), &game("e2e4")), expected);
    expected["multipv"] = 3.into();
    expected["work"]["multipv"] = 3.into();
    assert_eq!(job(analysis(nodes, 3), &game("e2e4")), expected);
}

#[test]
fn the_official_client_gets_a_node_to_search_and_the_time_of_twenty_positions() {
    let work = job(analysis(1, 1), &game("e2e4"))["work"].take();
    assert_eq!(work["nodes"]["sf16"].as_u64().unwrap() * 6 / 7, 1);
    assert_eq!(work["timeout"].as_u64().unwrap() * 2, 20 * 7000);
}

#[test]
fn castling_is_spelled_as_the_python_clients_engine_reads_it() {
    let task = Task::Move(Level::new(3).unwrap());
    for (fen, castling, variant, sent) in [
        ("4k3/8/8/8/8/8/8/4K2R w K - 0 1", "e1h1", "standard", "e1g1"),
        ("4k3/8/8/8/8/8/8/3K3R w H - 0 1", "d1h1", "chess960", "d1h1"),
    ] {
        let job = job(task, &game_from(fen.parse().unwrap(), castling));
        assert_eq!([&job["variant"], &job["moves"]], [variant, sent]);
        assert_eq!(job["work"], json!({ "type": "move", "id": "a1", "level": 3 }));
    }
}

#[test]
fn each_check_of_a_key_has_its_own_statuses() {
    for (message, good, bad) in [
        (Message::CheckKey, 204, 401),
        (Message::CheckKeyInPath, 200, 404),
        (Message::Acquire, 204, 401),
    ] {
        let statuses = (response::without_job(&message).status, response::bad_key(&message).status);
        assert_eq!(statuses, (good, bad));
    }
}
