//! FEN, SAN and UCI moves as people and programs write them.
#![cfg(test)]

use chess_core::{
    CastlingNotation, Color, FenError, Outcome, ParseSanError, Position, PositionError, San, Setup,
    UciMove,
};
use proptest::prelude::*;

fn position(fen: &str) -> Position {
    fen.parse().unwrap()
}

fn standard_san_or_error(fen: &str, text: &str) -> String {
    let position = position(fen);
    match text.parse::<San>().unwrap_or_else(|error| panic!("{text}: {error}")).to_move(&position) {
        Ok(mv) => San::from_move(&position, mv).to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn the_six_standard_positions_have_their_perft_counts() {
    for (fen, nodes) in [
        ("rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -", 197_281),
        ("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", 4_085_603),
        ("8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -", 43_238),
        ("r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq -", 422_333),
        ("rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ -", 2_103_487),
        ("r4rk1/1pp1qppp/p1np1n2/2b1p1B1/2B1P1b1/P1NP1N2/1PP1QPPP/R4RK1 w - -", 3_894_594),
    ] {
        assert_eq!(position(fen).perft(4), nodes, "{fen}");
    }
}

#[test]
fn a_bad_fen_names_its_fault() {
    for (fen, expected) in [
        ("", FenError::Board),
        ("4k3/8/8/8/8/8/4K3 w", FenError::Board),
        ("4k3/8/8/8/8/8/8/4K3/8 w", FenError::Board),
        ("4k4/8/8/8/8/8/8/4K2 w", FenError::Board),
        ("4k3/8/8/8/8/8/8/4K2X w", FenError::Board),
        ("4k3/8/8/8/8/8/8/4K3w", FenError::Board),
        ("4k3/8/8/8/8/8/8/4K3 white", FenError::Turn),
        ("4k3/8/8/8/8/8/8/4K3 w X", FenError::Castling),
        ("4k3/8/8/8/8/8/8/4K3 w - e9", FenError::EnPassant),
        ("4k3/8/8/8/8/8/8/4K3 w - - 65536 1", FenError::Counter),
        ("4k3/8/8/8/8/8/8/4K3 w - - 0 1 moves", FenError::TrailingText),
        ("8/8/8/8/8/8/8/8 w", PositionError::MissingKing.into()),
        ("4k3/8/8/8/8/8/8/3KK3 w", PositionError::TooManyKings.into()),
        ("P3k3/8/8/8/8/8/8/4K3 b", PositionError::PawnOnBackRank.into()),
        ("R3k3/8/8/8/8/8/8/4K3 w", PositionError::OppositeCheck.into()),
        ("8/8/8/8/8/8/8/3kK3 w", PositionError::OppositeCheck.into()),
        ("4k3/8/8/8/8/8/8/R3K3 w K", PositionError::CastlingRights.into()),
        ("4k3/8/8/8/8/8/8/4K3 w - e6", PositionError::EnPassant.into()),
    ] {
        assert_eq!(fen.parse::<Position>(), Err(expected), "{fen}");
    }
}

#[test]
fn stray_spaces_and_missing_fields_do_not_matter() {
    let fen = " rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR  W\tHAha \r\n";
    assert_eq!(position(fen), Position::default());
}

#[test]
fn x_fen_names_an_inner_rook_by_its_file() {
    let fen = "4k3/8/8/8/8/8/8/RR2K2R w KB - 0 1";
    assert_eq!(position(fen).to_string(), fen);
}

#[test]
fn moves_are_read_as_people_type_them() {
    let fen = "1n2k3/P7/8/3pP3/8/8/8/RN2K2R w KQ d6";
    for (spellings, standard) in [
        ("O-O 0-0 o-o OO O–O e1g1 e1h1", "O-O"),
        ("Nc3 nc3 NC3 Nb1c3 Nb1-c3 b1c3 b1-c3 ♘c3 ♞c3 Nc3!? Nc3+", "Nc3"),
        ("exd6 ed6 exd6e.p. exd6ep e5xd6 e5:d6 Pexd6", "exd6"),
        ("a8=Q a8Q a8q a7a8q a8(Q) a8/Q a8=♕", "a8=Q"),
        ("axb8=R ab8R axb8=r+ a7xb8R", "axb8=R+"),
        ("e6 E6 e5-e6 ♙e6", "e6"),
    ] {
        for text in spellings.split(' ') {
            assert_eq!(standard_san_or_error(fen, text), standard, "{text}");
        }
    }
}

#[test]
fn a_refused_move_says_why() {
    let fen = "4k3/P7/8/3p4/4P3/5N2/8/1N2K3 w - -";
    assert_eq!(standard_san_or_error(fen, "Nd2"), "Nd2 is ambiguous: Nbd2 or Nfd2");
    assert_eq!(standard_san_or_error(fen, "a8+"), "a8 needs a piece to promote to, as in a8=Q");
    for illegal in ["d5", "a8=K", "e5=Q", "O-O", "Qd1", "N@e2", "--"] {
        assert_eq!(standard_san_or_error(fen, illegal), format!("{illegal} is not a legal move"));
    }
    for (text, letter) in [("Sf3", 'S'), ("Dxd5+", 'D'), ("Cf3", 'C'), ("e8=D", 'D')] {
        assert_eq!(text.parse::<San>(), Err(ParseSanError::ForeignPiece(letter)));
    }
    assert_eq!("Hello".parse::<San>(), Err(ParseSanError::Syntax));
}

#[test]
fn a_king_step_is_not_mistaken_for_chess960_castling() {
    let position = position("4k3/8/8/8/8/8/8/5K1R w H -");
    let uci = |text: &str| text.parse::<UciMove>().unwrap().to_move(&position).unwrap();
    assert_eq!(uci("f1g1").castling_side(), None);
    assert_eq!(uci("f1h1").to_uci(CastlingNotation::KingTwoSquares).to_string(), "f1h1");
}

#[test]
fn castling_is_illegal_if_only_the_rook_shields_the_kings_destination() {
    for (fen, is_legal) in [
        ("4k3/8/8/8/8/8/8/rR2K3 w B -", false),
        ("Qr2k3/8/8/8/8/8/8/4K3 b b -", false),
        ("4k3/8/8/8/8/8/8/nR2K3 w B -", true),
    ] {
        let position = position(fen);
        let is_generated = position.legal_moves().iter().any(|mv| mv.castling_side().is_some());
        assert_eq!(is_generated, is_legal, "{fen}");
        assert_eq!("O-O-O".parse::<San>().unwrap().to_move(&position).is_ok(), is_legal, "{fen}");
    }
}

#[test]
fn mate_stalemate_and_draws_are_recognised() {
    assert_eq!(position("R3k3/8/4K3/8/8/8/8/8 b").outcome(), Some(Outcome::Win(Color::White)));
    assert_eq!(position("k7/8/1Q6/8/8/8/8/K7 b").outcome(), Some(Outcome::Draw));
    assert_eq!(position("k7/8/8/8/8/8/8/KN6 b").outcome(), Some(Outcome::Draw));
    assert_eq!(position("k7/8/8/8/8/8/8/KNN5 b").outcome(), None);
    assert!(position("4k3/8/8/8/8/8/8/R3K3 b - - 100 90").is_fifty_moves());
    assert!(!position("4k3/8/8/8/8/8/8/R3K3 b - - 99 90").is_fifty_moves());
    assert!(!position("R3k3/8/4K3/8/8/8/8/8 b - - 100 90").is_fifty_moves());
}

#[test]
fn an_en_passant_square_counts_only_where_the_capture_is_legal() {
    let key = |board, square| position(&format!("{board} w - {square}")).key();
    assert_ne!(key("4k3/8/8/K1pP4/8/8/8/8", "c6"), key("4k3/8/8/K1pP4/8/8/8/8", "-"));
    assert_eq!(key("4k3/8/8/K1pP3r/8/8/8/8", "c6"), key("4k3/8/8/K1pP3r/8/8/8/8", "-"));
}

#[test]
fn impossible_checks_are_recognised() {
    assert!(position("4k3/8/8/8/8/8/8/r3K2r w").has_impossible_check());
    assert!(position("4k3/8/8/8/8/3n1n2/8/4K3 w").has_impossible_check());
    assert!(position("4k3/8/K6r/2pP4/8/8/8/8 w - c6").has_impossible_check());
    assert!(!position("4k3/8/8/8/8/3n4/8/4K2r w").has_impossible_check());
}

#[test]
fn a_castling_right_between_two_kings_is_written_by_its_file() {
    for fen in ["4k3/8/8/8/8/8/8/2K3RK w G - 0 1", "k1r1k3/8/8/8/8/8/8/4K3 w c - 0 1"] {
        assert_eq!(fen.parse::<Setup>().unwrap().to_string(), fen);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(4000))]

    #[test]
    fn whatever_parses_as_a_move_prints_and_parses_again(
        text in "[NKPSnb♘]?[a-i]?[0-9]?[-x@]?[a-hO][1-9O]?(=?[QKnD])?[+#!é]{0,2}"
    ) {
        if let Ok(san) = text.parse::<San>() {
            prop_assert_eq!(san.to_string().parse(), Ok(san));
        }
        if let Ok(uci) = text.parse::<UciMove>() {
            prop_assert_eq!(uci.to_string().parse(), Ok(uci));
        }
    }

    #[test]
    fn a_damaged_fen_is_refused_or_prints_and_parses_again(
        at in 0..68usize, cut in 0..3usize, insert in "[1-9kKrRpP/ é-]{0,2}"
    ) {
        let mut fen = String::from("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 10 21");
        fen.replace_range(at..at + cut, &insert);
        if let Ok(setup) = fen.parse::<Setup>() {
            let board = fen.trim().split(' ').next().unwrap();
            let reference = shakmaty::Board::from_ascii_board_fen(board.as_bytes()).unwrap();
            prop_assert_eq!(setup.board.to_string(), reference.to_string());
            if let Ok(position) = setup.without_impossible_rights().to_position() {
                prop_assert_eq!(position.to_string().parse(), Ok(position));
            }
        }
    }
}
