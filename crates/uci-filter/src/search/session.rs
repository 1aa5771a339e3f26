//! Turning requests into the commands that one engine needs.

use chess_core::{CastlingNotation, Variant};

use super::{EngineRequest, Goal, Search, SearchRequest};
use crate::{Command, EngineProfile, Setting, Unplayable, fen};

/// One engine process: its profile, and the options that have been set in it.
///
/// ```
/// use chess_core::{History, Position};
/// use uci_filter::{EngineProfile, Go, Goal, Output, SearchRequest, Session};
///
/// let game = History::new(Position::default().into());
/// let request = SearchRequest::new(game.into(), 0, Goal::BestLine, Go::nodes(1000));
/// let (commands, mut search) = Session::new(EngineProfile::default()).begin(&request)?;
/// assert_eq!(commands[1].to_string(), "go nodes 1000");
///
/// search.handle(Output::parse("info depth 9 score cp 31 pv g1f3 d7d5"))?;
/// let result = search.handle(Output::parse("bestmove g1f3"))?.ok_or("not finished")?;
/// assert_eq!(result.best_move.san().to_string(), "Nf3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Session {
    profile: EngineProfile,
    /// Kept so that no option is set twice. That can be slow: `UCI_Variant` rebuilds tables.
    current: Vec<Setting>,
}

impl Session {
    /// A session with an engine that has just answered `uci`.
    pub fn new(profile: EngineProfile) -> Session {
        Session { profile, current: Vec::new() }
    }

    /// The engine's reply to `uci`.
    pub fn profile(&self) -> &EngineProfile {
        &self.profile
    }

    /// The command for a setting, unless the engine lacks the option or has that value already.
    pub fn set(&mut self, setting: Setting) -> Option<Command> {
        let setting = Setting { name: self.profile.option(&setting.name)?.name.clone(), ..setting };
        if self.current.contains(&setting) {
            return None;
        }
        self.current.retain(|earlier| earlier.name != setting.name);
        self.current.push(setting.clone());
        Some(Command::SetOption(setting))
    }

    /// The commands that start a search, and the [`Search`] that takes the engine's reply.
    pub fn begin(&mut self, request: &SearchRequest) -> Result<(Vec<Command>, Search), Unplayable> {
        let game = &request.game;
        self.profile.check(game.start())?;
        let position =
            game.positions().nth(request.ply).ok_or(Unplayable::NoSuchPly(request.ply))?;
        if !position.has_legal_moves() {
            return Err(Unplayable::NoMoves);
        }

        let mut commands = self.set_options(position.variant(), request.goal);
        if request.clear_hash {
            commands.push(Command::UciNewGame);
        }
        // An engine silently drops castling in the notation that it is not set to.
        let notation = if self.profile.plays(Variant::Chess960) {
            CastlingNotation::KingTakesRook
        } else {
            CastlingNotation::KingTwoSquares
        };
        let mut limits = request.limits.clone().within_engine_range();
        limits.searchmoves = (limits.searchmoves.iter())
            .filter_map(|&mv| Some(position.clone().play_uci(mv).ok()?.to_uci(notation)))
            .collect();
        let engine_request = EngineRequest {
            fen: fen::for_engine(game.start()),
            moves: game.moves()[..request.ply].iter().map(|mv| mv.to_uci(notation)).collect(),
            notation,
            limits,
        };
        commands.extend(engine_request.commands());
        Ok((commands, Search::new(position.clone(), request.goal, engine_request)))
    }

    fn set_options(&mut self, variant: Variant, goal: Goal) -> Vec<Command> {
        // This is clamped to the engine's highest level.
        const FULL_STRENGTH: i64 = i64::MAX;
        let (lines, skill) = match goal {
            Goal::BestLine => (1, FULL_STRENGTH),
            Goal::Lines(lines) => (lines.get().into(), FULL_STRENGTH),
            Goal::Move(skill) => (1, skill.0.into()),
        };
        let is_analysis = !matches!(goal, Goal::Move(_));
        let mut settings = Vec::new();
        if let Some(name) = self.profile.variant_name(variant) {
            settings.push(Setting::new("UCI_Variant", name));
        }
        settings.push(Setting::new("UCI_Chess960", true));
        settings.push(Setting::new("UCI_AnalyseMode", is_analysis));
        if is_analysis {
            // A move from a book comes without a score, or with a false one.
            settings.push(Setting::new("OwnBook", false));
        }
        for (name, value) in [("MultiPV", lines), ("Skill Level", skill)] {
            if let Some(range) = self.profile.range(name) {
                settings.push(Setting::new(name, value.min(*range.end()).max(*range.start())));
            }
        }
        settings.into_iter().filter_map(|setting| self.set(setting)).collect()
    }
}
