//! Whatever a request says, it gets an answer or a refusal, and the app goes on.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{LOST_QUEEN, game, games_of_ann, start_app};
use crate::installation::{Installation, on_every_database};

on_every_database!(awkward_values_in_any_route_are_never_a_fault_of_the_server,);

/// Each `{}` takes a word.
const GETS: [&str; 10] = [
    "state?game={}",
    "narrowed?choice={}/{}/{}",
    "games/{}",
    "people?search={}",
    "players/{}/review",
    "socket?session={}",
    "summary.json?{}",
    "training",
    "overview",
    "{}",
];
const WORDS: [&str; 10] =
    ["", "0", "-1", "9223372036854775807", "white", "blitz", "%00", "%25_", "%ff", "Ann"];

fn posts() -> Vec<(&'static str, Value)> {
    let mut posts = vec![
        ("games/0/front", json!({})),
        ("games/0/judge", json!({ "ply": 3, "uci": "e2e4" })),
        ("training", json!({ "position": { "step": 1, "day": 1, "due": 2 } })),
        ("visit", json!({ "day": 1, "lastGame": 0 })),
        ("rules", json!({ "kind": "study", "variant": "chess", "text": "e4", "added": [] })),
        ("command", json!({ "kind": "addAccount", "site": "lichess", "text": "name", "max": 1 })),
        ("command", json!({ "kind": "setDepth", "nodes": 1000 })),
        ("command", json!({ "kind": "setCores", "cores": 1 })),
        ("command", json!({ "kind": "deleteGame", "id": 7 })),
    ];
    posts.extend(
        ["join", "rename", "split", "choose"]
            .map(|kind| ("command", json!({ "kind": kind, "name": "Cy" }))),
    );
    posts.extend(
        ["fetch", "removeAccount"]
            .map(|kind| ("command", json!({ "kind": kind, "source": "lichess:name" }))),
    );
    posts
}

fn awkward_text(rng: &mut Rng) -> String {
    rng.choice([
        "",
        " ",
        "\0",
        "a\0b",
        "'\"\\%",
        "\u{202e}é\n",
        "0000",
        "2026.13.99",
        &"long".repeat(300),
    ])
    .unwrap()
    .into()
}

/// Replaces one value or one name.
fn spoil(value: &mut Value, rng: &mut Rng) {
    let Some(fields) = value.as_object_mut().filter(|fields| !fields.is_empty()) else {
        *value = match value {
            Value::Number(_) => rng
                .choice([
                    json!(0),
                    json!(-1),
                    json!(u16::MAX),
                    json!(u32::MAX),
                    json!(i64::MAX),
                    json!(0.5),
                ])
                .unwrap(),
            _ => awkward_text(rng).into(),
        };
        return;
    };
    let name = fields.keys().nth(rng.usize(..fields.len())).unwrap().clone();
    if rng.u8(..4) == 0 {
        let moved = fields.remove(&name).unwrap();
        fields.insert(awkward_text(rng), moved);
    } else {
        spoil(&mut fields[&name], rng);
    }
}

fn awkward_values_in_any_route_are_never_a_fault_of_the_server(installation: &Installation) {
    let (app, link) = start_app(installation, "--nodes 1000");
    link.command(json!({ "kind": "pause", "isPaused": true }));
    link.upload(&games_of_ann());
    let (mut rng, mut faults) = (Rng::with_seed(1), Vec::new());
    for round in 0..400 {
        let pieces = rng.choice(GETS).unwrap().split("{}");
        let route = pieces
            .map(String::from)
            .reduce(|start, rest| start + rng.choice(WORDS).unwrap() + &rest)
            .unwrap();
        let (path, mut body) = rng.choice(posts()).unwrap();
        spoil(&mut body, &mut rng);
        let mut replies =
            vec![(link.get(&route), route), (link.post(path, &body.to_string()), body.to_string())];
        if round % 10 == 0 {
            let pgn = format!("[UTCDate \"{}\"]", awkward_text(&mut rng))
                + &game(&awkward_text(&mut rng), "Ann", 1, LOST_QUEEN);
            replies.push((link.post("games", &pgn), pgn));
        }
        faults.extend(replies.into_iter().filter(|((status, _), _)| *status >= 500));
    }
    assert_eq!(faults, []);
    assert!(!app.log().contains("panicked"), "{}", app.log());
    assert!(link.json("summary.json")["progress"]["games"].is_u64());
}
