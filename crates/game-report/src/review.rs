//! One player over many games, and what is written of that at the end.
//!
//! Give each report's [`Digest`] to a [`Reviewer`], in the order of the output. Then write its
//! [`Conclusion`].

#[doc(inline)]
pub use game_review::{Digest, MAX_EXERCISES, NoPlayer, Review, Reviewer};

/// What is left to write after the last report. `File` is whatever names a file for the caller.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conclusion<File> {
    /// Each file, with what it gets.
    pub files: Vec<(File, String)>,
    /// How many exercises are among that, if they are.
    pub exercises: Option<usize>,
    /// The review for the end of the output, as its [`epilogue`](crate::Format::epilogue). One game
    /// gets none, unless the player was named.
    pub epilogue: Option<Review>,
    /// Why there is no summary, although a player was named or a summary asked for.
    pub problem: Option<NoPlayer>,
}

impl<File> Conclusion<File> {
    /// `summary` is the file for the review as JSON, and `exercises` that for a study's PGN. Each is
    /// left alone if there is no game, or none of the named player's.
    pub fn of(
        reviewer: &Reviewer,
        summary: Option<File>,
        exercises: Option<File>,
    ) -> Conclusion<File> {
        let mut conclusion =
            Conclusion { files: Vec::new(), exercises: None, epilogue: None, problem: None };
        if reviewer.games_seen() == 0 {
            return conclusion;
        }
        let review = reviewer.review();
        let lacks_games = review.as_ref().is_err_and(|cause| !cause.needs_name());
        if let Some(file) = exercises.filter(|_| !lacks_games) {
            let chapters = reviewer.exercises();
            conclusion.exercises = Some(chapters.len());
            conclusion.files.push((file, chapters.concat()));
        }
        match review {
            Ok(review) => {
                conclusion.files.extend(summary.map(|file| (file, review.to_json())));
                conclusion.epilogue =
                    Some(review).filter(|_| reviewer.is_named() || reviewer.games_seen() > 1);
            }
            Err(cause) => conclusion.problem = (lacks_games || summary.is_some()).then_some(cause),
        }
        conclusion
    }
}
