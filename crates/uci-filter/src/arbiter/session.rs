//! One client's view of the engine, and the filter on what it says.

use chess_core::{CastlingNotation, Outcome, UciMove, Variant, VariantPosition};

use crate::{Command, Go, Info, Output, Policy, Refusal, Score, Setting, Text, words::word};

/// What a session has set. None of it reaches the engine before `isready` or `go`.
#[derive(Clone, Debug)]
pub(super) struct View {
    /// Every offered option.
    options: Vec<Setting>,
    /// After a refused variant or position, `go` is refused too: the board has moved on, and
    /// lines for what came before would mislead.
    variant: Result<Variant, Refusal>,
    position: Result<(Option<Text>, Vec<UciMove>), Refusal>,
    wants_new_game: bool,
}

/// What the engine must be told before it answers a session.
#[derive(Clone, Debug)]
pub(super) struct Setup {
    pub(super) options: Vec<Setting>,
    pub(super) new_game: bool,
}

/// What becomes of a command.
#[derive(Debug)]
pub(super) enum Step {
    /// Lines that need no engine.
    Reply(Vec<Output>),
    /// The same for a `go`, which must not overtake the session's search before it.
    ReplyToGo(Vec<Output>),
    /// Take the engine over, and no more.
    Claim,
    IsReady(Setup),
    Search {
        setup: Setup,
        position: Box<Command>,
        go: Box<Go>,
        is_stopped: bool,
    },
}

pub(super) const NO_MOVE: Output = Output::BestMove { best: None, ponder: None };

impl View {
    pub(super) fn new(policy: &Policy) -> View {
        let (variant, position) = (Ok(Variant::Standard), Ok((None, Vec::new())));
        View { options: policy.defaults(), variant, position, wants_new_game: false }
    }

    /// For any command but `stop` and `ponderhit`.
    pub(super) fn take(&mut self, policy: &Policy, command: Command) -> Vec<Step> {
        let accepted = match command {
            Command::Uci => return vec![Step::Claim, Step::Reply(policy.greeting())],
            Command::IsReady => Ok(Step::IsReady(self.setup())),
            Command::UciNewGame => {
                self.wants_new_game = true;
                Ok(Step::Claim)
            }
            Command::SetOption(setting) => self.set(policy, setting).map(|()| Step::Claim),
            Command::Position { fen, moves } => {
                self.position = Ok((fen, moves));
                self.replay(policy).map(|_| Step::Claim)
            }
            Command::Go(go) => Ok(self.search(policy, go).unwrap_or_else(refused_go)),
            _ => Err(Refusal::Command),
        };
        vec![accepted.unwrap_or_else(|refusal| Step::Reply(vec![refusal.to_output()]))]
    }

    /// For a line that is no command, though its first word may show what was meant.
    pub(super) fn refuse(&mut self, line: &str, refusal: Refusal) -> Step {
        match word(line).ok().map(|(_, first)| first) {
            Some("go") => return refused_go(refusal),
            Some("position") => self.position = Err(refusal.clone()),
            _ => {}
        }
        Step::Reply(vec![refusal.to_output()])
    }

    fn set(&mut self, policy: &Policy, setting: Setting) -> Result<(), Refusal> {
        let admitted = if setting.is_for("UCI_Variant") {
            let name = setting.value.unwrap_or_default();
            let variant = name.parse().ok().filter(|&variant| policy.engine().plays(variant));
            self.variant = variant.ok_or(Refusal::Variant(name));
            // An engine without the option plays chess, and needs no telling.
            let Some(own_name) = policy.engine().variant_name(self.variant.clone()?) else {
                return Ok(());
            };
            policy.admit(&Setting::new("UCI_Variant", own_name))?
        } else {
            policy.admit(&setting)?
        };
        let slot = self.options.iter_mut().find(|option| option.name == admitted.name);
        slot.into_iter().for_each(|slot| slot.clone_from(&admitted));
        Ok(())
    }

    fn setup(&mut self) -> Setup {
        Setup { options: self.options.clone(), new_game: std::mem::take(&mut self.wants_new_game) }
    }

    fn notation(&self) -> CastlingNotation {
        let is_on = |option: &Setting| {
            option.is_for("UCI_Chess960") && option.value.as_deref() == Some("true")
        };
        if self.options.iter().any(is_on) {
            CastlingNotation::KingTakesRook
        } else {
            CastlingNotation::KingTwoSquares
        }
    }

    /// The start, the moves as the engine must get them, and the position after them. It is done
    /// again for `go`, because the variant and the notation may have changed since `position`.
    fn replay(
        &self,
        policy: &Policy,
    ) -> Result<(VariantPosition, Vec<UciMove>, VariantPosition), Refusal> {
        let variant = self.variant.clone()?;
        let (fen, moves) = self.position.as_ref().map_err(Refusal::clone)?;
        let start = match fen {
            Some(fen) => VariantPosition::from_fen(variant, fen)?,
            None => VariantPosition::start(variant).map_err(chess_core::FenError::from)?,
        };
        policy.engine().check(&start)?;
        let (mut position, notation) = (start.clone(), self.notation());
        let moves = moves.iter().map(|&mv| respell(&mut position, mv, notation));
        Ok((start, moves.collect::<Result<_, _>>()?, position))
    }

    fn search(&mut self, policy: &Policy, go: Go) -> Result<Step, Refusal> {
        let (start, moves, position) = self.replay(policy)?;
        let notation = self.notation();
        if start.has_chess960_castling() && notation == CastlingNotation::KingTwoSquares {
            return Err(Refusal::NeedsChess960);
        }
        if !position.has_legal_moves() {
            // What Stockfish would say. Not every engine survives being asked.
            let is_draw = position.outcome() == Some(Outcome::Draw);
            let score = Some(if is_draw { Score::Centipawns(0) } else { Score::Mate(0) });
            let info = Info { depth: Some(0), score, ..Info::default() };
            return Ok(Step::ReplyToGo(vec![Output::Info(Box::new(info)), NO_MOVE]));
        }
        let mut go = go.within_engine_range();
        for mv in &mut go.searchmoves {
            *mv = respell(&mut position.clone(), *mv, notation)?;
        }
        let position = Command::Position { fen: Some(crate::fen::for_engine(&start)), moves };
        Ok(Step::Search {
            setup: self.setup(),
            position: position.into(),
            go: go.into(),
            is_stopped: false,
        })
    }
}

fn respell(
    position: &mut VariantPosition,
    mv: UciMove,
    notation: CastlingNotation,
) -> Result<UciMove, Refusal> {
    position.play_uci(mv).map(|played| played.to_uci(notation)).map_err(|_| Refusal::Move(mv))
}

fn refused_go(refusal: Refusal) -> Step {
    Step::ReplyToGo(vec![refusal.to_output(), NO_MOVE])
}
