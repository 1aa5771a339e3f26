//! The tolerant reader gives the same games in pieces of any size, whatever encoding is guessed,
//! and each is written so that the strict reader finds its moves.
#![no_main]

use chess_core::pgn::{Reading, TolerantReader};
use rookery_fuzz::{assert_one_line, read_one_game};

fn read(file: &[u8], piece_size: usize) -> Vec<Reading> {
    let (mut decoder, mut reader) = (saved_text::Decoder::guessing(), TolerantReader::new());
    let mut readings = Vec::new();
    for piece in file.chunks(piece_size) {
        reader.feed(&decoder.push(piece));
        readings.extend(std::iter::from_fn(|| reader.next_game()));
    }
    reader.feed(&decoder.finish());
    reader.finish();
    readings.extend(std::iter::from_fn(|| reader.next_game()));
    readings
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let readings = read(file, usize::MAX);
    assert_eq!(read(file, 1 + file.len() % 23), readings);
    for Reading { game, faults, warnings, .. } in readings {
        assert!(game.is_some() || !faults.is_empty());
        for fault in &faults {
            assert_one_line(&fault.to_string());
        }
        for warning in &warnings {
            assert_one_line(&warning.to_string());
        }
        let Some(mut game) = game else { continue };
        assert!(game.cut.as_deref().is_none_or(|cut| faults.contains(cut)));
        // The strict reader takes a repeated tag as the start of the next game.
        game.tags.retain(|(name, _)| {
            ["FEN", "Variant"].iter().any(|kept| kept.eq_ignore_ascii_case(name))
        });
        game.tags.sort_by_key(|(name, _)| name.to_ascii_lowercase());
        game.tags.dedup_by_key(|(name, _)| name.to_ascii_lowercase());
        game.tags.insert(0, ("Event".into(), "?".into()));
        let again = read_one_game(&game.to_string());
        let played = |game: &chess_core::pgn::Game| {
            game.mainline.nodes.iter().map(|node| node.played).collect::<Vec<_>>()
        };
        assert_eq!((&again.start, played(&again)), (&game.start, played(&game)));
    }
});
