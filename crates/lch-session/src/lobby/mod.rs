//! Finding games for the consoles of one token, which share its event stream and its one seek.

mod events;
mod replies;
mod wish;

use std::{
    collections::HashSet,
    time::{Duration, Instant},
};

use chess_core::Color;
use lch_wire::{GameOrder, GatewayMessage};
use lichess_proto::{
    ApiError, Id,
    board::{self, GameAction},
};

use wish::{Stage, Wish, cancel, check, open_challenge, time_control};

use crate::{
    CallId, ConsoleId, Matchmaking,
    context::{Line, Quota, Reply},
    lasting::Lasting,
    notation,
};

/// How long after we have closed a seek its match may still show as an event.
const CANCEL_DELAY: Duration = Duration::from_secs(1);

/// What becomes of a console's order.
#[derive(Debug)]
pub(crate) enum News {
    /// An open challenge waits for a friend.
    Invited(Id, Color),
    Matched {
        game: Id,
        side: Option<Color>,
        is_as_announced: bool,
    },
    /// Lichess was not asked.
    Impossible(GatewayMessage),
    Failed(GatewayMessage),
}

#[derive(Debug)]
pub(crate) struct Lobby {
    matchmaking: Matchmaking,
    wishes: Vec<Wish>,
    events: Option<Lasting>,
    is_listening: bool,
    /// Games that are not the match of the present seek.
    known: HashSet<Id>,
    closes_at: Option<Instant>,
    pub(crate) news: Vec<(ConsoleId, News)>,
}

impl Lobby {
    pub(crate) fn new(matchmaking: Matchmaking, known: HashSet<Id>) -> Lobby {
        Lobby {
            matchmaking,
            wishes: Vec::new(),
            events: None,
            is_listening: false,
            known,
            closes_at: None,
            news: Vec::new(),
        }
    }

    /// Whether it holds nothing, and can be dropped.
    pub(crate) fn is_deserted(&self) -> bool {
        self.wishes.is_empty() && self.events.is_none()
    }

    /// `lot` is the side to take in an open challenge if none is ordered.
    pub(crate) fn add(
        &mut self,
        line: &mut Line<'_>,
        console: ConsoleId,
        order: GameOrder,
        lot: Color,
    ) {
        let (level, side) = (order.flags.computer_level(), order.flags.side().map(notation::color));
        let paused = || line.complaint(Quota::NewGames, &ApiError::RateLimited);
        let allowed = check(order, level.is_none() && self.matchmaking == Matchmaking::Seek)
            .and_then(
                |()| if line.pause(Quota::NewGames).is_zero() { Ok(()) } else { Err(paused()) },
            );
        if let Err(error) = allowed {
            return self.news.push((console, News::Impossible(error)));
        }
        let stage =
            level.map_or(Stage::Queued, |level| {
                Stage::ChallengingComputer(line.call(
                    Quota::NewGames,
                    board::challenge_computer(time_control(order), level, side),
                ))
            });
        self.wishes.push(Wish { console: Some(console), order, seat: side.unwrap_or(lot), stage });
    }

    pub(crate) fn withdraw(&mut self, line: &mut Line<'_>, console: ConsoleId) {
        let Some(wish) = self.wishes.iter_mut().find(|wish| wish.console == Some(console)) else {
            return;
        };
        wish.console = None;
        match &wish.stage {
            Stage::Queued | Stage::Listing(_) => wish.stage = Stage::Done,
            Stage::Seeking { call, .. } => {
                line.context.close(*call);
                wish.stage =
                    Stage::Settling { until: line.wake_in(CANCEL_DELAY), has_expired: false };
            }
            Stage::Inviting(challenge) => wish.stage = cancel(line, challenge),
            _ => {}
        }
    }

    pub(crate) fn take(&mut self, line: &mut Line<'_>, call: CallId, reply: Reply) {
        let is_events = self.events.as_ref().is_some_and(|events| events.is(call));
        match reply {
            Reply::Opened if is_events => self.is_listening = true,
            Reply::Line(text) if is_events => self.read_event(line, &text),
            Reply::Ended(outcome) if is_events => self.lose_events(line, outcome.err()),
            Reply::Ended(outcome) => {
                if let Some(index) = self.wishes.iter().position(|wish| wish.stage.awaits(call)) {
                    self.wishes[index].stage = self
                        .step(line, index, outcome)
                        .unwrap_or_else(|error| self.conclude(index, News::Failed(error)));
                }
            }
            Reply::Opened | Reply::Line(_) => {}
        }
    }

    /// Does whatever has become due. It follows every event that concerns this lobby.
    pub(crate) fn advance(&mut self, line: &mut Line<'_>) {
        for wish in &mut self.wishes {
            if let Stage::Settling { until, has_expired } = wish.stage
                && until <= line.now()
            {
                let check = |_| Stage::Checking {
                    call: line.call(Quota::Account, board::playing()),
                    has_expired,
                };
                wish.stage = wish.console.map_or(Stage::Done, check);
            }
        }
        self.wishes.retain(|wish| wish.stage != Stage::Done);
        self.tend_events(line);
        let mut is_seek_taken =
            self.wishes.iter().any(|w| w.stage.may_match() || matches!(w.stage, Stage::Listing(_)));
        for wish in
            self.wishes.iter_mut().filter(|wish| wish.stage == Stage::Queued && self.is_listening)
        {
            if self.matchmaking == Matchmaking::Open {
                let call = line.call(Quota::NewGames, open_challenge(wish.order));
                wish.stage = Stage::Opening { call, has_token: true };
            } else if !std::mem::replace(&mut is_seek_taken, true) {
                wish.stage = Stage::Listing(line.call(Quota::Account, board::playing()));
            }
        }
    }

    /// A game that nobody waits for any more is aborted, to free its opponent.
    fn start(
        &mut self,
        line: &mut Line<'_>,
        index: usize,
        game: Id,
        side: Option<Color>,
        is_as_announced: bool,
    ) -> Stage {
        if self.wishes[index].console.is_none() {
            line.call(Quota::Account, board::act(&game, GameAction::Abort));
        }
        self.conclude(index, News::Matched { game, side, is_as_announced })
    }

    fn conclude(&mut self, index: usize, news: News) -> Stage {
        let wish = &mut self.wishes[index];
        self.news.extend(wish.console.take().map(|console| (console, news)));
        wish.stage = Stage::Done;
        Stage::Done
    }
}
