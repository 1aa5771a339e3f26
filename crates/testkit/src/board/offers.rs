//! Draw offers and takebacks. Lichess ignores those that it does not allow, without an error.

use shakmaty::{Color, Position};

use super::Game;

/// After an offer, a player cannot offer another draw for this many plies.
const PLIES_WITHOUT_DRAW_OFFER: usize = 20;

impl Game {
    /// Makes `side` offer a draw, or accept the other side's offer.
    pub fn offer_draw(&mut self, side: Color) {
        let ply = self.moves.len();
        let has_offered_recently =
            self.last_draw_offer[side].is_some_and(|last| ply <= last + PLIES_WITHOUT_DRAW_OFFER);
        if self.offers_draw[!side] {
            self.end("draw", None);
        } else if ply >= 2
            && self.level.is_none()
            && !self.offers_draw[side]
            && !has_offered_recently
        {
            self.offers_draw[side] = true;
            self.last_draw_offer[side] = Some(ply);
            self.send_chat("lichess", side.fold_wb("White offers draw", "Black offers draw"));
            self.send_state();
        }
    }

    /// Makes `side` decline the other side's offer. Only a chat line announces that.
    pub fn decline_draw(&mut self, side: Color) {
        if self.offers_draw[!side] {
            self.offers_draw[!side] = false;
            self.send_chat("lichess", side.fold_wb("White declines draw", "Black declines draw"));
        }
    }

    /// Makes `side` ask for a takeback, or accept the other side's request.
    pub fn offer_takeback(&mut self, side: Color) {
        if self.forbids_takebacks {
            return;
        }
        if self.offers_takeback[!side] {
            self.take_back_last_move_of(!side);
        } else if self.level.is_some() {
            self.take_back_last_move_of(side);
        } else if self.moves.len() >= 2 && !self.offers_takeback[side] {
            self.offers_takeback[side] = true;
            self.send_unstored_chat("lichess", "Takeback sent");
            self.send_state();
        }
    }

    /// Makes `side` withdraw its own request for a takeback, or decline the other side's.
    pub fn decline_takeback(&mut self, side: Color) {
        for (asker, notice) in [(side, "Takeback cancelled"), (!side, "Takeback declined")] {
            if self.offers_takeback[asker] {
                self.offers_takeback[asker] = false;
                self.send_unstored_chat("lichess", notice);
                self.send_state();
            }
        }
    }

    /// Call this after sending the state with the move, which thus still carries the offers.
    pub(super) fn decline_by_moving(&mut self, mover: Color) {
        self.decline_draw(mover);
        if self.offers_takeback[!mover] {
            self.decline_takeback(mover);
        }
    }

    /// Takes back the last move of `side`, and the answer to it if there is one.
    fn take_back_last_move_of(&mut self, side: Color) {
        let plies = if self.position.turn() == side { 2 } else { 1 };
        if plies <= self.moves.len() {
            self.take_back(plies);
        }
    }
}
