//! The variants whose rules come from shakmaty.
#![cfg(test)]
#![cfg(feature = "variants")]

use chess_core::{
    CastlingNotation, Color, FenError, Outcome, PositionError, Variant, VariantPosition,
};

fn from_fen(variant: Variant, fen: &str) -> VariantPosition {
    VariantPosition::from_fen(variant, fen).unwrap()
}

#[test]
fn every_variant_parses_from_its_own_names() {
    for &variant in Variant::ALL {
        assert_eq!(variant.key().parse(), Ok(variant));
        assert_eq!(variant.to_string().parse(), Ok(variant));
    }
    assert_eq!("From Position".parse(), Ok(Variant::Standard));
    assert!("bughouse".parse::<Variant>().is_err());
}

#[test]
fn random_games_round_trip_through_every_notation() {
    let mut rng = fastrand::Rng::with_seed(1);
    for &variant in Variant::ALL.repeat(8).iter() {
        let mut position = VariantPosition::start(variant).unwrap();
        for _ in 0..150 {
            let Some(uci) = rng.choice(position.legal_moves()) else {
                assert!(position.outcome().is_some() && !position.has_legal_moves());
                break;
            };
            let mut reparsed = from_fen(variant, &position.to_string());
            let played = position.play_uci(uci).unwrap();
            assert_eq!(played.to_uci(CastlingNotation::KingTakesRook), uci);
            assert_eq!(reparsed.play_san(played.san().to_string().parse().unwrap()), Ok(played));
            assert_eq!(
                (reparsed.to_string(), reparsed.key()),
                (position.to_string(), position.key())
            );
        }
    }
}

#[test]
fn lichess_fens_are_rewritten_for_engines() {
    let three_check = from_fen(Variant::ThreeCheck, "4k3/8/8/8/8/8/8/R3K3 w KQ e6 0 1 +1+0");
    assert_eq!(three_check.to_string(), "4k3/8/8/8/8/8/8/R3K3 w Q - 2+3 0 1");
    let crazyhouse = from_fen(Variant::Crazyhouse, "4k3/8/8/8/8/8/8/Q~3K3/Np w - - 0 1");
    assert_eq!(crazyhouse.to_string(), "4k3/8/8/8/8/8/8/Q~3K3[Np] w - - 0 1");
}

#[test]
fn a_variant_ending_allows_no_further_move() {
    let mut position = from_fen(Variant::KingOfTheHill, "4k3/8/8/8/8/4K3/8/8 w - -");
    position.play_uci("e3e4".parse().unwrap()).unwrap();
    assert_eq!(position.outcome(), Some(Outcome::Win(Color::White)));
    assert!(position.play_uci("e8e7".parse().unwrap()).is_err());
}

#[test]
fn castling_is_written_in_either_notation() {
    let mut position = from_fen(Variant::Atomic, "4k3/8/8/8/8/8/8/4K2R w K -");
    assert!(!position.has_chess960_castling());
    let played = position.play_san("0-0".parse().unwrap()).unwrap();
    assert_eq!(played.to_uci(CastlingNotation::KingTwoSquares).to_string(), "e1g1");
    assert_eq!(played.to_uci(CastlingNotation::KingTakesRook).to_string(), "e1h1");
}

#[test]
fn a_board_without_kings_is_refused() {
    let refused = VariantPosition::from_fen(Variant::Crazyhouse, "8/8/8/8/8/8/8/R7 w - -");
    assert_eq!(refused, Err(FenError::Position(PositionError::MissingKing)));
}

#[test]
fn a_position_that_could_overflow_the_move_list_is_refused() {
    let fen = "1Q4Q1/4Q3/2Q4Q/Q4Q2/3Q4/1Q4Q1/pp2Q3/kBNN1K1Q[QRBNP] w - -";
    let refused = VariantPosition::from_fen(Variant::Crazyhouse, fen);
    assert_eq!(refused, Err(FenError::Position(PositionError::VariantRules)));
}
