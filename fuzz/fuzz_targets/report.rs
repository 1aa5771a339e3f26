//! Whatever a game says, its report is whole in every format, and a second analysis replaces the
//! first. The input is a line of evaluations, one a byte, and then PGN.
#![no_main]

use chess_core::{Color, pgn::Game};
use game_report::{
    Candidate, Eval, Format, Report,
    review::{Digest, Reviewer},
};
use rookery_fuzz::{assert_one_line, read_games, read_one_game};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((evals, pgn)) = text.split_once('\n') else { return };
    for game in read_games([pgn]).into_iter().flatten() {
        let report = analysed(game, evals.as_bytes());
        for summary in Color::ALL.into_iter().filter_map(|side| report.summary(side)) {
            assert!(
                (0.0..=100.0).contains(&summary.accuracy) && summary.acpl <= 2000,
                "{summary:?}"
            );
        }
        for line in Format::Text.write(&report).split('\n') {
            assert_one_line(line);
        }
        // The only `<` are those that open and close a script, a noscript and a pre element.
        assert_eq!(Format::Html.write(&report).matches('<').count(), 6);
        let json: serde_json::Value = serde_json::from_str(&Format::Json.write(&report)).unwrap();
        assert_eq!(json["moves"].as_array().unwrap().len(), report.game().mainline.nodes.len());

        let restored = Report::restore(report.game(), &report.save_analysis()).unwrap();
        assert_eq!(Format::Html.write(&restored), Format::Html.write(&report));

        let mut reviewer = Reviewer::new(Vec::new());
        reviewer.add(&Digest::with_exercises(&report));
        for exercise in reviewer.exercises() {
            assert_eq!(read_one_game(exercise).mainline.nodes.len(), 1);
        }
        if let Ok(review) = reviewer.review() {
            assert_eq!(Format::Html.epilogue(&review).matches('<').count(), 6);
            Format::Text.epilogue(&review).split('\n').for_each(assert_one_line);
        }

        let annotated = Format::Pgn.write(&report);
        assert_eq!(
            Format::Pgn.write(&analysed(read_one_game(&annotated), evals.as_bytes())),
            annotated
        );
    }
});

fn analysed(game: Game, evals: &[u8]) -> Report {
    let (mut position, mut analysis) = (game.start.clone(), Vec::new());
    for (ply, &byte) in evals.iter().enumerate().take(game.mainline.nodes.len() + 1) {
        let eval = match byte {
            b'0'..=b'9' => Eval::Mate(i32::from(byte) - i32::from(b'5')),
            b'+' => Eval::Centipawns(i32::MAX),
            b'-' => Eval::Centipawns(i32::MIN),
            _ => Eval::Centipawns((i32::from(byte) - i32::from(b'm')) * 40),
        };
        let best =
            position.legal_moves().first().and_then(|&uci| position.clone().play_uci(uci).ok());
        // A space stands for a position that was not analysed.
        analysis.push(match best {
            Some(mv) if byte != b' ' => vec![Candidate::new(eval, vec![mv])],
            _ => Vec::new(),
        });
        if let Some(node) = game.mainline.nodes.get(ply) {
            position.play_san(node.played.san()).unwrap();
        }
    }
    Report::new(game, analysis)
}
