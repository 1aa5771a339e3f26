//! Why a request is not carried out.

use std::fmt::Display;

use crate::GameId;

/// An error as a reply gives it: the original server's words, and then the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}: {cause}")]
pub struct Refusal {
    kind: RefusalKind,
    cause: String,
}

impl Refusal {
    pub(crate) fn no_game(id: GameId) -> Refusal {
        RefusalKind::NoGame.because(format_args!("none has the id {id}"))
    }

    /// The kind of error, which gives the first words of the message.
    pub fn kind(&self) -> RefusalKind {
        self.kind
    }
}

/// The first words of a [`Refusal`]. The original server has none for the last four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RefusalKind {
    /// The body is not JSON in UTF-8.
    #[error("couldn't parse json")]
    Json,
    /// It is no object with a `kind`.
    #[error("no kind in request")]
    NoKind,
    /// No request has that `kind`.
    #[error("unknown kind")]
    UnknownKind,
    /// This field is absent, or of the wrong type.
    #[error("missing field {0}")]
    MissingField(&'static str),
    /// No game has that id.
    #[error("game does not exist")]
    NoGame,
    /// The move is malformed, illegal or out of turn.
    #[error("could not perform move")]
    Move,
    /// The `pgn` is not one legal game.
    #[error("could not parse PGN")]
    Pgn,
    /// The termination is unknown, or the game is over.
    #[error("invalid termination")]
    Termination,
    /// The player is not in the game.
    #[error("invalid player")]
    Player,
    /// No rule allows a draw.
    #[error("no draws available")]
    NoDraws,
    /// A draw is allowed, but not to this side.
    #[error("player can only take draw on their move")]
    DrawOutOfTurn,
    /// The termination names the opponent's side.
    #[error("cannot end game for other player")]
    OtherPlayer,
    /// Only the board can end a game so.
    #[error("provided termination cannot be voluntary")]
    Involuntary,
    /// The game has fewer moves.
    #[error("invalid ply")]
    Ply,
    /// The frame's length is out of range.
    #[error("invalid message length")]
    Length,
    /// The frame did not arrive whole.
    #[error("incomplete request")]
    Incomplete,
    /// The store has failed, or holds a damaged game.
    #[error("storage failure")]
    Storage,
}

/// A cause may quote a request, which must not make the reply too long for the original client.
const MAX_CAUSE_CHARS: usize = 300;

impl RefusalKind {
    /// A refusal of this kind. A long cause is cut short.
    pub fn because(self, cause: impl Display) -> Refusal {
        let mut cause = cause.to_string();
        if let Some((end, _)) = cause.char_indices().nth(MAX_CAUSE_CHARS) {
            cause.replace_range(end.., "...");
        }
        Refusal { kind: self, cause }
    }
}
