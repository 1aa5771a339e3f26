//! Parsing requests without holding up the thread that serves all connections.

use std::sync::Arc;

use gm_proto::{Refusal, RefusalKind, Request};
use service::CpuThreads;

/// Every request without PGN is shorter than this. Untidy PGN can take ten microseconds a byte.
const MAX_INLINE_BYTES: usize = 256;

/// One game of the usual size is shorter, and does not wait for longer texts.
const MAX_SHORT_BYTES: usize = 32 << 10;

pub(super) struct Parser {
    for_short: CpuThreads,
    for_long: CpuThreads,
}

impl Parser {
    pub(super) fn new() -> Parser {
        Parser { for_short: super::thread_for_each_core(), for_long: super::thread_for_each_core() }
    }

    /// Cancelling the wait also ends the work.
    pub(super) async fn parse(&self, body: Vec<u8>) -> Result<Request, Refusal> {
        if body.len() <= MAX_INLINE_BYTES {
            return Request::parse(&body);
        }
        let threads = if body.len() <= MAX_SHORT_BYTES { &self.for_short } else { &self.for_long };
        let waiter = Arc::new(());
        let watched = Arc::downgrade(&waiter);
        let parsed = threads
            .run(move || Request::parse_unless(&body, &|| watched.strong_count() == 0))
            .await;
        parsed.map_err(|cause| RefusalKind::Json.because(cause))?
    }
}

#[cfg(test)]
mod tests {
    use std::{num::NonZeroUsize, pin::pin, sync::mpsc};

    use futures_util::FutureExt;
    use serde_json::json;

    use super::*;

    #[tokio::test]
    async fn a_game_is_parsed_on_another_thread_and_a_move_does_not_wait_for_it() {
        let parser = Parser { for_short: CpuThreads::new(NonZeroUsize::MIN), ..Parser::new() };
        let (finish, may_finish) = mpsc::channel();
        let mut other_work = pin!(parser.for_short.run(move || may_finish.recv()));
        assert!(other_work.as_mut().now_or_never().is_none());

        let pgn = "Nf3 Nf6 Ng1 Ng8 ".repeat(20);
        let game = json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": pgn });
        let mut game = pin!(parser.parse(game.to_string().into()));
        assert!(game.as_mut().now_or_never().is_none());

        let id = i64::MIN;
        let mv = json!({ "kind": "move", "game_id": id, "player": id, "move": "exd8=Q+" });
        assert!(matches!(parser.parse(format!("{mv:#}").into()).now_or_never(), Some(Ok(_))));
        finish.send(()).unwrap();
        assert!(game.await.is_ok());
    }
}
