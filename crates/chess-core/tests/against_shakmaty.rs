//! Seeded random games and boards, compared move for move with an independent implementation.
#![cfg(test)]

use std::collections::{BTreeSet, HashSet};

use chess_core::{
    Bitboard, CastlingNotation::*, Color, Move, MoveList, Piece, Position, Role, San, Setup,
    Square, UciMove, VariantPosition,
};
use fastrand::Rng;
use shakmaty::{
    CastlingMode, Chess, EnPassantMode, Position as _, PositionError, PositionErrorKinds, fen::Fen,
    san::SanPlus,
};

fn shakmaty_position(fen: &str) -> Result<Chess, Box<PositionError<Chess>>> {
    fen.parse::<Fen>().unwrap().into_position(CastlingMode::Chess960).map_err(Box::new)
}

fn chess960_start(rng: &mut Rng) -> Position {
    loop {
        let mut rank: Vec<char> = "rnbqkbnr".chars().collect();
        rng.shuffle(&mut rank);
        let rank: String = rank.into_iter().collect();
        let white = rank.to_uppercase();
        let fen = format!("{rank}/pppppppp/8/8/8/8/PPPPPPPP/{white} w KQkq -");
        // These refuse a king that is not between its rooks, and two bishops on one colour.
        if let Ok(start) = fen.parse::<Position>()
            && !start.has_impossible_material()
        {
            return start;
        }
    }
}

/// A board with far more pins, checks, castling and en passant than a game has.
fn random_setup(rng: &mut Rng) -> Setup {
    let mut setup = Setup::default();
    let mut put = |index, color, role| {
        setup.board.set(Square::from_index(index).unwrap(), Some(Piece { color, role }));
    };
    for color in Color::ALL {
        let home = color.pick(0..8, 56..64);
        for _ in 0..rng.u8(0..14) {
            put(rng.u8(8..56), color, Role::ALL[rng.usize(..5)]);
        }
        for _ in 0..3 {
            put(rng.u8(24..40), color, Role::Pawn);
            let rook = if rng.u8(..5) > 0 { rng.u8(home.clone()) } else { rng.u8(..64) };
            put(rook, color, Role::Rook);
        }
        put(if rng.bool() { rng.u8(home) } else { rng.u8(..64) }, color, Role::King);
    }
    setup.turn = Color::ALL[rng.usize(..2)];
    setup.castling = Bitboard(rng.u64(..) | rng.u64(..));
    setup.en_passant = Square::from_index(setup.turn.pick(40, 16) + rng.u8(..8));
    setup.without_impossible_rights()
}

fn assert_agree(position: &Position, reference: &Chess) {
    let fen = position.to_string();
    assert_eq!(fen, Fen::from_position(reference, EnPassantMode::Legal).to_string());
    // Parsing computes the key from the board, so this also checks the key that moves update.
    assert_eq!(fen.parse(), Ok(*position));
    assert_eq!(position.to_setup().shredder_fen().to_string().parse(), Ok(*position));
    assert_eq!(position.is_checkmate(), reference.is_checkmate(), "{fen}");
    assert_eq!(position.is_stalemate(), reference.is_stalemate(), "{fen}");
    assert_eq!(position.is_insufficient_material(), reference.is_insufficient_material(), "{fen}");

    let expected: BTreeSet<_> = (reference.legal_moves().into_iter())
        .map(|mv| {
            let san = SanPlus::from_move(reference.clone(), mv);
            format!("{} {san}", mv.to_uci(CastlingMode::Chess960))
        })
        .collect();
    let (mut made, mut spelt) = (Vec::new(), BTreeSet::new());
    position.for_each_successor(|mv, next| {
        let san = San::from_move(position, mv);
        assert_eq!(*next, position.after(mv));
        assert_eq!(san.to_string().parse::<San>().unwrap().to_move(position), Ok(mv), "{fen}");
        let mut played = *position;
        assert_eq!((played.play_san(san), played), (Ok(mv), *next), "{fen}");
        for notation in [KingTakesRook, KingTwoSquares] {
            let text = mv.to_uci(notation).to_string();
            assert_eq!(text.parse::<UciMove>().unwrap().to_move(position), Ok(mv), "{fen}");
        }
        spelt.insert(format!("{} {san}", mv.to_uci(KingTakesRook)));
        made.push(mv);
    });
    assert_eq!(spelt, expected, "{fen}");
    let listed = position.legal_moves();
    assert!(listed.len() == made.len() && made.iter().all(|mv| listed.contains(mv)), "{fen}");
    assert_eq!(position.count_legal_moves(), expected.len());
    assert_eq!(position.perft(2), shakmaty::perft(reference, 2), "{fen}");
    assert_selections_agree(position, reference);
}

fn assert_selections_agree(position: &Position, reference: &Chess) {
    let bits = |moves: MoveList| moves.into_iter().map(Move::to_bits).collect::<BTreeSet<_>>();
    let only = |keep: &dyn Fn(Move) -> bool| {
        let mut moves = position.legal_moves();
        moves.retain(keep);
        bits(moves)
    };
    assert_eq!(bits(position.captures()), only(&|mv| position.is_capture(mv)), "{position}");
    assert_eq!(bits(position.quiet_moves()), only(&|mv| !position.is_capture(mv)), "{position}");
    assert_eq!(position.captures().len(), reference.capture_moves().len(), "{position}");
    let (origins, targets) = (Bitboard(position.key().0), Bitboard(position.key().0.swap_bytes()));
    let expected = only(&|mv| origins.contains(mv.from()) && targets.contains(mv.to()));
    assert_eq!(bits(position.moves_between(origins, targets)), expected, "{position}");

    for color in Color::ALL {
        let (king, occupied) = (position.king(color), position.occupied());
        let attackers = |occupied| position.attackers(king, !color, occupied);
        let is_pinned = |&piece: &Square| attackers(occupied ^ piece) != attackers(occupied);
        let pinned: Bitboard = position.by_color(color).into_iter().filter(is_pinned).collect();
        assert_eq!(position.pinned(color), pinned, "{position}");
    }
    for mv in position.legal_moves() {
        assert_eq!(position.gives_check(mv), position.after(mv).is_check(), "{mv:?} in {position}");
        assert_eq!(
            position.static_exchange(mv),
            slow_exchange(position, mv),
            "{mv:?} in {position}"
        );
    }
}

/// The exchange by plain recursion.
fn slow_exchange(position: &Position, mv: Move) -> i32 {
    fn value(role: Role) -> i32 {
        [100, 300, 300, 500, 900, 100_000][role as usize]
    }
    fn recapture(
        position: &Position,
        side: Color,
        to: Square,
        prey: Role,
        occupied: Bitboard,
    ) -> i32 {
        let attackers = position.attackers(to, side, occupied) & occupied;
        let role = |square| position.piece_at(square).unwrap().role;
        let Some(from) = attackers.into_iter().min_by_key(|&from| role(from)) else { return 0 };
        if prey == Role::King {
            return value(prey);
        }
        0.max(value(prey) - recapture(position, !side, to, role(from), occupied ^ from))
    }
    if mv.castling_side().is_some() {
        return 0;
    }
    let (placed, occupied) = (mv.promotion().unwrap_or(mv.role()), position.after(mv).occupied());
    position.captured(mv).map_or(0, value) + value(placed)
        - value(mv.role())
        - recapture(position, !position.turn(), mv.to(), placed, occupied)
}

#[test]
fn of_all_sixteen_bits_only_the_legal_moves_pass() {
    let mut rng = Rng::with_seed(7);
    let positions = std::iter::repeat_with(|| random_setup(&mut rng).to_position().ok());
    for position in positions.flatten().take(300) {
        let moves = (0..=u16::MAX).filter_map(Move::from_bits);
        let found: Vec<_> = moves.filter(|&mv| position.is_legal(mv)).collect();
        let mut expected = position.legal_moves();
        expected.sort_unstable_by_key(|mv| mv.to_bits());
        assert_eq!(found, *expected, "{position}");
    }
}

#[test]
fn a_move_from_another_position_causes_no_panic() {
    let position: Position = "r3k2r/1P6/8/3pP3/8/8/8/R3K2R w KQkq d6".parse().unwrap();
    for mv in (0..=u16::MAX).filter_map(Move::from_bits) {
        assert!(position.static_exchange(mv).abs() < 2000);
        assert!(position.after(mv).legal_moves().len() < 300);
        assert!(!position.gives_check(mv) || !San::from_move(&position, mv).is_null());
    }
}

fn play_randomly(mut position: Position, mut reference: Chess, plies: usize, rng: &mut Rng) {
    for _ in 0..plies {
        assert_agree(&position, &reference);
        let Some(&mv) = rng.choice(&position.legal_moves()) else { return };
        let uci: shakmaty::uci::UciMove = mv.to_uci(KingTakesRook).to_string().parse().unwrap();
        reference.play_unchecked(uci.to_move(&reference).unwrap());
        position.play(mv);
    }
}

#[test]
fn random_games_agree() {
    let mut rng = Rng::with_seed(1);
    for game in 0..60 {
        let start = if game % 2 == 0 { Position::default() } else { chess960_start(&mut rng) };
        play_randomly(start, shakmaty_position(&start.to_string()).unwrap(), 300, &mut rng);
    }
}

#[test]
fn random_boards_agree() {
    let mut rng = Rng::with_seed(2);
    let mut legal = 0;
    for _ in 0..15_000 {
        let setup = random_setup(&mut rng);
        let reference = shakmaty_position(&setup.to_string());
        let faults = reference.as_ref().err().map_or(PositionErrorKinds::empty(), |e| e.kinds());
        let reference = reference
            .map_err(|error| *error)
            .or_else(PositionError::ignore_too_much_material)
            .or_else(PositionError::ignore_impossible_check);
        assert_eq!(setup.to_position().is_ok(), reference.is_ok(), "{setup}: {faults:?}");
        if let (Ok(position), Ok(reference)) = (setup.to_position(), reference) {
            let too_much = faults.contains(PositionErrorKinds::TOO_MUCH_MATERIAL);
            assert_eq!(position.has_impossible_material(), too_much, "{setup}");
            if position.has_impossible_check() {
                assert!(faults.contains(PositionErrorKinds::IMPOSSIBLE_CHECK), "{setup}");
            }
            play_randomly(position, reference, 2, &mut rng);
            legal += 1;
        }
    }
    assert!(legal > 3000, "only {legal} boards were legal");
}

#[test]
fn checking_one_move_agrees_with_generating_all() {
    let mut rng = Rng::with_seed(3);
    for position in (0..1500).filter_map(|_| random_setup(&mut rng).to_position().ok()) {
        let legal: HashSet<Move> = position.legal_moves().iter().copied().collect();
        let mut accepted = HashSet::new();
        for from in position.occupied() {
            for to in Bitboard::FULL {
                for promotion in Role::ALL.map(Some).into_iter().chain([None]) {
                    if let Ok(mv) = (UciMove::Normal { from, to, promotion }).to_move(&position) {
                        accepted.insert(mv);
                    }
                }
            }
        }
        assert_eq!(accepted, legal, "{position}");
    }
}

#[test]
fn playing_any_text_agrees_with_finding_its_move_and_spelling_it() {
    let mut texts = Vec::new();
    for role in ["", "N", "B", "R", "Q", "K"] {
        for origin in ["", "x", "a", "cx", "e", "hx"] {
            texts.extend(Bitboard::FULL.into_iter().map(|to| format!("{role}{origin}{to}")));
        }
    }
    let sans: Vec<San> = texts.iter().map(|text| text.parse().unwrap()).collect();
    let mut rng = Rng::with_seed(5);
    for position in (0..3000).filter_map(|_| random_setup(&mut rng).to_position().ok()) {
        for &san in &sans {
            let found = san.to_move(&position);
            let after = found.map_or(position, |mv| position.after(mv));
            let mut played = position;
            assert_eq!((played.play_san(san), played), (found, after), "{san} in {position}");

            let mut played = VariantPosition::from(position);
            let spelt = played.play_san(san).map(|mv| (mv.san(), mv.to_uci(KingTakesRook)));
            let expected =
                found.map(|mv| (San::from_move(&position, mv), mv.to_uci(KingTakesRook)));
            assert_eq!((spelt, played), (expected, after.into()), "{san} in {position}");
        }
    }
}

#[test]
fn moves_from_other_positions_are_recognised_and_never_panic() {
    let mut rng = Rng::with_seed(4);
    let positions: Vec<_> =
        (0..600).filter_map(|_| random_setup(&mut rng).to_position().ok()).collect();
    for pair in positions.windows(2) {
        let mut corrupted = pair[0];
        for &mv in &pair[1].legal_moves() {
            assert_eq!(pair[0].is_legal(mv), pair[0].legal_moves().contains(&mv));
            corrupted.play(mv);
            assert!(corrupted.legal_moves().len() <= corrupted.count_legal_moves());
        }
    }
}
