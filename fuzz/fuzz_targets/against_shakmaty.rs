//! chess-core and shakmaty agree on every board and every move from it. The input is a FEN, and on
//! the next line a byte for each move to choose.
#![no_main]

use chess_core::{
    Bitboard, CastlingNotation::KingTakesRook, Move, MoveList, Position, San, Setup, Variant,
};
use rookery_fuzz::replay_with_shakmaty;
use shakmaty::{
    CastlingMode, EnPassantMode, Position as _, fen::Fen, san::SanPlus, variant::VariantPosition,
};

/// shakmaty's list of moves holds no more than this.
const MAX_MOVES: usize = 256;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((fen, choices)) = text.split_once('\n') else { return };
    let Ok(setup) = fen.parse::<Setup>() else { return };
    let setup = setup.without_impossible_rights();
    let theirs = replay_with_shakmaty(Variant::Standard, &setup.shredder_fen().to_string(), []);
    assert_eq!(setup.to_position().is_ok(), theirs.is_some(), "{setup}");
    let (Ok(mut ours), Some(mut theirs)) = (setup.to_position(), theirs) else { return };
    for choice in choices.bytes().chain([0]) {
        // Our counters stop at 65,535.
        if ours.halfmoves().max(ours.fullmoves()) == u16::MAX
            || ours.count_legal_moves() > MAX_MOVES
        {
            return;
        }
        compare(&ours, &theirs);
        compare_selections(&ours, &theirs);
        let moves = ours.legal_moves();
        if moves.is_empty() {
            return;
        }
        let mv = moves[usize::from(choice) % moves.len()];
        let uci: shakmaty::uci::UciMove = mv.to_uci(KingTakesRook).to_string().parse().unwrap();
        theirs.play_unchecked(uci.to_move(&theirs).unwrap());
        ours.play(mv);
    }
});

fn compare(ours: &Position, theirs: &VariantPosition) {
    #[cfg(all(fuzzing, target_arch = "x86_64"))]
    ours.assert_paths_agree();
    let fen = Fen::from_position(theirs, EnPassantMode::Legal).to_string();
    assert_eq!(ours.to_string(), fen);
    // Parsing computes the key from the board, so this also checks the key that moves update.
    assert_eq!(fen.parse(), Ok(*ours));
    assert_eq!(ours.is_check(), theirs.is_check());
    assert_eq!(
        ours.outcome().map(|outcome| outcome.to_string()),
        theirs.outcome().known().map(|outcome| outcome.to_string())
    );
    let spell = |mv| {
        format!(
            "{} {}",
            shakmaty::Move::to_uci(mv, CastlingMode::Chess960),
            SanPlus::from_move(theirs.clone(), mv)
        )
    };
    let mut expected: Vec<_> = theirs.legal_moves().into_iter().map(spell).collect();
    let (listed, mut found) = (ours.legal_moves(), Vec::new());
    ours.for_each_successor(|mv, next| {
        let san = San::from_move(ours, mv);
        assert!(listed.contains(&mv) && ours.is_legal(mv));
        assert_eq!((*next, san.to_move(ours)), (ours.after(mv), Ok(mv)));
        found.push(format!("{} {san}", mv.to_uci(KingTakesRook)));
    });
    expected.sort();
    found.sort();
    assert_eq!(found, expected, "{ours}");
    assert_eq!(listed.len(), found.len());
    assert_eq!(ours.count_legal_moves(), found.len());
}

fn compare_selections(ours: &Position, theirs: &VariantPosition) {
    let legal = ours.legal_moves();
    let assert_only = |found: MoveList, keep: &dyn Fn(Move) -> bool| {
        assert_eq!(found.len(), legal.iter().filter(|&&mv| keep(mv)).count(), "{ours}");
        assert!(legal.iter().all(|&mv| found.contains(&mv) == keep(mv)), "{ours}");
    };
    assert_eq!(ours.captures().len(), theirs.capture_moves().len(), "{ours}");
    assert_only(ours.captures(), &|mv| ours.is_capture(mv));
    assert_only(ours.quiet_moves(), &|mv| !ours.is_capture(mv));
    let key = ours.key().0;
    let (origins, targets) = (Bitboard(key), Bitboard(key.swap_bytes()));
    assert_only(ours.moves_between(origins, targets), &|mv| {
        origins.contains(mv.from()) && targets.contains(mv.to())
    });
    for &mv in legal.iter() {
        assert_eq!(ours.gives_check(mv), ours.after(mv).is_check(), "{mv:?} in {ours}");
        assert!(ours.static_exchange(mv) <= 0 || ours.is_capture(mv) || mv.promotion().is_some());
        // One wrong bit makes a move that is nearly legal.
        for other in (0..16).filter_map(|bit| Move::from_bits(mv.to_bits() ^ 1 << bit)) {
            assert_eq!(ours.is_legal(other), legal.contains(&other), "{other:?} in {ours}");
        }
    }
}
