//! pgn-reader, with shakmaty for the moves.

use std::{hint::black_box, ops::ControlFlow};

use pgn_reader::{Nag, RawComment, RawTag, Reader, Visitor};
use shakmaty::{Chess, Move, Position, san::SanPlus};

use super::Shakmaty;
use crate::{library::ReadsPgn, replay::Kept};

impl ReadsPgn for Shakmaty {
    const READER: &str = "pgn-reader";

    fn replay(pgn: &[u8]) -> u64 {
        let (mut reader, mut last_boards) = (Reader::new(pgn), 0u64);
        while let Some(last) = reader.read_game(&mut Replay).unwrap() {
            last_boards = last_boards.wrapping_add(last.board().occupied().0);
        }
        last_boards
    }

    fn read_games(pgn: &[u8]) -> u64 {
        let (mut reader, mut kept) = (Reader::new(pgn), Kept::default());
        while let Some(game) = reader.read_game(&mut Keep).unwrap() {
            let game = black_box(game);
            kept.add(&game.tags, game.nodes.iter().map(|node| &node.comments));
        }
        kept.0
    }
}

/// Looks at every game's tags and at no move, and returns how many have a `WhiteElo` from 2000 on.
pub(crate) fn skip_games(pgn: &[u8]) -> u64 {
    Reader::new(pgn).read_games(&mut Skip).map(|is_strong| u64::from(is_strong.unwrap())).sum()
}

struct Skip;

impl Visitor for Skip {
    type Tags = bool;
    type Movetext = ();
    type Output = bool;

    fn begin_tags(&mut self) -> ControlFlow<bool, bool> {
        ControlFlow::Continue(false)
    }

    fn tag(&mut self, is_strong: &mut bool, name: &[u8], value: RawTag<'_>) -> ControlFlow<bool> {
        *is_strong |= name == b"WhiteElo" && matches!(value.as_bytes(), [b'2', _, _, _]);
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, is_strong: bool) -> ControlFlow<bool> {
        ControlFlow::Break(is_strong)
    }

    fn end_game(&mut self, (): ()) -> bool {
        false
    }
}

struct Replay;

impl Visitor for Replay {
    type Tags = ();
    type Movetext = Chess;
    type Output = Chess;

    fn begin_tags(&mut self) -> ControlFlow<Chess> {
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, (): ()) -> ControlFlow<Chess, Chess> {
        ControlFlow::Continue(Chess::default())
    }

    fn san(&mut self, position: &mut Chess, san: SanPlus) -> ControlFlow<Chess> {
        position.play_unchecked(san.san.to_move(position).unwrap());
        ControlFlow::Continue(())
    }

    fn end_game(&mut self, position: Chess) -> Chess {
        position
    }
}

/// Keeps what chess-core's `Game` has of a game without variations. But it takes the SAN as it is
/// written, where chess-core works out the standard form.
struct Keep;

struct Game {
    tags: Vec<(String, String)>,
    nodes: Vec<Node>,
    position: Chess,
}

struct Node {
    _played: (SanPlus, Move),
    nags: Vec<Nag>,
    comments: Vec<String>,
}

impl Visitor for Keep {
    type Tags = Vec<(String, String)>;
    type Movetext = Game;
    type Output = Game;

    fn begin_tags(&mut self) -> ControlFlow<Game, Self::Tags> {
        ControlFlow::Continue(Vec::new())
    }

    fn tag(&mut self, tags: &mut Self::Tags, name: &[u8], value: RawTag<'_>) -> ControlFlow<Game> {
        tags.push((str::from_utf8(name).unwrap().into(), value.decode_utf8().unwrap().into()));
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, tags: Self::Tags) -> ControlFlow<Game, Game> {
        ControlFlow::Continue(Game { tags, nodes: Vec::new(), position: Chess::default() })
    }

    fn san(&mut self, game: &mut Game, san: SanPlus) -> ControlFlow<Game> {
        let mv = san.san.to_move(&game.position).unwrap();
        game.position.play_unchecked(mv);
        game.nodes.push(Node { _played: (san, mv), nags: Vec::new(), comments: Vec::new() });
        ControlFlow::Continue(())
    }

    fn nag(&mut self, game: &mut Game, nag: Nag) -> ControlFlow<Game> {
        if let Some(node) = game.nodes.last_mut() {
            node.nags.push(nag);
        }
        ControlFlow::Continue(())
    }

    fn comment(&mut self, game: &mut Game, comment: RawComment<'_>) -> ControlFlow<Game> {
        if let Some(node) = game.nodes.last_mut() {
            node.comments.push(str::from_utf8(comment.as_bytes()).unwrap().trim().into());
        }
        ControlFlow::Continue(())
    }

    fn end_game(&mut self, game: Game) -> Game {
        game
    }
}
