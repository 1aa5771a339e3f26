//! One game: its stream, and what the console does in it.

use std::{collections::VecDeque, time::Duration};

use chess_core::{CastlingNotation, Color};
use lch_wire::{Capabilities, ErrorCode, GameFlags, GameId, GameOrder, GatewayMessage, Reason};
use lichess_proto::{
    ApiError, Id,
    board::{self, GameAction, GameEvent, GameFull, GameState, Status},
};

use crate::{
    Action, CallId, ConsoleId, Notice,
    chat::ChatLog,
    context::{Line, Quota, Reply},
    ending::{self, Ending},
    lasting::Lasting,
    mirror::{Change, Mirror},
    move_to_wire, notation,
    offers::Table,
};

/// The player counts as gone while the stream is down, so the waits stay short.
const LONGEST_WAIT: Duration = Duration::from_secs(8);

/// The console, as a game sees it.
pub(crate) struct Player<'a> {
    pub(crate) line: Line<'a>,
    pub(crate) console: ConsoleId,
    pub(crate) wanted: Capabilities,
}

impl Player<'_> {
    pub(crate) fn tell(&mut self, message: GatewayMessage) {
        self.line.context.actions.push_back(Action::Send(self.console, message));
    }
}

/// How a console comes to a game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Entry {
    /// It asked for it.
    Ordered(GameOrder),
    /// It asked for it, and has had its `GAME_START`.
    Announced(GameOrder),
    /// It has logged in while the game runs.
    Resumed,
}

/// What the owner of a game must know.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Turn {
    /// The first state has come, and the side is known.
    Begun(Color),
    Ended(Ending),
    /// A game to be resumed turns out to be over, and the console need not hear of it.
    Stale,
}

#[derive(Debug)]
pub(crate) struct Game {
    pub(crate) id: Id,
    pub(crate) entry: Entry,
    /// Lichess's reply to a challenge of the computer does not give it.
    side: Option<Color>,
    /// From the first state on: the `GAME_START`, and the player's name in chat.
    begun: Option<(GatewayMessage, Option<String>)>,
    pub(crate) mirror: Mirror,
    pub(crate) chat: ChatLog,
    table: Table,
    stream: Lasting,
    /// How often the stream has failed since it last worked.
    losses: u32,
    move_call: Option<CallId>,
    /// All but moves go one at a time. Each has whether the console hears of its failure.
    errands: VecDeque<(GameAction, bool)>,
    errand_call: Option<(CallId, bool)>,
}

pub(crate) fn game_start(order: GameOrder, side: Color, id: &Id) -> GatewayMessage {
    let id = GameId::truncating(id.as_str().as_bytes());
    GatewayMessage::GameStart { order, side: Some(notation::side(side)), id }
}

impl Game {
    pub(crate) fn open(line: &mut Line<'_>, id: Id, side: Option<Color>, entry: Entry) -> Game {
        Game {
            stream: Lasting::open(line, board::stream_game(&id), LONGEST_WAIT),
            id,
            entry,
            side,
            begun: None,
            mirror: Mirror::default(),
            chat: ChatLog::default(),
            table: Table::default(),
            losses: 0,
            move_call: None,
            errands: VecDeque::new(),
            errand_call: None,
        }
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.begun.is_some()
    }

    /// Whether the first try at the stream is still under way.
    pub(crate) fn is_opening(&self) -> bool {
        !self.has_begun() && self.losses == 0
    }

    pub(crate) fn close(&self, line: &mut Line<'_>) {
        self.stream.close(line.context);
    }

    pub(crate) fn play(
        &mut self,
        player: &mut Player<'_>,
        mv: lch_wire::Move,
    ) -> Result<(), GatewayMessage> {
        let proposed = self.side.and_then(|side| self.mirror.propose(side, mv));
        let mv = proposed.ok_or(GatewayMessage::error(ErrorCode::BadMove))?;
        let action = GameAction::Move(mv.to_uci(CastlingNotation::KingTwoSquares));
        self.move_call = Some(player.line.call(Quota::Account, board::act(&self.id, action)));
        Ok(())
    }

    /// The console's throttle keeps these few, unless Lichess has stopped answering.
    pub(crate) fn queue(&mut self, action: GameAction) -> Result<(), GatewayMessage> {
        const MAX_ERRANDS: usize = 16;
        if self.errands.len() >= MAX_ERRANDS {
            return Err(crate::throttle::slow_down(Duration::from_secs(10)));
        }
        self.errands.push_back((action, true));
        Ok(())
    }

    /// Does whatever has become due.
    pub(crate) fn advance(&mut self, player: &mut Player<'_>) {
        self.stream.reopen_if_due(&mut player.line, board::stream_game(&self.id));
        self.table
            .news(player.line.now(), player.wanted)
            .into_iter()
            .for_each(|news| player.tell(news));
        for duty in self.table.duties(&mut player.line, player.wanted) {
            if !self.errands.contains(&(duty.clone(), false)) {
                self.errands.push_back((duty, false));
            }
        }
        if self.errand_call.is_none()
            && let Some((action, is_own)) = self.errands.pop_front()
        {
            self.errand_call =
                Some((player.line.call(Quota::Account, board::act(&self.id, action)), is_own));
        }
    }

    pub(crate) fn take(
        &mut self,
        player: &mut Player<'_>,
        call: CallId,
        reply: Reply,
    ) -> Vec<Turn> {
        match reply {
            Reply::Line(line) if self.stream.is(call) => return self.read(player, &line),
            Reply::Ended(outcome) if self.stream.is(call) => {
                return self.lose_stream(player, outcome.err());
            }
            Reply::Ended(outcome) if self.move_call == Some(call) => {
                if self.mirror.settle(outcome.is_ok()) {
                    match outcome {
                        Ok(_) => {}
                        Err(ApiError::Rejected(_)) => {
                            player.tell(GatewayMessage::error(ErrorCode::BadMove))
                        }
                        Err(cause) => player.tell(player.line.complaint(Quota::Account, &cause)),
                    }
                }
            }
            Reply::Ended(outcome) => {
                if let (Some((_, true)), Err(cause)) =
                    (self.errand_call.take_if(|(id, _)| *id == call), outcome)
                {
                    player.tell(player.line.complaint(Quota::Account, &cause));
                }
            }
            Reply::Opened | Reply::Line(_) => {}
        }
        Vec::new()
    }

    fn lose_stream(&mut self, player: &mut Player<'_>, cause: Option<ApiError>) -> Vec<Turn> {
        let is_known = self.has_begun() || self.entry != Entry::Resumed;
        match cause {
            Some(ApiError::Token(_) | ApiError::Rejected(_)) if !is_known => {
                return vec![Turn::Stale];
            }
            Some(cause @ (ApiError::Token(_) | ApiError::Rejected(_))) => {
                player.tell(player.line.complaint(Quota::Account, &cause));
                return vec![Turn::Ended(ending::LOST_SIGHT)];
            }
            Some(cause @ ApiError::RateLimited) if is_known => {
                player.tell(player.line.complaint(Quota::Account, &cause))
            }
            // One loss is mended before anybody notices.
            _ if self.losses == 1 && is_known => {
                player.tell(GatewayMessage::error(ErrorCode::RemoteClosed))
            }
            _ => {}
        }
        if self.losses == 0 {
            player.line.context.notify(Notice::StreamLost { game: self.id.clone() });
        }
        self.losses = self.losses.saturating_add(1);
        // A new stream says so again if the opponent is still gone.
        self.table.set_absence(&mut player.line, None);
        self.stream.lose(&mut player.line);
        Vec::new()
    }

    fn read(&mut self, player: &mut Player<'_>, line: &[u8]) -> Vec<Turn> {
        match (serde_json::from_slice(line), &self.begun) {
            (Ok(GameEvent::GameFull(full)), None) => return self.begin(player, &full),
            (Ok(GameEvent::GameFull(full)), Some(_)) => {
                return self.follow(player, &full.state, true);
            }
            (Ok(GameEvent::GameState(state)), Some(_)) => {
                return self.follow(player, &state, false);
            }
            (Ok(GameEvent::ChatLine { room, username, text }), Some((_, own_name))) => {
                let is_own =
                    own_name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&username));
                if !is_own && room.is_none_or(|room| room == "player") {
                    player.tell(GatewayMessage::Chat {
                        is_own_echo: false,
                        text: self.chat.add(&username, &text),
                    });
                }
            }
            (Ok(GameEvent::OpponentGone { gone, claim_win_in_seconds }), Some(_)) => {
                self.table.set_absence(&mut player.line, claim_win_in_seconds.filter(|_| gone));
            }
            (Ok(_), _) => {}
            // It may have held a move, which a new stream will show.
            (Err(_), _) => return self.lose_stream(player, None),
        }
        Vec::new()
    }

    fn begin(&mut self, player: &mut Player<'_>, full: &GameFull) -> Vec<Turn> {
        let facing_computer = Color::ALL
            .into_iter()
            .find(|side| side.pick(&full.black, &full.white).ai_level.is_some());
        let side = match (self.side.or(facing_computer).filter(|_| full.is_standard()), self.entry)
        {
            (Some(side), entry)
                if entry != Entry::Resumed || full.state.status == Status::Started =>
            {
                side
            }
            (_, Entry::Resumed) => return vec![Turn::Stale],
            _ => return vec![Turn::Ended(ending::LOST_SIGHT)],
        };
        let order = match self.entry {
            Entry::Ordered(order) | Entry::Announced(order) => order,
            Entry::Resumed => {
                let (time, level) =
                    (full.time_control(), full.white.ai_level.or(full.black.ai_level));
                let flags = GameFlags::new(full.rated, None, level.unwrap_or(0));
                GameOrder { flags, minutes: time.minutes, increment: time.increment }
            }
        };
        let start = game_start(order, side, &self.id);
        self.side = Some(side);
        self.begun = Some((start, side.pick(&full.white, &full.black).id.clone()));
        if !matches!(self.entry, Entry::Announced(_)) {
            player.tell(start);
        }
        // The board is new, so whatever has been played is simply news.
        let is_legal = self.mirror.update(side, &full.state.moves, true).is_some();
        let turns = self.show(player, &full.state, side, is_legal.then_some(Change::Onward(0)));
        [Turn::Begun(side)].into_iter().chain(turns).collect()
    }

    fn follow(&mut self, player: &mut Player<'_>, state: &GameState, is_fresh: bool) -> Vec<Turn> {
        let Some(side) = self.side else { return Vec::new() };
        let change = self.mirror.update(side, &state.moves, is_fresh);
        self.show(player, state, side, change)
    }

    /// The order is the C gateway's: clock, moves, end.
    fn show(
        &mut self,
        player: &mut Player<'_>,
        state: &GameState,
        side: Color,
        change: Option<Change>,
    ) -> Vec<Turn> {
        let first_new = match change {
            None => return self.lose_stream(player, None),
            Some(Change::Onward(ply)) => ply,
            Some(Change::BackTo(ply)) if player.wanted.contains(Capabilities::TAKEBACKS) => {
                player.tell(GatewayMessage::TakenBack { plies: ply as u16 });
                ply
            }
            // Version 1 has one way to set a board right: to start it over.
            Some(Change::BackTo(_) | Change::Unknown) => {
                self.begun.iter().for_each(|(start, _)| player.tell(*start));
                self.table.forget_what_was_told();
                0
            }
        };
        self.losses = 0;
        let seconds = |millis: i64| (millis / 1000).clamp(0, u16::MAX.into()) as u16;
        let turn = notation::side(self.mirror.position().turn());
        player.tell(GatewayMessage::Clock {
            turn,
            white_seconds: seconds(state.wtime),
            black_seconds: seconds(state.btime),
        });
        for &mv in &self.mirror.confirmed()[first_new..] {
            player.tell(GatewayMessage::Move(move_to_wire(mv)));
        }
        self.table.update(state, side);
        let in_known_words = |(result, reason)| match reason {
            Reason::Left if !player.wanted.contains(Capabilities::OPPONENT_GONE) => {
                (result, Reason::Timeout)
            }
            _ => (result, reason),
        };
        ending::of(state, side, &self.mirror)
            .map(in_known_words)
            .map(Turn::Ended)
            .into_iter()
            .collect()
    }
}
