//! Who may do what in a game.

use chess_core::{Move, San, UciMove};

use crate::{Game, MAX_PLIES, PlayerId, Refusal, RefusalKind, Termination};

impl Game {
    /// Makes a move given in SAN, as people type it, or in UCI notation.
    pub(crate) fn play(&mut self, player: PlayerId, text: &str) -> Result<(), Refusal> {
        let mv =
            self.judge(player, text.trim()).map_err(|cause| RefusalKind::Move.because(cause))?;
        self.push(mv);
        Ok(())
    }

    fn judge(&self, player: PlayerId, text: &str) -> Result<Move, String> {
        self.check_running()?;
        self.check_seated(player)?;
        let turn = self.position.turn();
        if self.record.players.of(turn) != player {
            return Err(format!(
                "it is {turn}'s turn, and {turn} is player {}",
                self.record.players.of(turn)
            ));
        }
        if self.record.plies >= MAX_PLIES {
            return Err(format!("a game has at most {MAX_PLIES} plies"));
        }
        if let Some(mv) =
            text.parse::<UciMove>().ok().and_then(|uci| uci.to_move(&self.position).ok())
        {
            return Ok(mv);
        }
        let san: San = text.parse().map_err(|cause| format!("{cause}: {text:?}"))?;
        san.to_move(&self.position).map_err(|cause| cause.to_string())
    }

    /// Resigns, or takes a draw.
    pub(crate) fn end(
        &mut self,
        player: PlayerId,
        termination: Termination,
    ) -> Result<(), Refusal> {
        let (Termination::TakenDraw(side) | Termination::Resignation(side)) = termination else {
            return Err(RefusalKind::Involuntary
                .because(format_args!("only the board decides on {termination}")));
        };
        self.check_seated(player).map_err(|cause| RefusalKind::Player.because(cause))?;
        self.check_running().map_err(|cause| RefusalKind::Termination.because(cause))?;
        let owner = self.record.players.of(side);
        if owner != player {
            return Err(RefusalKind::OtherPlayer.because(format_args!("{side} is player {owner}")));
        }
        if termination == Termination::TakenDraw(side) {
            if self.draws() == 0 {
                return Err(
                    RefusalKind::NoDraws.because("it takes fifty moves or a threefold repetition")
                );
            } else if self.position.turn() != side {
                return Err(
                    RefusalKind::DrawOutOfTurn.because(format_args!("it is {}'s turn", !side))
                );
            }
        }
        self.record.termination = termination;
        Ok(())
    }

    fn check_running(&self) -> Result<(), String> {
        match self.record.termination {
            Termination::AvailableMove => Ok(()),
            termination => Err(format!("the game is over, by {termination}")),
        }
    }

    fn check_seated(&self, player: PlayerId) -> Result<(), String> {
        let is_seated = [self.record.players.white, self.record.players.black].contains(&player);
        is_seated.then_some(()).ok_or_else(|| format!("player {player} is not in this game"))
    }
}
