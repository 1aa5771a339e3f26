//! Whatever a worker sends, a server accepts only legal lines, can read what it has stored, and
//! names a fault on one line. The input is a target, a space and a body.
#![no_main]

use chess_core::{History, Position, Variant};
use fishnet_proto::server::{Message, Route};
use rookery_fuzz::{assert_one_line, replay_with_shakmaty};

const MOVES: [&str; 2] = ["e2e4", "e7e5"];

libfuzzer_sys::fuzz_target!(|request: &str| {
    let (target, body) = request.split_once(' ').unwrap_or((request, ""));
    let _ = Route::parse("GET", target, Some(body), b"");
    let Ok(Route::Call(call)) = Route::parse("POST", target, None, body.as_bytes()) else { return };
    let Message::Analysis(_, report) = call.message else { return };
    let mut game = History::new(Position::default().into());
    for uci in MOVES {
        game.play(uci.parse().unwrap()).unwrap();
    }
    let evaluations = match report.and_then(|report| report.check(&game)) {
        Ok(evaluations) => evaluations,
        Err(fault) => return assert_one_line(&fault.to_string()),
    };
    assert_eq!(evaluations.to_string().parse().as_ref(), Ok(&evaluations));
    assert_eq!(evaluations.positions().len(), MOVES.len() + 1);
    for (position, lines) in game.positions().zip(evaluations.positions()) {
        assert!(!lines.is_empty());
        for line in lines {
            let moves: Vec<_> = line.moves.iter().map(ToString::to_string).collect();
            let moves = moves.iter().map(String::as_str);
            assert!(
                replay_with_shakmaty(Variant::Standard, &position.to_string(), moves).is_some()
            );
        }
    }
});
