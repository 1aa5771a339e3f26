//! Draw offers and takeback requests.
//!
//! A console with the matching capability is told of each change. For a console without it, the
//! gateway declines takebacks. Lichess answers 200 to an offer that it ignores, and sends no state
//! when a draw is declined, so the gateway must work out both.

use std::time::{Duration, Instant};

use chess_core::Color;
use lch_wire::{Capabilities, GatewayError, GatewayMessage, Offers};
use lichess_proto::board::{GameAction, GameState};

use super::{
    GameContext, StartedGame,
    board::StateSource,
    progress::{FIRST_MOVES_PLIES, Progress},
};
use crate::context::Requester;

/// After a draw offer, Lichess ignores the same player's offers for this many plies.
const PLIES_WITHOUT_DRAW_OFFER: usize = 20;
/// If no state shows an offer this long after its reply, Lichess has ignored it.
const CONFIRMATION_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Draw,
    Takeback,
}

/// What a console means by a draw or takeback message.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Intent {
    Offer,
    Accept,
    Decline,
}

/// A draw or takeback action, with the meaning that it had when the console sent it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct OfferAction {
    kind: Kind,
    intent: Intent,
}

/// An offer that the gateway has sent, and that no state has shown yet.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Unconfirmed {
    AwaitingReply,
    AwaitingStateUntil(Instant),
}

/// The offers of one kind.
#[derive(Debug, Default)]
struct OfferState {
    at_lichess: Offers,
    sent_to_console: Offers,
    unconfirmed: Option<Unconfirmed>,
}

impl OfferState {
    fn update(&mut self, mut stated: Offers, side: Color, progress: Progress) {
        // A move declines the other side's offer, but that move's state still carries it.
        if progress.source == StateSource::Update {
            if self.at_lichess.own && progress.has_move_by(!side) {
                stated.own = false;
            }
            if self.at_lichess.opponent && progress.has_move_by(side) {
                stated.opponent = false;
            }
        }
        self.at_lichess = stated;
        if stated.own {
            self.unconfirmed = None;
        }
    }

    fn send_changes(
        &mut self,
        context: &mut GameContext<'_>,
        message: fn(Offers) -> GatewayMessage,
    ) {
        if self.sent_to_console != self.at_lichess {
            self.sent_to_console = self.at_lichess;
            context.send(message(self.at_lichess));
        }
        if let Some(Unconfirmed::AwaitingStateUntil(due)) = self.unconfirmed
            && due <= context.requester.now()
        {
            self.unconfirmed = None;
            context.send(GatewayError::OfferIgnored);
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct OfferTracker {
    draw: OfferState,
    takeback: OfferState,
    /// The ply of the player's last draw offer, or the earliest ply that it can have had.
    last_draw_offer_ply: Option<usize>,
    /// Whether the gateway has declined the opponent's current takeback request.
    has_declined_takeback: bool,
}

impl OfferTracker {
    fn state_of(&mut self, kind: Kind) -> &mut OfferState {
        match kind {
            Kind::Draw => &mut self.draw,
            Kind::Takeback => &mut self.takeback,
        }
    }

    pub(super) fn update(&mut self, state: &GameState, side: Color, progress: Progress) {
        let offers = |white, black| Offers {
            own: side.pick(white, black),
            opponent: side.pick(black, white),
        };
        let was_offering_draw = self.draw.at_lichess.own;
        self.draw.update(offers(state.wdraw, state.bdraw), side, progress);
        self.takeback.update(offers(state.wtakeback, state.btakeback), side, progress);

        if self.draw.at_lichess.own && !was_offering_draw {
            self.last_draw_offer_ply = Some(match progress.source {
                StateSource::Update => progress.plies_before.min(progress.plies),
                // The player may have moved since, but the opponent has not.
                StateSource::NewStream => progress.plies.saturating_sub(1),
            });
        }
        if progress.is_takeback() {
            // The computer grants a takeback without a state that shows the request.
            self.takeback.unconfirmed = None;
            // Lichess may forget an offer whose ply was taken back.
            self.last_draw_offer_ply = self.last_draw_offer_ply.filter(|&ply| ply < progress.plies);
        }
        if !self.takeback.at_lichess.opponent {
            self.has_declined_takeback = false;
        }
    }

    /// Call this with each line that the server itself writes on the stream, never with old ones.
    pub(super) fn handle_notice(&mut self, side: Color, text: &str) {
        let decliner = match text {
            "White declines draw" => Color::White,
            "Black declines draw" => Color::Black,
            "Draw offer cancelled" => return self.draw.at_lichess = Offers::default(),
            _ => return,
        };
        if decliner == side {
            self.draw.at_lichess.opponent = false;
        } else {
            self.draw.at_lichess.own = false;
        }
    }

    /// An offer may be made and declined while the stream is down, so no state need show it.
    pub(super) fn handle_stream_end(&mut self) {
        self.draw.unconfirmed = None;
        self.takeback.unconfirmed = None;
    }

    /// Call this after sending `GAME_START`, which makes the console forget all offers.
    pub(super) fn reset_console(&mut self) {
        self.draw.sent_to_console = Offers::default();
        self.takeback.sent_to_console = Offers::default();
    }

    /// Sends the console each change for which it has the capability.
    pub(super) fn send_changes(&mut self, context: &mut GameContext<'_>) {
        if context.console_has(Capabilities::DRAWS) {
            self.draw.send_changes(context, GatewayMessage::DrawOffers);
        }
        if context.console_has(Capabilities::TAKEBACKS) {
            self.takeback.send_changes(context, GatewayMessage::TakebackOffers);
        }
    }

    /// Whether the gateway should now decline a takeback for the console. True once per request.
    pub(super) fn take_due_decline(&mut self, context: &GameContext<'_>) -> bool {
        let is_due = self.takeback.at_lichess.opponent
            && !self.has_declined_takeback
            && !context.console_has(Capabilities::TAKEBACKS);
        self.has_declined_takeback |= is_due;
        is_due
    }

    /// Call this when the console sends `action`. Returns `None` unless it is about an offer.
    pub(super) fn interpret(&self, action: &GameAction) -> Option<OfferAction> {
        let (kind, state, is_yes) = match *action {
            GameAction::Draw(is_yes) => (Kind::Draw, &self.draw, is_yes),
            GameAction::Takeback(is_yes) => (Kind::Takeback, &self.takeback, is_yes),
            _ => return None,
        };
        let intent = match (is_yes, state.sent_to_console.opponent) {
            (true, true) => Intent::Accept,
            (true, false) => Intent::Offer,
            (false, _) => Intent::Decline,
        };
        Some(OfferAction { kind, intent })
    }

    /// Call this just before sending `action`. After an error, do not send it: Lichess would ignore
    /// it, or take an acceptance for a new offer.
    pub(super) fn begin(
        &mut self,
        action: OfferAction,
        game: &StartedGame,
        plies: usize,
    ) -> Result<(), GatewayError> {
        let state = self.state_of(action.kind);
        if state.at_lichess.opponent {
            return Ok(());
        }
        let has_own_offer = state.at_lichess.own || state.unconfirmed.is_some();
        match action.intent {
            // Declining one's own request for a takeback withdraws it. A draw offer stays.
            Intent::Decline if has_own_offer && action.kind == Kind::Takeback => Ok(()),
            Intent::Decline | Intent::Accept => Err(GatewayError::NoOpenOffer),
            Intent::Offer if has_own_offer => Err(GatewayError::OfferAlreadyOpen),
            Intent::Offer => {
                let first_ply = self.first_ply_for_offer(action.kind, game)?;
                if plies < first_ply {
                    let wait_plies = u8::try_from(first_ply - plies).unwrap_or(u8::MAX);
                    return Err(GatewayError::OfferTooEarly { wait_plies });
                }
                self.state_of(action.kind).unconfirmed = Some(Unconfirmed::AwaitingReply);
                Ok(())
            }
        }
    }

    fn first_ply_for_offer(&self, kind: Kind, game: &StartedGame) -> Result<usize, GatewayError> {
        match (kind, self.last_draw_offer_ply) {
            (Kind::Draw, _) if game.is_against_computer => Err(GatewayError::NoDrawWithComputer),
            (Kind::Draw, Some(last)) => Ok(last + PLIES_WITHOUT_DRAW_OFFER + 1),
            // Against the computer, the player only needs a move to take back.
            (Kind::Takeback, _) if game.is_against_computer => Ok(game.side.pick(1, 2)),
            _ => Ok(FIRST_MOVES_PLIES),
        }
    }

    /// Call this when the request for `action` has ended.
    pub(super) fn handle_reply(
        &mut self,
        requester: &mut Requester<'_>,
        action: OfferAction,
        is_success: bool,
    ) {
        let state = self.state_of(action.kind);
        if state.unconfirmed == Some(Unconfirmed::AwaitingReply) {
            state.unconfirmed = if is_success {
                Some(Unconfirmed::AwaitingStateUntil(requester.set_timer(CONFIRMATION_TIMEOUT)))
            } else {
                None
            };
        }
        // An account in kid mode does not even get the chat line for this.
        if is_success && action.kind == Kind::Draw && action.intent == Intent::Decline {
            state.at_lichess.opponent = false;
        }
    }
}
