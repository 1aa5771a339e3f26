//! The errors with which the server refuses a request.

use std::fmt::Display;

use crate::GameId;

/// Why a request was refused. The message is the original server's text, and then the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}: {cause}")]
pub struct Refusal {
    kind: RefusalKind,
    cause: String,
}

impl Refusal {
    /// The refusal of a request that names a game which does not exist.
    pub fn no_game(id: GameId) -> Refusal {
        RefusalKind::NoGame.because(format_args!("none has the id {id}"))
    }

    /// Names the game, for a request about many.
    #[must_use]
    pub fn in_game(self, id: GameId) -> Refusal {
        self.kind.because(format_args!("game {id}: {}", self.cause))
    }

    /// The kind of error, which gives the first words of the message.
    pub fn kind(&self) -> RefusalKind {
        self.kind
    }
}

/// The kind of a [`Refusal`]. It displays as the original server's text for that error. The last
/// five kinds do not exist in the original server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RefusalKind {
    /// The body is not JSON in UTF-8.
    #[error("couldn't parse json")]
    Json,
    /// The body is not a JSON object with a `kind`.
    #[error("no kind in request")]
    NoKind,
    /// The `kind` is not the name of a request.
    #[error("unknown kind")]
    UnknownKind,
    /// This field is missing, or has the wrong type.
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
    /// Neither the fifty-move rule nor a threefold repetition allows a draw.
    #[error("no draws available")]
    NoDraws,
    /// A draw could be claimed, but only by the side to move.
    #[error("player can only take draw on their move")]
    DrawOutOfTurn,
    /// The termination names the opponent's side.
    #[error("cannot end game for other player")]
    OtherPlayer,
    /// The termination is neither a resignation nor a draw, so a player cannot choose it.
    #[error("provided termination cannot be voluntary")]
    Involuntary,
    /// The `ply` is after the last move of the game.
    #[error("invalid ply")]
    Ply,
    /// The frame's length is out of range.
    #[error("invalid message length")]
    Length,
    /// Only a part of the frame arrived.
    #[error("incomplete request")]
    Incomplete,
    /// The store has failed, or holds a damaged game.
    #[error("storage failure")]
    Storage,
    /// Nobody has that name, or it cannot be given to the person.
    #[error("invalid name")]
    Name,
}

/// A cause may quote the request. This limit keeps the reply short enough for the original client.
const MAX_CAUSE_CHARS: usize = 300;

impl RefusalKind {
    /// Makes a refusal of this kind. A cause of more than 300 characters is shortened.
    pub fn because(self, cause: impl Display) -> Refusal {
        let mut cause = cause.to_string();
        if let Some((end, _)) = cause.char_indices().nth(MAX_CAUSE_CHARS) {
            cause.replace_range(end.., "...");
        }
        Refusal { kind: self, cause }
    }
}
