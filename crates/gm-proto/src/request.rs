//! What clients ask for.

use crate::{
    Game, GameId, PlayerId, Players, Refusal, RefusalKind, Termination, fields::Fields,
    import::OnFault,
};

/// A full page stays within the 16 KB that the original client reads.
const MAX_PAGE: u8 = 100;

/// A request whose fields are all there and of the right type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// One for a [`Batch`](crate::Batch).
    Change(Change),
    /// `get_game`.
    GetGame {
        /// Which.
        game: GameId,
        /// After how many moves, if not the last.
        ply: Option<u32>,
    },
    /// `list_games`.
    ListGames(Listing),
}

/// A request that makes or changes a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// `new_game` or `game_from_pgn`.
    Create(Box<Game>),
    /// `move`.
    Move {
        /// The game.
        game: GameId,
        /// Who claims to be on move.
        player: PlayerId,
        /// SAN as people type it, or UCI.
        text: String,
    },
    /// `end_game`.
    End {
        /// The game.
        game: GameId,
        /// Who ends it.
        player: PlayerId,
        /// A resignation or a draw, of that player's side.
        termination: Termination,
    },
    /// What is `None` is as in the game forked.
    Fork {
        /// The game to copy.
        game: GameId,
        /// How many of its moves to keep.
        ply: Option<u32>,
        /// Who has White in the copy.
        white: Option<PlayerId>,
        /// Who has Black in the copy.
        black: Option<PlayerId>,
    },
}

/// Which games to list, in the order of their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Only those with this player, on either side.
    pub player: Option<PlayerId>,
    /// Only those with a higher id.
    pub after: Option<GameId>,
    /// From 1 to 100.
    pub limit: u8,
}

impl Default for Listing {
    /// The first full page of all games.
    fn default() -> Listing {
        Listing { player: None, after: None, limit: MAX_PAGE }
    }
}

/// A record of the original server's log.
#[derive(Clone, Debug)]
pub struct Logged {
    pub(crate) change: Result<Change, Refusal>,
    /// The original gave it an id, whether or not it can be applied here.
    pub(crate) has_made_game: bool,
}

impl Request {
    /// Reads the body of a frame.
    pub fn parse(body: &[u8]) -> Result<Request, Refusal> {
        let fields = Fields::parse(body)?;
        Ok(match fields.kind()? {
            "get_game" => Request::GetGame {
                game: GameId(fields.id("game_id")?),
                ply: fields.optional("ply", Fields::count)?,
            },
            "list_games" => Request::ListGames(Listing {
                player: fields.optional("player", Fields::id)?.map(PlayerId),
                after: fields.optional("after", Fields::id)?.map(GameId),
                limit: fields
                    .optional("limit", Fields::count)?
                    .map_or(MAX_PAGE, |limit| limit.clamp(1, MAX_PAGE.into()) as u8),
            }),
            "new_game" => Request::Change(create(
                &fields,
                fields.optional("pgn", Fields::text)?.unwrap_or_default(),
            )?),
            _ => Request::Change(change(&fields)?),
        })
    }
}

fn create(fields: &Fields, pgn: &str) -> Result<Change, Refusal> {
    let players = Players {
        white: PlayerId(fields.id("player_white")?),
        black: PlayerId(fields.id("player_black")?),
    };
    let keeps_cut = fields.optional("keep_cut", Fields::switch)? == Some(true);
    let on_fault = if keeps_cut { OnFault::KeepCut } else { OnFault::Refuse };
    Ok(Change::Create(Box::new(Game::import(players, pgn, on_fault)?)))
}

/// As in the original, `new_game` has no `pgn` here.
fn change(fields: &Fields) -> Result<Change, Refusal> {
    let (game, player) =
        (|| fields.id("game_id").map(GameId), || fields.id("player").map(PlayerId));
    let other_player = |name| fields.optional(name, Fields::id).map(|id| id.map(PlayerId));
    Ok(match fields.kind()? {
        "new_game" => create(fields, "")?,
        "game_from_pgn" => create(fields, fields.text("pgn")?)?,
        "move" => {
            Change::Move { game: game()?, player: player()?, text: fields.text("move")?.into() }
        }
        "end_game" => Change::End {
            game: game()?,
            player: player()?,
            termination: fields.text("termination")?.parse()?,
        },
        "fork_game" => Change::Fork {
            game: game()?,
            ply: fields.optional("ply", Fields::count)?,
            white: other_player("player_white")?,
            black: other_player("player_black")?,
        },
        kind => {
            return Err(RefusalKind::UnknownKind.because(format_args!(
                "expected new_game, game_from_pgn, move, end_game, get_game, list_games or fork_game, not {kind:?}"
            )));
        }
    })
}

impl Change {
    /// The stored game that it needs.
    pub fn game(&self) -> Option<GameId> {
        match *self {
            Change::Create(_) => None,
            Change::Move { game, .. } | Change::End { game, .. } | Change::Fork { game, .. } => {
                Some(game)
            }
        }
    }

    /// Whether it needs a new id.
    pub fn makes_game(&self) -> bool {
        matches!(self, Change::Create(_) | Change::Fork { .. })
    }
}

impl Logged {
    /// Reads the bytes between two zero bytes.
    pub fn parse(record: &[u8]) -> Logged {
        let fields = Fields::parse(record);
        Logged {
            has_made_game: fields
                .as_ref()
                .is_ok_and(|fields| matches!(fields.kind(), Ok("new_game" | "game_from_pgn"))),
            change: fields.and_then(|fields| change(&fields)),
        }
    }

    /// The stored game that it needs.
    pub fn game(&self) -> Option<GameId> {
        self.change.as_ref().ok()?.game()
    }
}
