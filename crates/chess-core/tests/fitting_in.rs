//! Names as text, serde, and shakmaty's types.
#![cfg(test)]

use std::{env, fmt::Debug, path::PathBuf};

use chess_core::{
    Bitboard, Color, File, Move, Outcome, Piece, Position, Rank, Role, San, Square, UciMove,
};
use serde_json::json;
use shakmaty::{Chess, EnPassantMode, Position as _, zobrist::Zobrist64};
use shakmaty_syzygy::{Tablebase, Wdl};

#[test]
fn names_read_back_as_they_display() {
    fn check<T: std::str::FromStr<Err: Debug> + ToString + Debug + PartialEq>(
        all: impl IntoIterator<Item = T>,
    ) {
        for value in all {
            assert_eq!(value.to_string().parse::<T>().unwrap(), value);
        }
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let text = String::from_iter(
                (0..rng.usize(..4))
                    .filter_map(|_| rng.choice("aehHkK0189-/é ".chars().collect::<Vec<_>>())),
            );
            if let Ok(value) = text.parse::<T>() {
                assert_eq!(value.to_string().parse::<T>().unwrap(), value, "{text}");
            }
        }
        assert!(["", "é", "e44", "x"].iter().all(|text| text.parse::<T>().is_err()));
    }
    check(Bitboard::FULL);
    check(File::ALL);
    check(Rank::ALL);
    check(Color::ALL);
    check(Role::ALL);
    check(Role::ALL.map(|role| Piece { color: Color::Black, role }));
    check([Outcome::Draw, Outcome::Win(Color::White), Outcome::Win(Color::Black)]);
    assert_eq!(("E4".parse(), "b".parse()), (Ok(Square::E4), Ok(Color::Black)));
    assert_eq!("i9".parse::<Square>().unwrap_err().to_string(), "expected a square, from a1 to h8");
}

#[test]
fn serde_stores_text_and_checks_it_again() {
    let position: Position = "4k3/8/8/8/8/8/8/4K2R w K - 3 9".parse().unwrap();
    let san: San = "O-O".parse().unwrap();
    let values =
        (position, Square::E4, san, UciMove::Null, san.to_move(&position).unwrap(), Bitboard(5));
    let stored = serde_json::to_value(values).unwrap();
    assert_eq!(stored, json!([position.to_string(), "e4", "O-O", "0000", 33031, 5]));
    assert_eq!(Some(values), serde_json::from_value(stored).ok());
    let error = serde_json::from_value::<Position>(json!("8/8/8/8/8/8/8/8 w - -")).unwrap_err();
    assert_eq!(error.to_string(), "a side has no king");
    assert!(serde_json::from_value::<Move>(json!(0)).is_err());
}

#[test]
fn positions_moves_and_polyglot_keys_agree_with_shakmaty() {
    let mut rng = fastrand::Rng::with_seed(1);
    let starts = [
        "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -",
        // Here a capture en passant is often illegal.
        "8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - -",
        "1rk2r2/1pq2pb1/8/2PpP3/2pPp3/8/1PQ2PB1/1RK2R2 w FBfb -",
    ];
    for start in starts.repeat(30) {
        let mut ours: Position = start.parse().unwrap();
        let mut theirs = Chess::try_from(&ours).unwrap();
        for _ in 0..60 {
            let Some(&mv) = rng.choice(&ours.legal_moves()) else { break };
            let (their_move, book_key) = (mv.to_shakmaty(&ours), ours.polyglot_key_after(mv));
            assert_eq!(Move::from_shakmaty(their_move, &ours), Ok(mv));
            theirs = theirs.play(their_move).unwrap();
            ours.play(mv);
            assert_eq!(Position::try_from(&theirs), Ok(ours));
            assert_eq!(
                Chess::try_from(&ours).unwrap().legal_moves().len(),
                ours.count_legal_moves()
            );
            let key = |mode| theirs.zobrist_hash::<Zobrist64>(mode).0;
            assert_eq!(book_key, key(EnPassantMode::PseudoLegal), "{ours}");
            assert_eq!(ours.polyglot_key(), key(EnPassantMode::Legal), "{ours}");
        }
    }
}

#[test]
#[ignore = "needs the tablebases that `make conformance` installs"]
fn shakmatys_tablebases_take_our_positions() {
    let folder = env::var_os("ROOKERY_TEST_ENGINES").expect("run this with `make conformance`");
    let mut tables = Tablebase::<Chess>::new();
    tables.add_directory(PathBuf::from(folder).join("syzygy")).unwrap();
    let mut position: Position = "8/8/8/4k3/8/8/8/R3K3 w - -".parse().unwrap();
    assert_eq!(
        tables.probe_wdl_after_zeroing(&Chess::try_from(&position).unwrap()).unwrap(),
        Wdl::Win
    );
    while let Some((best, _)) = tables.best_move(&Chess::try_from(&position).unwrap()).unwrap() {
        position.play(Move::from_shakmaty(best, &position).unwrap());
    }
    assert!(position.is_checkmate());
}
