//! Reads the requests of clients.

use std::num::NonZeroU32;

use serde_json::Value;

use crate::{
    Game, GameId, Levels, PlayerId, Players, Refusal, RefusalKind, Termination,
    bulk::{self, FileId, MAX_GAMES, Order, Query},
    fields::Fields,
    import::OnFault,
};

/// The most games in one reply. With this many, it fits in the 16 KB that the original client reads.
const MAX_PAGE_LEN: u8 = 100;
/// The player of a side that has a level, unless the request names one.
const COMPUTER: PlayerId = PlayerId(0);

/// A request that has all its fields, each with the right type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// A request that makes or changes a game. Pass it to [`Batch::apply`](crate::Batch::apply).
    Change(Change),
    /// `get_game`. Answer it with [`Reply::game`](crate::Reply::game).
    GetGame {
        /// The game.
        game: GameId,
        /// Asks for the game as it was after this many plies. `None` asks for the whole game.
        ply: Option<u32>,
    },
    /// `list_games`. Answer it with [`Reply::list`](crate::Reply::list).
    ListGames(Listing),
    /// A request that changes the queue of jobs, many games, or people.
    Order(Order),
    /// A request that reads many games, or the queue.
    Query(Query),
}

/// A request that makes or changes a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// `new_game` or `game_from_pgn`.
    Create(Box<Game>),
    /// `import_games`. A game that is refused does not keep the others from being stored.
    Import(Vec<Result<Game, Refusal>>),
    /// `move`.
    Move {
        /// The game.
        game: GameId,
        /// The player who makes the move.
        player: PlayerId,
        /// The move in SAN, which need not be exact, or in UCI notation.
        text: String,
    },
    /// `end_game`.
    End {
        /// The game.
        game: GameId,
        /// The player who ends the game.
        player: PlayerId,
        /// A resignation or a claimed draw. It must name that player's side.
        termination: Termination,
    },
    /// `fork_game`, which copies a game. A field that is `None` is taken from that game.
    Fork {
        /// The game to copy.
        game: GameId,
        /// How many plies to copy.
        ply: Option<u32>,
        /// The player of the white pieces in the copy.
        white: Option<PlayerId>,
        /// The player of the black pieces in the copy.
        black: Option<PlayerId>,
    },
}

/// Which games to list, in the order of their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Lists only games with this player, on either side.
    pub player: Option<PlayerId>,
    /// Lists only games with a higher id.
    pub after: Option<GameId>,
    /// The most games to list, from 1 to 100.
    pub limit: u8,
}

impl Default for Listing {
    /// The first full page of all games.
    fn default() -> Listing {
        Listing { player: None, after: None, limit: MAX_PAGE_LEN }
    }
}

/// A record of the original server's log, for [`Batch::replay`](crate::Batch::replay).
#[derive(Clone, Debug)]
pub struct Logged {
    pub(crate) change: Result<Change, Refusal>,
    /// Whether the original server used up a game id for it. That holds even if it is refused here.
    pub(crate) has_made_game: bool,
}

impl Request {
    /// Reads the body of a frame.
    pub fn parse(body: &[u8]) -> Result<Request, Refusal> {
        Request::parse_unless(body, &|| false)
    }

    /// Like [`parse`](Request::parse), but it gives up soon after `is_cancelled` has become true.
    /// Untidy PGN can take seconds. The result must then be dropped.
    pub fn parse_unless(body: &[u8], is_cancelled: &dyn Fn() -> bool) -> Result<Request, Refusal> {
        let fields = Fields::parse(body)?;
        match fields.kind()? {
            "get_game" => Ok(Request::GetGame {
                game: fields.game_id("game_id")?,
                ply: fields.optional("ply", Fields::count)?,
            }),
            "list_games" => read_listing(&fields).map(Request::ListGames),
            "new_game" => {
                let pgn = fields.optional("pgn", Fields::text)?.unwrap_or_default();
                read_new_game(&fields, pgn, read_levels(&fields)?, is_cancelled)
                    .map(Request::Change)
            }
            "game_from_pgn" => {
                read_new_game(&fields, fields.text("pgn")?, read_levels(&fields)?, is_cancelled)
                    .map(Request::Change)
            }
            "import_games" => {
                Ok(Request::Change(Change::Import(read_games(&fields, is_cancelled)?)))
            }
            "merge_games" => {
                let file = fields.optional("file", Fields::count)?.and_then(NonZeroU32::new);
                Ok(Request::Order(Order::Merge(
                    read_games(&fields, is_cancelled)?,
                    file.map(FileId),
                )))
            }
            kind => match bulk::read_request(kind, &fields)? {
                Some(request) => Ok(request),
                None => read_change(&fields).map(Request::Change),
            },
        }
    }
}

fn read_listing(fields: &Fields) -> Result<Listing, Refusal> {
    Ok(Listing {
        player: fields.optional("player", Fields::player_id)?,
        after: fields.optional("after", Fields::game_id)?,
        limit: match fields.optional("limit", Fields::count)? {
            Some(limit) => limit.clamp(1, MAX_PAGE_LEN.into()) as u8,
            None => MAX_PAGE_LEN,
        },
    })
}

fn read_levels(fields: &Fields) -> Result<Levels, Refusal> {
    Ok(Levels {
        white: fields.optional("level_white", Fields::level)?,
        black: fields.optional("level_black", Fields::level)?,
    })
}

fn read_players(fields: &Fields, levels: Levels) -> Result<Players, Refusal> {
    let read = |name, is_computer| match fields.optional(name, Fields::player_id)? {
        None if is_computer => Ok(COMPUTER),
        _ => fields.player_id(name),
    };
    let white = read("player_white", levels.white.is_some())?;
    Ok(Players { white, black: read("player_black", levels.black.is_some())? })
}

fn read_on_fault(fields: &Fields) -> Result<OnFault, Refusal> {
    Ok(match fields.optional("keep_cut", Fields::boolean)? {
        Some(true) => OnFault::KeepEarlierMoves,
        Some(false) | None => OnFault::Refuse,
    })
}

fn read_new_game(
    fields: &Fields,
    pgn: &str,
    levels: Levels,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Change, Refusal> {
    let game =
        Game::import(read_players(fields, levels)?, pgn, read_on_fault(fields)?, is_cancelled)?;
    Ok(Change::Create(Box::new(game.with_levels(levels))))
}

fn read_games(
    fields: &Fields,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Result<Game, Refusal>>, Refusal> {
    let (players, on_fault) = (read_players(fields, Levels::default())?, read_on_fault(fields)?);
    let pgns = fields.list("pgns", MAX_GAMES, "strings", Value::as_str)?;
    Ok(pgns.into_iter().map(|pgn| Game::import(players, pgn, on_fault, is_cancelled)).collect())
}

/// This ignores levels and the `pgn` of a `new_game`, because the original server did so when it wrote its log.
fn read_change(fields: &Fields) -> Result<Change, Refusal> {
    match fields.kind()? {
        "new_game" => read_new_game(fields, "", Levels::default(), &|| false),
        "game_from_pgn" => read_new_game(fields, fields.text("pgn")?, Levels::default(), &|| false),
        "move" => Ok(Change::Move {
            game: fields.game_id("game_id")?,
            player: fields.player_id("player")?,
            text: fields.text("move")?.into(),
        }),
        "end_game" => Ok(Change::End {
            game: fields.game_id("game_id")?,
            player: fields.player_id("player")?,
            termination: fields.text("termination")?.parse()?,
        }),
        "fork_game" => Ok(Change::Fork {
            game: fields.game_id("game_id")?,
            ply: fields.optional("ply", Fields::count)?,
            white: fields.optional("player_white", Fields::player_id)?,
            black: fields.optional("player_black", Fields::player_id)?,
        }),
        kind => Err(RefusalKind::UnknownKind.because(format_args!(
            "expected new_game, game_from_pgn, move, end_game, get_game, list_games, fork_game, \
             import_games, export_games, analyse, queue, report or another that the manual has, not {kind:?}"
        ))),
    }
}

impl Change {
    /// The stored game that a [`Batch`](crate::Batch) must have to apply this change.
    pub fn game(&self) -> Option<GameId> {
        match *self {
            Change::Create(_) | Change::Import(_) => None,
            Change::Move { game, .. } | Change::End { game, .. } | Change::Fork { game, .. } => {
                Some(game)
            }
        }
    }

    /// Whether the change makes a new game, and so needs an id for it.
    pub fn makes_game(&self) -> bool {
        matches!(self, Change::Create(_) | Change::Import(_) | Change::Fork { .. })
    }
}

impl Logged {
    /// Reads one record. In the log, records are separated by zero bytes. If the record is not
    /// valid, [`Batch::replay`](crate::Batch::replay) returns the error.
    pub fn parse(record: &[u8]) -> Logged {
        match Fields::parse(record) {
            Ok(fields) => Logged {
                change: read_change(&fields),
                has_made_game: matches!(fields.kind(), Ok("new_game" | "game_from_pgn")),
            },
            Err(refusal) => Logged { change: Err(refusal), has_made_game: false },
        }
    }

    /// The stored game that a [`Batch`](crate::Batch) must have to replay this record.
    pub fn game(&self) -> Option<GameId> {
        self.change.as_ref().ok()?.game()
    }
}
