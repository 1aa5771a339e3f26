//! An engine's line is written as one that reads the same. Whatever an engine prints, a search's
//! result is legal, an upload has only lines that the broker accepts, and a policy offers no text
//! option.
#![no_main]

use std::time::Instant;

use chess_core::{CastlingNotation, History, Position, Variant};
use lichess_proto::external_engine::Upload;
use rookery_fuzz::{assert_one_line, replay_with_shakmaty};
use uci_filter::{
    EngineProfile, Go, Goal, Limits, OptionKind, Output, Policy, SearchRequest, SearchStep, Session,
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let lines: Vec<_> = text.split('\n').map(Output::parse).collect();
    for line in &lines {
        assert_one_line(&line.to_string());
        assert_eq!(Output::parse(&line.to_string()), *line);
    }
    let profile: EngineProfile = lines.iter().cloned().collect();
    profile.stockfish_version();
    check_policy(profile.clone());
    check_search(profile, &lines);
    check_upload(lines);
});

fn check_policy(profile: EngineProfile) {
    let policy =
        Policy::new(profile, Limits::new(4.try_into().unwrap(), 64.try_into().unwrap()), &[]);
    assert!(policy.max_threads() >= 1 && policy.max_hash() >= 1);
    let is_text =
        |kind: &OptionKind| matches!(kind, OptionKind::String { .. } | OptionKind::Button);
    assert!(!policy.options().iter().any(|option| is_text(&option.kind)));
}

fn check_search(profile: EngineProfile, lines: &[Output]) {
    let (start, goal) = (Position::default(), Goal::Lines(3.try_into().unwrap()));
    let request = SearchRequest::new(History::new(start.into()).into(), 0, goal, Go::nodes(1));
    let (_, mut search) = Session::new(profile).begin(&request).unwrap();
    let mut steps = lines.iter().map_while(|line| search.step(line.clone()).ok());
    let Some(SearchStep::Done(result)) = steps.find(|step| matches!(step, SearchStep::Done(_)))
    else {
        return;
    };
    let evaluation = result.evaluation.unwrap();
    let variations = evaluation.lines.into_iter().chain([evaluation.best]).map(|line| line.moves);
    for moves in variations.chain([vec![result.best_move]]) {
        let moves: Vec<_> =
            moves.iter().map(|mv| mv.to_uci(CastlingNotation::KingTakesRook).to_string()).collect();
        assert!(!moves.is_empty());
        assert!(
            replay_with_shakmaty(
                Variant::Standard,
                &start.to_string(),
                moves.iter().map(String::as_str)
            )
            .is_some()
        );
    }
}

fn check_upload(lines: Vec<Output>) {
    let mut upload = Upload::new(Instant::now());
    let mut sent: Vec<_> =
        lines.into_iter().filter_map(|line| upload.handle(Instant::now(), line)).collect();
    sent.extend(upload.finish());
    assert!(sent.pop().unwrap().starts_with("bestmove "));
    for line in sent {
        assert!(line.starts_with("info ") && line.contains(" score "), "{line}");
        assert!(!line.contains("wdl") && !line.contains("string"), "{line}");
    }
}
