//! Rules that must hold for any order of events.

use chess_core::{CastlingNotation, Position};
use lch_session::{ConsoleId, Event};
use lch_wire::ConsoleMessage;
use lichess_proto::ApiError;
use proptest::{
    prelude::*,
    sample::{Index, select},
};
use serde_json::{Value, json};

use crate::simulation::*;

/// A move by the console, the opponent's answer, and how the network delivers them.
#[derive(Clone, Copy, Debug)]
struct Turn {
    own_move: Index,
    opponents_move: Index,
    /// Whether the reply to the move's request comes before the stream's lines.
    is_reply_first: bool,
    /// Whether the stream has a state with only the console's move.
    is_own_move_streamed: bool,
    is_stream_lost: bool,
    is_state_repeated: bool,
}

prop_compose! {
    fn any_turn()(
        own_move: Index,
        opponents_move: Index,
        is_reply_first: bool,
        is_own_move_streamed: bool,
        is_stream_lost: bool,
        is_state_repeated: bool,
    ) -> Turn {
        Turn {
            own_move,
            opponents_move,
            is_reply_first,
            is_own_move_streamed,
            is_stream_lost,
            is_state_repeated,
        }
    }
}

/// Plays one of the legal moves, and returns it. `None` if the game is over.
fn play_legal_move(position: &mut Position, choice: Index) -> Option<String> {
    let legal = position.legal_moves();
    if legal.is_empty() {
        return None;
    }
    let mv = legal[choice.index(legal.len())];
    position.play(mv);
    Some(mv.to_uci(CastlingNotation::KingTwoSquares).to_string())
}

fn assert_each_move_comes_once(turns: Vec<Turn>) {
    let (mut sim, console) = Simulation::playing("white");
    let mut position = Position::default();
    let mut moves = Vec::new();
    for turn in turns {
        let Some(own) = play_legal_move(&mut position, turn.own_move) else { break };
        let Some(answer) = play_legal_move(&mut position, turn.opponents_move) else { break };
        sim.play(console, &own);
        moves.push(own.clone());
        if turn.is_reply_first {
            sim.reply_ok(&own);
        }
        if turn.is_own_move_streamed {
            sim.stream_state(&moves.join(" "), json!({}));
        }
        moves.push(answer.clone());
        if turn.is_stream_lost {
            sim.fail_unavailable(GAME_STREAM);
            sim.wait(8);
            sim.stream_line(GAME_STREAM, &game_full(&moves.join(" ")));
        } else {
            sim.stream_state(&moves.join(" "), json!({}));
        }
        if turn.is_state_repeated {
            sim.stream_state(&moves.join(" "), json!({}));
        }
        if !turn.is_reply_first {
            sim.reply_ok(&own);
        }
        assert_eq!(sim.received(console), [format!("move {answer}")]);
    }
}

/// Something that happens to any console or any open call, whether it fits there or not.
#[derive(Clone, Debug)]
enum Operation {
    SendBytes([u8; 4]),
    Send(ConsoleMessage),
    Wait { seconds: u64 },
    Reconnect { user: u16 },
    OpenStream,
    EndCall(Result<Value, ApiError>),
    StreamLine(Value),
}

fn any_operation() -> impl Strategy<Value = Operation> {
    let ids = || (0..8).map(|number| format!("Game{number:04}"));
    let bodies: Vec<_> = ids().map(|id| json!({ "id": id, "nowPlaying": [] })).collect();
    let game_starts: Vec<_> =
        ids().map(|id| json!({ "type": "gameStart", "game": game_info(&id, "black") })).collect();
    let first_lines = ["", "e2e4", "d2d4 d7d5"].map(game_full).to_vec();
    let resignation = game_state("e2e4", json!({ "status": "resign" }));
    let errors = vec![
        ApiError::RateLimited,
        ApiError::TooManyAtOnce,
        ApiError::Token("revoked".into()),
        ApiError::Rejected("no".into()),
        ApiError::unavailable("no reply"),
    ];
    let message_bytes = (0..14u8, any::<[u8; 3]>()).prop_map(|(kind, [a, b, c])| [kind, a, b, c]);
    prop_oneof![
        1 => message_bytes.prop_map(Operation::SendBytes),
        1 => select(&[SEEK_RAPID, PLAY_COMPUTER, ConsoleMessage::Abort]).prop_map(Operation::Send),
        1 => (0..8u64).prop_map(|root| Operation::Wait { seconds: root * root }),
        1 => (0..3u16).prop_map(|user| Operation::Reconnect { user }),
        2 => Just(Operation::OpenStream),
        2 => select(bodies).prop_map(|body| Operation::EndCall(Ok(body))),
        1 => select(errors).prop_map(|error| Operation::EndCall(Err(error))),
        2 => select(game_starts).prop_map(Operation::StreamLine),
        2 => select(first_lines).prop_map(Operation::StreamLine),
        1 => Just(Operation::StreamLine(resignation)),
    ]
}

/// `target` chooses the console or the open call.
fn apply(sim: &mut Simulation, consoles: &mut [ConsoleId], target: Index, operation: Operation) {
    let console = target.get_mut(consoles);
    let call = if sim.open_calls.is_empty() { None } else { Some(target.get(&sim.open_calls).id) };
    match (operation, call) {
        (Operation::SendBytes(bytes), _) => sim.send_bytes(*console, &bytes),
        (Operation::Send(message), _) => sim.send(*console, message),
        (Operation::Wait { seconds }, _) => sim.wait(seconds),
        (Operation::Reconnect { user }, _) => {
            sim.handle(Event::Disconnected(*console));
            *console = sim.login(user);
        }
        (Operation::OpenStream, Some(call)) => sim.handle(Event::Opened(call)),
        (Operation::EndCall(outcome), Some(call)) => {
            sim.handle(Event::Ended(call, outcome.map(|body| body.to_string().into())));
        }
        (Operation::StreamLine(line), Some(call)) => {
            sim.handle(Event::Line(call, line.to_string().into()));
        }
        (_, None) => {}
    }
}

/// Answers the requests, and those that the answers cause. The gateway must close its own streams.
fn finish_requests(sim: &mut Simulation) {
    for _ in 0..3 {
        for call in sim.open_calls.clone() {
            if !call.path.contains("stream") {
                sim.handle(Event::Ended(call.id, Ok(Vec::new())));
            }
        }
        sim.wait(100);
    }
}

proptest! {
    #[test]
    fn each_move_of_the_opponent_comes_once_and_in_order_whatever_the_network_does(
        turns in prop::collection::vec(any_turn(), 1..40),
    ) {
        assert_each_move_comes_once(turns);
    }

    #[test]
    fn no_call_timer_or_game_is_left_after_the_last_console_has_gone(
        script in prop::collection::vec((any::<Index>(), any_operation()), 0..150),
    ) {
        let mut sim = Simulation::new();
        let mut consoles = [1, 2, 2].map(|user| sim.login(user));
        for (target, operation) in script {
            apply(&mut sim, &mut consoles, target, operation);
        }
        for console in consoles {
            sim.handle(Event::Disconnected(console));
        }
        finish_requests(&mut sim);
        prop_assert_eq!(&sim.open_calls, &[]);
        prop_assert_eq!(sim.gateway.poll_timeout(), None);
        prop_assert_eq!(sim.gateway.games(), 0);
    }
}
