use chess_core::{CastlingNotation, Position};
use lch_session::Event;
use lichess_proto::ApiError;
use proptest::prelude::*;
use serde_json::json;

use crate::rig::{GAME, RAPID, Rig, full, game_info, state};

proptest! {
    #[test]
    fn each_opposing_move_comes_once_and_in_order_whatever_the_network_does(
        steps in prop::collection::vec((any::<(usize, usize)>(), any::<[bool; 4]>()), 1..40),
    ) {
        let (mut rig, console) = Rig::playing("white");
        let (mut position, mut moves) = (Position::default(), Vec::new());
        let mut play = |choice: usize| {
            let legal = position.legal_moves();
            let mv = *legal.get(choice % legal.len().max(1))?;
            position.play(mv);
            Some(mv.to_uci(CastlingNotation::KingTwoSquares).to_string())
        };
        for ((own, other), [is_reply_first, is_echoed, is_cut, is_repeated]) in steps {
            let Some((own, other)) = play(own).zip(play(other)) else { break };
            rig.play(console, &own);
            moves.push(own.clone());
            if is_reply_first {
                rig.accept(&own);
            }
            if is_echoed {
                rig.show(&moves.join(" "), json!({}));
            }
            moves.push(other.clone());
            if is_cut {
                rig.cut(GAME);
                rig.wait(8);
                rig.line(GAME, &full(&moves.join(" ")));
            }
            for _ in 0..usize::from(!is_cut) + usize::from(is_repeated) {
                rig.show(&moves.join(" "), json!({}));
            }
            if !is_reply_first {
                rig.accept(&own);
            }
            prop_assert_eq!(rig.heard(console), [format!("move {other}")]);
        }
    }

    #[test]
    fn after_any_chaos_the_last_console_takes_everything_with_it(
        steps in prop::collection::vec((0..14u8, any::<usize>(), any::<[u8; 3]>()), 0..150),
    ) {
        let mut rig = Rig::new();
        let mut consoles = [1, 2, 2].map(|user| rig.login(user));
        for (step, choice, [a, b, c]) in steps {
            let (console, id) = (consoles[choice % 3], format!("Game{:04}", a % 8));
            let call = rig.open.get(choice % rig.open.len().max(1)).map(|(call, _)| *call);
            let line = |call, json: serde_json::Value| Event::Line(call, json.to_string().into());
            match (step, call) {
                (0, _) => rig.send(console, &[a % 14, b, c, a]),
                (1, _) => rig.send(console, &[RAPID, [2, 0x10, 5, 0], [5, 0, 0, 0]][usize::from(a % 3)]),
                (2, _) => rig.wait(u64::from(a % 8).pow(2)),
                (3, _) => {
                    rig.handle(Event::Disconnected(console));
                    consoles[choice % 3] = rig.login((a % 3).into());
                }
                (4 | 5, Some(call)) => rig.handle(Event::Opened(call)),
                (6 | 7, Some(call)) => rig.handle(Event::Ended(call, Ok(json!({ "id": id, "nowPlaying": [] }).to_string().into()))),
                (8, Some(call)) => {
                    let causes = [ApiError::RateLimited, ApiError::Token("x".into()), ApiError::Rejected("x".into()), ApiError::Trouble("x".into())];
                    rig.handle(Event::Ended(call, Err(causes[usize::from(a % 4)].clone())));
                }
                (9 | 10, Some(call)) => rig.handle(line(call, json!({ "type": "gameStart", "game": game_info(&id, "black") }))),
                (11 | 12, Some(call)) => rig.handle(line(call, full(["", "e2e4", "d2d4 d7d5"][usize::from(a % 3)]))),
                (_, Some(call)) => rig.handle(line(call, state("e2e4", json!({ "status": "resign" })))),
                (_, None) => {}
            }
        }
        consoles.into_iter().for_each(|console| rig.handle(Event::Disconnected(console)));
        for _ in 0..3 {
            let requests: Vec<_> = rig.open.iter().filter(|(_, path)| !path.contains("stream")).map(|(call, _)| *call).collect();
            requests.into_iter().for_each(|call| rig.handle(Event::Ended(call, Ok(Vec::new()))));
            rig.wait(100);
        }
        prop_assert_eq!((&rig.open[..], rig.gateway.poll_timeout(), rig.gateway.games()), (&[][..], None, 0));
    }
}
