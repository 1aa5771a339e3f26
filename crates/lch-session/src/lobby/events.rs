//! The account's event stream, on which matches show.

use super::{
    Lobby, News,
    wish::{Stage, Wish},
};
use crate::{
    context::{Line, Quota},
    lasting::Lasting,
};
use lch_wire::{ErrorCode, GatewayMessage};
use lichess_proto::{
    ApiError,
    board::{self, AccountEvent, GameInfo},
};
use std::time::Duration;

/// Lichess lets the event stream be opened 30 times in ten minutes.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// For the same reason, it stays open this long after it was last needed.
const LINGER: Duration = Duration::from_secs(60);
const MAX_KNOWN_GAMES: usize = 100_000;

impl Lobby {
    pub(super) fn tend_events(&mut self, line: &mut Line<'_>) {
        if self.wishes.iter().any(|wish| !matches!(wish.stage, Stage::ChallengingComputer(_))) {
            self.closes_at = None;
            match &mut self.events {
                Some(events) => events.reopen_if_due(line, board::stream_events()),
                None => {
                    self.events = Some(Lasting::open(line, board::stream_events(), LONGEST_WAIT))
                }
            }
        } else if let Some(events) = &self.events
            && (!self.is_listening
                || *self.closes_at.get_or_insert_with(|| line.wake_in(LINGER)) <= line.now())
        {
            events.close(line.context);
            (self.events, self.is_listening, self.closes_at) = (None, false, None);
        }
    }

    pub(super) fn lose_events(&mut self, line: &mut Line<'_>, cause: Option<ApiError>) {
        let was_listening = std::mem::take(&mut self.is_listening);
        let cause = cause.unwrap_or(ApiError::Trouble("the stream ended".into()));
        let is_final = matches!(cause, ApiError::Token(_) | ApiError::Rejected(_));
        for index in 0..self.wishes.len() {
            let Wish { console, stage, .. } = &self.wishes[index];
            let is_stuck = match stage {
                Stage::Queued => !was_listening,
                Stage::Seeking { .. } | Stage::Inviting(_) => is_final,
                _ => false,
            };
            if let Some(console) = console.filter(|_| is_stuck) {
                self.withdraw(line, console);
                self.news.push((console, News::Failed(line.complaint(Quota::Account, &cause))));
            }
        }
        self.events.iter_mut().for_each(|events| events.lose(line));
    }

    pub(super) fn read_event(&mut self, line: &mut Line<'_>, text: &[u8]) {
        match serde_json::from_slice(text) {
            Ok(AccountEvent::GameStart { game }) => self.notice_game(line, game),
            Ok(AccountEvent::GameFinish { game }) => _ = self.known.remove(&game.id),
            Ok(AccountEvent::ChallengeCanceled { challenge }) => {
                let inviting = Stage::Inviting(challenge.id);
                if let Some(index) = self.wishes.iter().position(|wish| wish.stage == inviting) {
                    self.conclude(
                        index,
                        News::Failed(GatewayMessage::error(ErrorCode::RemoteClosed)),
                    );
                }
            }
            _ => {}
        }
    }

    pub(super) fn notice_game(&mut self, line: &mut Line<'_>, game: GameInfo) {
        let is_new = !self.known.contains(&game.id);
        if self.known.len() < MAX_KNOWN_GAMES {
            self.known.insert(game.id.clone());
        }
        let is_for = |wish: &Wish| match &wish.stage {
            Stage::Seating(_, challenge) | Stage::Inviting(challenge) => *challenge == game.id,
            stage => {
                let has_same_stakes =
                    game.rated.is_none_or(|rated| rated == wish.order.flags.is_rated());
                stage.may_match() && is_new && game.may_be_from_seek() && has_same_stakes
            }
        };
        let Some(index) = self.wishes.iter().position(is_for) else { return };
        let Wish { seat, stage, .. } = &self.wishes[index];
        if let Stage::Seeking { call, .. } = stage {
            line.context.close(*call);
        }
        let is_as_announced = matches!(stage, Stage::Inviting(_)) && game.color == Some(*seat);
        self.start(line, index, game.id, game.color, is_as_announced);
    }
}
