//! Checks that a player may make a move or end a game.

use chess_core::{Color, Move, San, UciMove};

use crate::{Game, MAX_PLIES, PlayerId, Refusal, RefusalKind, Termination};

impl Game {
    /// Plays a move that is written in SAN, which need not be exact, or in UCI notation.
    pub(crate) fn play(&mut self, player: PlayerId, text: &str) -> Result<(), Refusal> {
        self.check_may_move(player).map_err(|cause| RefusalKind::Move.because(cause))?;
        self.play_text(text)
    }

    /// Like `play`, once it is known that the right side is moving.
    pub(crate) fn play_text(&mut self, text: &str) -> Result<(), Refusal> {
        let refuse = |cause| RefusalKind::Move.because(cause);
        if self.record.plies >= MAX_PLIES {
            return Err(refuse(format!("a game has at most {MAX_PLIES} plies")));
        }
        let mv = self.parse_move(text.trim()).map_err(refuse)?;
        self.push(mv);
        Ok(())
    }

    fn check_may_move(&self, player: PlayerId) -> Result<(), String> {
        self.check_not_over()?;
        self.check_is_in_game(player)?;
        let turn = self.position.turn();
        if self.computer_to_move().is_some() {
            return Err(format!("it is {turn}'s turn, and {turn} is the computer"));
        }
        let player_to_move = self.record.players.of(turn);
        if player != player_to_move {
            return Err(format!("it is {turn}'s turn, and {turn} is player {player_to_move}"));
        }
        Ok(())
    }

    fn parse_move(&self, text: &str) -> Result<Move, String> {
        if let Ok(uci) = text.parse::<UciMove>()
            && let Ok(mv) = uci.to_move(&self.position)
        {
            return Ok(mv);
        }
        let san: San = text.parse().map_err(|cause| format!("{cause}: {text:?}"))?;
        san.to_move(&self.position).map_err(|cause| cause.to_string())
    }

    /// Ends the game by a resignation or a claimed draw.
    pub(crate) fn end(
        &mut self,
        player: PlayerId,
        termination: Termination,
    ) -> Result<(), Refusal> {
        let (Termination::TakenDraw(side) | Termination::Resignation(side)) = termination else {
            let cause = format!("only the board decides on {termination}");
            return Err(RefusalKind::Involuntary.because(cause));
        };
        self.check_is_in_game(player).map_err(|cause| RefusalKind::Player.because(cause))?;
        self.check_not_over().map_err(|cause| RefusalKind::Termination.because(cause))?;
        let owner = self.record.players.of(side);
        if owner != player {
            return Err(RefusalKind::OtherPlayer.because(format_args!("{side} is player {owner}")));
        }
        if matches!(termination, Termination::TakenDraw(_)) {
            self.check_may_claim_draw(side)?;
        }
        self.record.termination = termination;
        Ok(())
    }

    pub(crate) fn may_draw(&self) -> bool {
        self.position.is_fifty_moves() || self.is_threefold_repetition()
    }

    fn check_may_claim_draw(&self, side: Color) -> Result<(), Refusal> {
        if !self.may_draw() {
            let cause = "it takes fifty moves or a threefold repetition";
            return Err(RefusalKind::NoDraws.because(cause));
        }
        let turn = self.position.turn();
        if turn != side {
            return Err(RefusalKind::DrawOutOfTurn.because(format_args!("it is {turn}'s turn")));
        }
        Ok(())
    }

    fn check_not_over(&self) -> Result<(), String> {
        match self.record.termination {
            Termination::AvailableMove => Ok(()),
            termination => Err(format!("the game is over, by {termination}")),
        }
    }

    fn check_is_in_game(&self, player: PlayerId) -> Result<(), String> {
        let players = self.record.players;
        if player == players.white || player == players.black {
            Ok(())
        } else {
            Err(format!("player {player} is not in this game"))
        }
    }
}
