//! The options and position of one session, and the filter on its commands.

use chess_core::{CastlingNotation, Outcome, UciMove, Variant, VariantPosition};

use crate::{Command, Go, Info, Output, Policy, Refusal, Score, Setting, Text, words::word};

/// What a session has set. None of it reaches the engine before `isready` or `go`.
#[derive(Clone, Debug)]
pub(super) struct SessionState {
    /// Every offered option.
    options: Vec<Setting>,
    /// After a refused variant or position, `go` is refused too. A search of the previous position
    /// would give lines that do not fit the client's board.
    variant: Result<Variant, Refusal>,
    position: Result<UncheckedPosition, Refusal>,
    wants_new_game: bool,
}

/// The arguments of `position`, as the client sent them.
#[derive(Clone, Debug, Default)]
struct UncheckedPosition {
    fen: Option<Text>,
    moves: Vec<UciMove>,
}

/// A legal game that the engine can handle.
struct CheckedGame {
    start: VariantPosition,
    /// In the castling notation that the engine is set to.
    moves: Vec<UciMove>,
    end: VariantPosition,
}

/// What the engine must be told before it answers a session.
#[derive(Clone, Debug)]
pub(super) struct Setup {
    pub(super) options: Vec<Setting>,
    pub(super) new_game: bool,
}

/// The work that a client's command causes. It may have to wait in the arbiter's queue.
#[derive(Debug)]
pub(super) enum Step {
    /// Lines that need no engine.
    Reply(Vec<Output>),
    /// Such lines in answer to `go`. They must come after the `bestmove` of the previous `go`.
    ReplyToGo(Vec<Output>),
    /// Only stops another client's search.
    TakeOver,
    IsReady(Setup),
    Search {
        setup: Setup,
        position: Box<Command>,
        go: Box<Go>,
        /// Whether the client sent `stop` while this step waited.
        is_stopped: bool,
    },
}

impl Step {
    /// Whether the running search must end before this step is done.
    pub(super) fn must_wait_for_search(&self, is_own_search: bool) -> bool {
        match self {
            Step::Reply(_) => false,
            Step::ReplyToGo(_) => is_own_search,
            Step::TakeOver | Step::IsReady(_) => !is_own_search,
            Step::Search { .. } => true,
        }
    }
}

pub(super) const NO_MOVE: Output = Output::BestMove { best: None, ponder: None };

impl SessionState {
    pub(super) fn new(policy: &Policy) -> SessionState {
        SessionState {
            options: policy.defaults(),
            variant: Ok(Variant::Standard),
            position: Ok(UncheckedPosition::default()),
            wants_new_game: false,
        }
    }

    /// Call this for every command except `stop` and `ponderhit`.
    pub(super) fn handle_command(&mut self, policy: &Policy, command: Command) -> Vec<Step> {
        let step = match command {
            Command::Uci => return vec![Step::TakeOver, Step::Reply(policy.reply_to_uci())],
            Command::IsReady => Step::IsReady(self.take_setup()),
            Command::UciNewGame => {
                self.wants_new_game = true;
                Step::TakeOver
            }
            Command::SetOption(setting) => match self.set_option(policy, setting) {
                Ok(()) => Step::TakeOver,
                Err(refusal) => refused_command(refusal),
            },
            Command::Position { fen, moves } => {
                self.position = Ok(UncheckedPosition { fen, moves });
                match self.check_game(policy) {
                    Ok(_) => Step::TakeOver,
                    Err(refusal) => refused_command(refusal),
                }
            }
            Command::Go(go) => self.search(policy, go).unwrap_or_else(refused_go),
            _ => refused_command(Refusal::Command),
        };
        vec![step]
    }

    /// Refuses a line that is not a command. If its first word is `go` or `position`, it has the
    /// same effect as a refused command of that name.
    pub(super) fn refuse_line(&mut self, line: &str, refusal: Refusal) -> Step {
        match word(line) {
            Ok((_, "go")) => return refused_go(refusal),
            Ok((_, "position")) => self.position = Err(refusal.clone()),
            _ => {}
        }
        refused_command(refusal)
    }

    fn set_option(&mut self, policy: &Policy, setting: Setting) -> Result<(), Refusal> {
        let allowed = if setting.is_for("UCI_Variant") {
            let name = setting.value.unwrap_or_default();
            self.variant = match name.parse() {
                Ok(variant) if policy.engine().plays(variant) => Ok(variant),
                _ => Err(Refusal::Variant(name)),
            };
            // An engine without the option always plays chess, so there is nothing to set.
            let Some(name_in_engine) = policy.engine().variant_name(self.variant.clone()?) else {
                return Ok(());
            };
            policy.check_setting(&Setting::new("UCI_Variant", name_in_engine))?
        } else {
            policy.check_setting(&setting)?
        };
        if let Some(option) = self.options.iter_mut().find(|option| option.name == allowed.name) {
            *option = allowed;
        }
        Ok(())
    }

    fn take_setup(&mut self) -> Setup {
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

    /// This is called for `position` and again for `go`, because the variant and the notation may
    /// change between them.
    fn check_game(&self, policy: &Policy) -> Result<CheckedGame, Refusal> {
        let variant = self.variant.clone()?;
        let unchecked = self.position.as_ref().map_err(Refusal::clone)?;
        let start = match &unchecked.fen {
            Some(fen) => VariantPosition::from_fen(variant, fen)?,
            None => VariantPosition::start(variant).map_err(chess_core::FenError::from)?,
        };
        policy.engine().check(&start)?;
        let notation = self.notation();
        let mut end = start.clone();
        let mut moves = Vec::new();
        for &mv in &unchecked.moves {
            moves.push(play_and_convert(&mut end, mv, notation)?);
        }
        Ok(CheckedGame { start, moves, end })
    }

    fn search(&mut self, policy: &Policy, go: Go) -> Result<Step, Refusal> {
        let CheckedGame { start, moves, end } = self.check_game(policy)?;
        let notation = self.notation();
        if start.has_chess960_castling() && notation == CastlingNotation::KingTwoSquares {
            return Err(Refusal::NeedsChess960);
        }
        if !end.has_legal_moves() {
            // Some engines crash on a finished game, so give Stockfish's answer without asking.
            let is_draw = end.outcome() == Some(Outcome::Draw);
            let score = Some(if is_draw { Score::Centipawns(0) } else { Score::Mate(0) });
            let info = Info { depth: Some(0), score, ..Info::default() };
            return Ok(Step::ReplyToGo(vec![Output::Info(Box::new(info)), NO_MOVE]));
        }
        let mut go = go.within_engine_range();
        for mv in &mut go.searchmoves {
            *mv = play_and_convert(&mut end.clone(), *mv, notation)?;
        }
        let position = Command::Position { fen: Some(crate::fen::for_engine(&start)), moves };
        Ok(Step::Search {
            setup: self.take_setup(),
            position: position.into(),
            go: go.into(),
            is_stopped: false,
        })
    }
}

/// Plays a move, and returns it in `notation`.
fn play_and_convert(
    position: &mut VariantPosition,
    mv: UciMove,
    notation: CastlingNotation,
) -> Result<UciMove, Refusal> {
    let played = position.play_uci(mv).map_err(|_| Refusal::Move(mv))?;
    Ok(played.to_uci(notation))
}

fn refused_command(refusal: Refusal) -> Step {
    Step::Reply(vec![refusal.to_output()])
}

/// The client waits for a `bestmove` even if its `go` is refused.
fn refused_go(refusal: Refusal) -> Step {
    Step::ReplyToGo(vec![refusal.to_output(), NO_MOVE])
}
