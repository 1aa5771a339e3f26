//! Replies, ready to be written.

use serde::Serialize;

use crate::{
    Game, GameId, Listing, Players, Refusal, Termination, frame::HEADER_LEN, state::State,
};

/// A frame of compact JSON. The original client reads only once, so send it in one write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply(Vec<u8>);

/// A game in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Summary {
    /// The game.
    pub game_id: GameId,
    /// Who plays.
    #[serde(flatten)]
    pub players: Players,
    /// How many moves it has.
    pub ply_index: u32,
    /// Whether it goes on.
    pub termination: Termination,
}

#[derive(Default, Serialize)]
struct Body<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    game_id: Option<GameId>,
    #[serde(flatten)]
    players: Option<Players>,
    state: Option<State<'a>>,
    error: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
}

impl Reply {
    fn of(body: &impl Serialize) -> Reply {
        let mut frame = Vec::with_capacity(2048);
        frame.extend([0; HEADER_LEN]);
        // A vector takes any bytes, and all keys are strings.
        let _ = serde_json::to_writer(&mut frame, body);
        let header = ((frame.len() - HEADER_LEN) as u32).to_be_bytes();
        frame[..HEADER_LEN].copy_from_slice(&header);
        Reply(frame)
    }

    /// A game that has just been made has its `id`.
    pub(crate) fn changed(id: Option<GameId>, game: &Game) -> Reply {
        let warnings = if id.is_some() { game.warnings.0.as_slice() } else { &[] };
        Reply::of(&Body { game_id: id, state: Some(game.state()), warnings, ..Body::default() })
    }

    /// The answer to `get_game`; `stored` is `None` if there is no such game.
    pub fn game(
        id: GameId,
        stored: Option<crate::Record>,
        ply: Option<u32>,
    ) -> Result<Reply, Refusal> {
        let mut game = Game::restore(stored.ok_or_else(|| crate::batch::no_game(id))?)?;
        if let Some(ply) = ply.filter(|&ply| ply != game.record.plies) {
            game = game.rewound(ply)?;
        }
        let players = Some(game.record.players);
        Ok(Reply::of(&Body {
            game_id: Some(id),
            players,
            state: Some(game.state()),
            ..Body::default()
        }))
    }

    /// The answer to `list_games`. One game more than the limit shows that another page follows.
    pub fn list(listing: Listing, games: &[Summary]) -> Reply {
        #[derive(Serialize)]
        struct Page<'a> {
            games: &'a [Summary],
            next: Option<GameId>,
            error: (),
        }
        let (games, rest) = games.split_at(games.len().min(listing.limit.into()));
        let next = games.last().filter(|_| !rest.is_empty()).map(|game| game.game_id);
        Reply::of(&Page { games, next, error: () })
    }

    /// The whole frame.
    pub fn frame(&self) -> &[u8] {
        &self.0
    }

    /// The frame without its header.
    pub fn json(&self) -> &[u8] {
        &self.0[HEADER_LEN..]
    }
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Reply {
        Reply::of(&Body { error: Some(refusal.to_string()), ..Body::default() })
    }
}
