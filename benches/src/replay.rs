//! What the workloads on PGN share.

use std::hint::black_box;

use chess_core::pgn::{self, TolerantReader};

/// Passes the bytes on as checked UTF-8, in pieces as they would come from a file. The last piece
/// is empty.
pub(crate) fn in_pieces(mut bytes: &[u8], mut take: impl FnMut(&str)) {
    while !bytes.is_empty() {
        let piece = &bytes[..bytes.len().min(32 << 10)];
        let text = str::from_utf8(piece)
            .or_else(|cut| str::from_utf8(&piece[..cut.valid_up_to()]))
            .unwrap();
        take(text);
        bytes = &bytes[text.len()..];
    }
    take("");
}

/// Counts the moves of whole games, and the bytes of their tags and comments.
#[derive(Default)]
pub(crate) struct Kept(pub(crate) u64);

impl Kept {
    /// `moves` has the comments of each move.
    pub(crate) fn add<'a>(
        &mut self,
        tags: &[(String, String)],
        moves: impl Iterator<Item = &'a Vec<String>>,
    ) {
        let tag_bytes: usize = tags.iter().map(|(name, value)| name.len() + value.len()).sum();
        let of_move = |comments: &Vec<String>| 1 + comments.iter().map(String::len).sum::<usize>();
        self.0 += (tag_bytes + moves.map(of_move).sum::<usize>()) as u64;
    }
}

pub(crate) fn read_games_tolerantly(pgn: &[u8]) -> u64 {
    let (mut reader, mut kept) = (TolerantReader::new(), Kept::default());
    in_pieces(pgn, |text| {
        if text.is_empty() {
            reader.finish()
        } else {
            reader.feed(text)
        }
        while let Some(reading) = reader.next_game() {
            let game = black_box(reading.game.unwrap());
            kept.add(&game.tags, game.mainline.nodes.iter().map(|node| &node.comments));
        }
    });
    kept.0
}

/// Counts what [`Kept`] does.
pub(crate) fn read_borrowed_games(pgn: &[u8]) -> u64 {
    let (mut games, mut kept) = (pgn::read(pgn), 0);
    while let Some(game) = games.next_borrowed() {
        let game = black_box(game.unwrap());
        kept += game.tags().iter().map(|(name, value)| name.len() + value.len()).sum::<usize>();
        kept +=
            game.moves().map(|mv| 1 + mv.comments().map(str::len).sum::<usize>()).sum::<usize>();
    }
    kept as u64
}

/// Looks at every game's tags and at no move, and returns how many have a `WhiteElo` from 2000 on.
pub(crate) fn skip_games(pgn: &[u8]) -> u64 {
    let mut strong = 0;
    let games = pgn::read(pgn).with_tags(|tags| {
        strong +=
            u64::from(matches!(tags.get("WhiteElo").map(str::as_bytes), Some([b'2', _, _, _])));
        false
    });
    assert_eq!(games.count(), 0);
    strong
}
