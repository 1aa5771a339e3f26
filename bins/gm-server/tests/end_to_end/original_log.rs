use std::{env, fs, path::Path};

use serde_json::{Value, json};
use testkit::process::{Finished, assert_has, run_to_end};

use crate::installation::{Installation, PROGRAM};

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn the_originals_own_log_is_imported_whole_and_also_when_cut_off() {
    let folder = env::var("ROOKERY_CONFORMANCE_DATA").expect("ROOKERY_CONFORMANCE_DATA is not set");
    let whole = fs::read(Path::new(&folder).join("gm/original.aol")).unwrap();
    for (log, failures) in [(&whole[..], 0), (&whole[..whole.len() - 20], 1)] {
        let installation = Installation::sqlite();
        fs::write(installation.home.path().join("log"), log).unwrap();
        let (server, client) = installation.start(&["server", "log"]);
        assert_has(
            &server.log(),
            &format!("60 games from 3511 records, of which {failures} could not"),
        );
        let records: Vec<Value> =
            log.split(|&byte| byte == 0).flat_map(serde_json::from_slice).collect();
        for game in 0..60 {
            let moves = records.iter().filter(|record| record["game_id"] == json!(game));
            let moves: Vec<_> = moves.map(|record| record["move"].as_str().unwrap()).collect();
            assert_eq!(client.state(game), client.state(client.new_game(&moves.join(" "))));
        }
    }
}

#[test]
fn a_missing_log_is_not_created_and_another_file_is_refused() {
    let installation = Installation::sqlite();
    let (server, client) = installation.start(&["server", "gm.aol"]);
    assert_has(&server.log(), "there is no log gm.aol");
    assert!(client.new_game("") == 0 && !installation.home.path().join("gm.aol").exists());

    fs::write(installation.home.path().join("games.pgn"), "1.e4 *").unwrap();
    let Finished { code, log, .. } =
        run_to_end(installation.command(PROGRAM).args(["server", "games.pgn"]));
    assert_eq!(code, 2);
    assert_has(&log, "is not a log of the original gm server");
}
