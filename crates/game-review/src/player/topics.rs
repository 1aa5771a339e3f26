//! The kinds of mistakes that a review counts, and their words.

use super::{
    PlayedGame,
    fault::{Fault, Themes},
    played_game::Who,
};
use crate::Theme;

/// In points of the chance to win. A reply that loses less has not let a blunder pass.
const MIN_RETURN: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Topic {
    Allowed(Theme),
    Missed(Theme),
    /// The move gives back at least half of what the other side's punishable blunder had lost.
    Unpunished,
}

/// A theme's labels where it is allowed and where it is missed, and what helps against both. A
/// label is empty where the theme does not occur.
const WORDS: [(Theme, &str, &str, &str); 16] = [
    (
        Theme::Mate,
        "Mates allowed",
        "Mates missed",
        "Look at every check, for both sides, before you move.",
    ),
    (
        Theme::BackRankMate,
        "Back-rank mates allowed",
        "Back-rank mates missed",
        "Notice when a king has no way off its first rank.",
    ),
    (
        Theme::HangingPiece,
        "Pieces left hanging",
        "Free pieces missed",
        "Before each move, ask which pieces have no defender.",
    ),
    (
        Theme::Fork,
        "Forks allowed",
        "Forks missed",
        "Look for a square from which one piece attacks two, above all with check.",
    ),
    (
        Theme::Pin,
        "Pins allowed",
        "Pins missed",
        "A piece in front of its king cannot flee, and defends nothing.",
    ),
    (
        Theme::Skewer,
        "Skewers allowed",
        "Skewers missed",
        "Notice when a king or queen shares a line with another piece.",
    ),
    (
        Theme::DiscoveredAttack,
        "Discovered attacks allowed",
        "Discovered attacks missed",
        "Look at what a piece uncovers when it moves away.",
    ),
    (
        Theme::TrappedPiece,
        "Pieces trapped",
        "Chances to trap a piece missed",
        "Count the safe squares of a piece that has gone far forward.",
    ),
    (
        Theme::Deflection,
        "Deflections allowed",
        "Deflections missed",
        "Ask whether a check or a capture can draw a defender away.",
    ),
    (
        Theme::CapturingDefender,
        "Defenders lost",
        "Chances to take a defender missed",
        "A piece is safe only while its defender cannot be taken.",
    ),
    (
        Theme::Promotion,
        "Promotions allowed",
        "Promotions missed",
        "Count the moves of a passed pawn, and of what must stop it.",
    ),
    (
        Theme::IgnoredThreat,
        "Threats ignored",
        "",
        "After each move of your opponent, ask what it threatens.",
    ),
    (
        Theme::BadExchange,
        "Bad exchanges",
        "",
        "Before you capture, count the attackers and the defenders.",
    ),
    (
        Theme::Stalemate,
        "Stalemates allowed",
        "Stalemates missed",
        "When a king is nearly alone, check whether it has a move.",
    ),
    (
        Theme::Repetition,
        "Repetitions allowed",
        "Draws by repetition missed",
        "Look for endless checks when one side is well ahead.",
    ),
    (Theme::WonEnding, "", "Won endings let go", "Take your time when you are ahead in an ending."),
];
const UNPUNISHED_WORDS: (&str, &str) = (
    "Blunders left unpunished",
    "After each move of your opponent, ask what it has left undefended.",
);

impl Topic {
    /// Each with its label and its advice.
    pub(super) fn all() -> Vec<(Topic, &'static str, &'static str)> {
        let mut all = Vec::new();
        for (theme, allowed, missed, advice) in WORDS {
            all.push((Topic::Allowed(theme), allowed, advice));
            all.push((Topic::Missed(theme), missed, advice));
        }
        all.push((Topic::Unpunished, UNPUNISHED_WORDS.0, UNPUNISHED_WORDS.1));
        all.retain(|(_, label, _)| !label.is_empty());
        all
    }

    /// One side's mistakes of this kind.
    pub(super) fn faults(self, game: &PlayedGame, who: Who) -> impl Iterator<Item = &Fault> {
        game.faults(who).into_iter().flatten().filter(move |fault| self.has(game, who, fault))
    }

    /// How often the other side has offered a chance of this kind, and `who` has not missed it.
    pub(super) fn chances_taken(self, game: &PlayedGame, who: Who) -> usize {
        let is_taken = |offer: &&Fault| {
            let is_chance = match self {
                Topic::Allowed(_) => false,
                Topic::Missed(theme) => offer.allows.contains(theme),
                Topic::Unpunished => offer.is_punishable,
            };
            let reply = || game.fault_at(who, offer.ply.saturating_add(1));
            is_chance && offer.is_answered && !reply().is_some_and(|own| self.has(game, who, own))
        };
        game.faults(who.other()).into_iter().flatten().filter(is_taken).count()
    }

    /// Whether the reason of such a mistake speaks of this very kind.
    pub(super) fn is_named_by(self, fault: &Fault) -> bool {
        let leads = |theme, themes: Themes| {
            themes.first() == Some(theme)
                || matches!(theme, Theme::BackRankMate | Theme::IgnoredThreat)
        };
        match self {
            Topic::Allowed(theme) => fault.is_about_reply && leads(theme, fault.allows),
            Topic::Missed(theme) => !fault.is_about_reply && leads(theme, fault.misses),
            Topic::Unpunished => !fault.is_about_reply && !fault.misses.is_empty(),
        }
    }

    fn has(self, game: &PlayedGame, who: Who, fault: &Fault) -> bool {
        match self {
            Topic::Allowed(theme) => fault.allows.contains(theme),
            Topic::Missed(theme) => fault.misses.contains(theme),
            Topic::Unpunished => {
                let offer = game.fault_at(who.other(), fault.ply.saturating_sub(1));
                offer.is_some_and(|offer| {
                    offer.is_punishable && fault.loss() >= MIN_RETURN.max(offer.loss() / 2.0)
                })
            }
        }
    }
}
