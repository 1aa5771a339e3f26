//! Whatever an entry of the cache says, it is refused or gives a report that can be written in every
//! format and saved again. The input is a line of moves, and then the entry.
#![no_main]

use game_report::{
    Format, Report,
    review::{Digest, Reviewer},
};
use rookery_fuzz::read_games;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((moves, entry)) = text.split_once('\n') else { return };
    let Some(Ok(game)) = read_games([moves]).into_iter().next() else { return };
    let Some(report) = Report::restore(&game, entry) else { return };
    let again = Report::restore(&game, &report.save_analysis()).unwrap();
    for format in [Format::Text, Format::Pgn, Format::Json, Format::Html] {
        assert_eq!(format.write(&again), format.write(&report));
    }
    let mut reviewer = Reviewer::new(Vec::new());
    reviewer.add(&Digest::with_exercises(&report));
    assert!(read_games(reviewer.exercises()).iter().all(Result::is_ok));
});
