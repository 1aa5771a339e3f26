//! Writing a FEN.

use core::fmt::{self, Display, Formatter, Write};

use crate::{Board, Color, File, Piece, Position, Rank, Role, Setup, Square};

impl Display for Board {
    /// The first field of a FEN.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for rank in Rank::ALL.into_iter().rev() {
            let mut empty_squares = 0;
            for file in File::ALL {
                let Some(piece) = self.piece_at(Square::new(file, rank)) else {
                    empty_squares += 1;
                    continue;
                };
                write_empty_squares(f, empty_squares)?;
                empty_squares = 0;
                f.write_char(piece.char())?;
            }
            write_empty_squares(f, empty_squares)?;
            if rank != Rank::First {
                f.write_char('/')?;
            }
        }
        Ok(())
    }
}

fn write_empty_squares(f: &mut Formatter<'_>, count: u8) -> fmt::Result {
    if count > 0 { f.write_char(char::from(b'0' + count)) } else { Ok(()) }
}

impl Display for Setup {
    /// X-FEN, which for standard chess is plain FEN.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_fen(f, Setup::x_fen_letter)
    }
}

impl Display for Position {
    /// X-FEN, with an en passant square only where the capture is legal.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.to_setup().fmt(f)
    }
}

impl Setup {
    /// Shredder-FEN, which names every castling rook by its file.
    ///
    /// ```
    /// let fen = chess_core::Position::default().to_setup().shredder_fen().to_string();
    /// assert!(fen.ends_with(" w HAha - 0 1"));
    /// ```
    pub fn shredder_fen(self) -> impl Display {
        fmt::from_fn(move |f| self.write_fen(f, |_, _, rook| rook.file().char()))
    }

    /// `k` or `q` for the outermost rook on a wing, and the file for any other.
    fn x_fen_letter(&self, color: Color, rook: Square) -> char {
        let at_home = |role| self.board.by_piece(Piece { color, role }) & rook.rank();
        let (rooks, kings) = (at_home(Role::Rook), at_home(Role::King));
        // Kings count too, as in `castling_rook`. An unchecked board may have a second king that
        // stands further out than the rook.
        let (pieces, is_rook) = (rooks | kings, rooks.contains(rook));
        match kings.first() {
            Some(king) if is_rook && rook > king && pieces.last() == Some(rook) => 'k',
            Some(king) if is_rook && rook < king && pieces.first() == Some(rook) => 'q',
            _ => rook.file().char(),
        }
    }

    fn write_fen(
        &self,
        f: &mut Formatter<'_>,
        castling_letter: fn(&Setup, Color, Square) -> char,
    ) -> fmt::Result {
        write!(f, "{} {} ", self.board, self.turn.pick('w', 'b'))?;
        if (self.castling & crate::Bitboard::BACK_RANKS).is_empty() {
            f.write_char('-')?;
        }
        for color in Color::ALL {
            let home = Rank::First.relative_to(color);
            let squares = File::ALL.into_iter().rev().map(|file| Square::new(file, home));
            for rook in squares.filter(|&square| self.castling.contains(square)) {
                let letter = castling_letter(self, color, rook);
                f.write_char(color.pick(letter.to_ascii_uppercase(), letter))?;
            }
        }
        match self.en_passant {
            Some(square) => write!(f, " {square}")?,
            None => f.write_str(" -")?,
        }
        write!(f, " {} {}", self.halfmoves, self.fullmoves)
    }
}
