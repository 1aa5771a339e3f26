//! Why a client's command does not reach the engine.

use chess_core::{FenError, UciMove};

use crate::{Info, Output, ParseCommandError, Text, Unplayable};

/// A reason is longer than this only if it quotes a long text from the client.
const MAX_REASON_CHARS: usize = 200;
const REFUSAL_PREFIX: &str = "refused: ";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(transparent)]
    Syntax(#[from] ParseCommandError),
    #[error("a message holds one command, without line breaks")]
    LineBreak,
    #[error("this command is not available on a shared engine")]
    Command,
    #[error("option {0} may not be set from outside")]
    ForbiddenOption(Text),
    #[error("the engine has no option {0}")]
    UnknownOption(Text),
    #[error("that is not a value of option {0}")]
    OptionValue(Text),
    #[error("the engine does not play the variant {0}")]
    Variant(Text),
    #[error("bad position: {0}")]
    Position(#[from] FenError),
    #[error("illegal move {0}")]
    Move(UciMove),
    #[error("this position needs UCI_Chess960 set to true")]
    NeedsChess960,
    #[error(transparent)]
    Unplayable(#[from] Unplayable),
}

impl Refusal {
    pub(crate) fn to_output(&self) -> Output {
        info_string(&format!("{REFUSAL_PREFIX}{self}"))
    }
}

impl Output {
    /// The reason, if this is an [`Arbiter`](crate::arbiter::Arbiter)'s refusal of a command.
    pub fn refusal(&self) -> Option<&str> {
        let Output::Info(info) = self else { return None };
        info.string.as_ref()?.strip_prefix(REFUSAL_PREFIX)
    }
}

/// An `info string` line, cut to a limited length.
pub(crate) fn info_string(text: &str) -> Output {
    let text: String = text.chars().take(MAX_REASON_CHARS).collect();
    Output::Info(Box::new(Info { string: Some(Text::lossy(&text)), ..Info::default() }))
}
