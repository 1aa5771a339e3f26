//! A move as people type it names one legal move or changes nothing. The input is a variant, a FEN
//! or an empty line, and then words.
#![no_main]

use chess_core::{CastlingNotation, San, UciMove, VariantPosition};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.splitn(3, '\n');
    let variant = lines.next().and_then(|name| name.parse().ok()).unwrap_or_default();
    let stated = VariantPosition::from_fen(variant, lines.next().unwrap_or_default());
    let mut position = stated.unwrap_or_else(|_| VariantPosition::start(variant).unwrap());
    for word in lines.next().unwrap_or_default().split(' ') {
        if let Ok(uci) = word.parse::<UciMove>() {
            assert_eq!(uci.to_string().parse(), Ok(uci));
        }
        if let Ok(san) = word.parse::<San>() {
            assert_eq!(san.to_string().parse(), Ok(san));
            play(&mut position, san);
        }
    }
});

fn play(position: &mut VariantPosition, san: San) {
    let before = position.clone();
    if let Some(&chess) = before.as_chess() {
        let mut copy = chess;
        assert_eq!(copy.play_san(san), san.to_move(&chess));
    }
    let Ok(played) = position.play_san(san) else {
        assert_eq!(position.to_string(), before.to_string());
        return;
    };
    let fen = position.to_string();
    assert_eq!(VariantPosition::from_fen(before.variant(), &fen).expect(&fen).to_string(), fen);
    assert_eq!(before.clone().play_san(played.san()), Ok(played));
    if !san.is_null() {
        assert!(before.legal_moves().contains(&played.to_uci(CastlingNotation::KingTakesRook)));
        for notation in [CastlingNotation::KingTakesRook, CastlingNotation::KingTwoSquares] {
            assert_eq!(before.clone().play_uci(played.to_uci(notation)), Ok(played));
        }
    }
}
