//! Which engines a worker accepts, and which of them gets a game.
#![cfg(test)]

use std::num::NonZeroUsize;

use chess_core::{Variant, VariantPosition};
use fishnet_proto::{EngineKind, Engines};
use uci_filter::{EngineProfile, Output, Unplayable};

fn profile(line: &str) -> EngineProfile {
    [Output::parse(line)].into_iter().collect()
}

fn with_atomic_engine() -> Engines {
    let main = profile("option name UCI_Chess960 type check default false");
    let variant = profile("option name UCI_Variant type combo default chess var chess var atomic");
    Engines::new(NonZeroUsize::MIN, main, Some(variant))
}

#[test]
fn lichess_needs_a_full_stockfish_16_or_later() {
    for (name, is_accepted) in [
        ("Stockfish 15.1", false),
        ("Stockfish 16", true),
        ("Stockfish 17.1", true),
        ("Stockfish 17.1 Lite", false),
        ("Ethereal 16.00", false),
    ] {
        let engines = Engines::new(NonZeroUsize::MIN, profile(&format!("id name {name}")), None);
        assert_eq!(engines.check_for_lichess().is_ok(), is_accepted, "{name}");
    }
}

#[test]
fn a_variant_is_missing_only_if_neither_engine_plays_it() {
    let missing = with_atomic_engine().missing_variants();
    assert!(missing.contains(&Variant::Antichess));
    assert!(!missing.contains(&Variant::Chess960) && !missing.contains(&Variant::Atomic));
}

#[test]
fn the_variant_engine_analyses_only_what_the_main_engine_cannot() {
    for (variant, expected) in [
        (Variant::Standard, Ok(EngineKind::Main)),
        (Variant::Atomic, Ok(EngineKind::Variant)),
        (Variant::Antichess, Err(Unplayable::Variant(Variant::Antichess))),
    ] {
        let start = VariantPosition::start(variant).unwrap();
        assert_eq!(with_atomic_engine().for_analysis(&start), expected);
    }
}
