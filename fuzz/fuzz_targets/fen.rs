//! A FEN that is read is written so that it reads the same, in every variant.
#![no_main]

use chess_core::{Position, Setup, Variant, VariantPosition};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let setup = text.parse::<Setup>();
    assert_eq!(text.parse::<Position>(), setup.and_then(|setup| Ok(setup.to_position()?)));
    if let Ok(setup) = setup {
        assert_eq!(setup.to_string().parse(), Ok(setup));
        assert_eq!(setup.shredder_fen().to_string().parse(), Ok(setup));
    }
    for &variant in Variant::ALL {
        let Ok(position) = VariantPosition::from_fen(variant, text) else { continue };
        let written = position.to_string();
        let again = VariantPosition::from_fen(variant, &written).expect(&written);
        assert_eq!((again.to_string(), again.key()), (written, position.key()));
        assert_eq!(again.legal_moves(), position.legal_moves());
        assert_eq!(position.has_legal_moves(), !position.legal_moves().is_empty());
    }
});
