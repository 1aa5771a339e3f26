//! The gm database in SQLite and PostgreSQL: one with played games, and one with a queue.

use std::fs;

use serde_json::{Value, json};
use testkit::{
    gm::{Client, move_request},
    http,
    postgres::Postgres,
    process::RunningProgram,
};

use crate::{Run, stop};

/// The second has what only the tags of an import keep.
const IMPORTED_GAMES: &str = r#"[White "Réti"]
[Black "First"]

1. e4 e5 2. Qh5 Nc6 3. Bc4 Nf6 4. Qxf7# 1-0

[White "Second"]
[Black "Réti"]
[Termination "Time forfeit"]

1. d4 { [%clk 0:01:00] my own comment } (1. e4) 1... e5 $2 2. dxe5 0-1

1. c4 *

1. Nf3 *

1. g3 *
"#;

pub(crate) fn store(run: &Run) {
    store_games(run);
    store_queue(run, "queue-sqlite", "queue.sqlite");
    run.keep("queue.sqlite");
    let postgres = Postgres::start();
    store_queue(run, "queue-postgres", &postgres.url());
    run.write_and_keep("queue-postgres.sql", &postgres.dump());
}

/// Games 0 and 1 are analysed, 2 has failed, 3 is with a worker, 4 waits, and in 5 the computer is
/// to move. Beside the database it keeps the keys, and what the server has said of these games.
fn store_queue(run: &Run, name: &str, database: &str) {
    let key_command =
        |words: &str| run.output_of("gm-server", &format!("key {words} --database {database}"));
    let (key, revoked_key) = (key_command("add club"), key_command("add former"));
    key_command("revoke former");
    let key = key.trim();

    let flags =
        format!("--listen 127.0.0.1:0 --fishnet 127.0.0.1:0 --tries 1 --database {database}");
    let server = RunningProgram::start(&mut run.command("gm-server", &flags));
    let line = server.wait_for_log("the endpoint for workers is ");
    let endpoint = line.rsplit(' ').next().unwrap();
    let address = Client::wait_for_server(&server).address;
    let ask = |words: &str| run.output_of("gm-server", &format!("{words} --connect {address}"));
    let post = |route: &str| {
        let host = endpoint.trim_start_matches("http://").trim_end_matches("/fishnet");
        http::post(
            host,
            &format!("/fishnet/{route}"),
            &format!("Authorization: Bearer {key}"),
            "{}",
        )
        .1
    };

    fs::write(run.path("import.pgn"), IMPORTED_GAMES).unwrap();
    ask("import import.pgn");
    let flags = format!(
        "run --no-conf --no-stats-file --cores 1 --max-backoff 100ms --endpoint {endpoint} --key {key}"
    );
    let worker = RunningProgram::start(&mut run.command("fishnet-worker", &flags));
    ask("analyse 0 1 --nodes 3000 --multipv 2 --wait");
    stop(worker);
    ask("analyse 2 3 4 --nodes 5000");
    let job: Value = post("acquire").parse().unwrap();
    post(&format!("analysis/{}?stop=true", job["work"]["id"].as_str().unwrap()));
    post(&format!("abort/{}", job["work"]["id"].as_str().unwrap()));
    post("acquire");
    ask("new --level-white 1");

    let stored = json!({
        "key": key,
        "revoked_key": revoked_key.trim(),
        "key_list": key_command("list"),
        "export": ask("export --all"),
        "reports": ask("report 0 1 --format json"),
        "queue": Client::wait_for_server(&server).request_ok(&json!({ "kind": "queue" })),
    });
    stop(server);
    run.write_and_keep(&format!("{name}.json"), &format!("{stored}\n"));
}

fn store_games(run: &Run) {
    let new_game = json!({ "kind": "new_game", "player_white": 1, "player_black": 2 });
    run.write_and_keep("gm.aol", &format!("{new_game}\0{}\0", move_request(0, 0, "e4")));
    let postgres = Postgres::start();
    for database in ["gm.sqlite", &postgres.url()] {
        let flags = format!("server gm.aol --listen 127.0.0.1:0 --database {database}");
        let server = RunningProgram::start(&mut run.command("gm-server", &flags));
        let replies = play_games(Client::wait_for_server(&server));
        stop(server);
        run.write_and_keep("gm-games.jsonl", &replies);
    }
    run.keep("gm.sqlite");
    run.write_and_keep("gm-postgres.sql", &postgres.dump());
}

/// Returns the reply to `get_game` for each game.
fn play_games(client: Client) -> String {
    client.request_ok(&move_request(0, 1, "e5"));
    // The next move, Ng8, repeats a position for the third time.
    client.new_game("1. e4 e5 2. Nf3 Nf6 3. Ng1 Ng8 4. Nf3 Nf6 5. Ng1");
    client.new_game("1. f3 e5 2. g4 Qh4#");
    let resigned = client.new_game("[FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 9\"] h4");
    let termination = "resignation_black";
    client.request_ok(
        &json!({ "kind": "end_game", "game_id": resigned, "player": 2, "termination": termination }),
    );
    let fork = json!({ "kind": "fork_game", "game_id": 2, "ply": 2, "player_white": i64::MIN });
    let last = client.request_ok(&fork)["game_id"].as_i64().unwrap();
    let get = |game| client.request_ok(&json!({ "kind": "get_game", "game_id": game }));
    (0..=last).map(|game| format!("{}\n", get(game))).collect()
}
