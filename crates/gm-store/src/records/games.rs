//! A person's games: how far each analysis has come, its data, and `gm_outlines`.

use std::collections::BTreeMap;

use chess_core::Color;
use fishnet_proto::wire::MAX_PLIES;
use game_review::Report;
use gm_proto::{GameId, Refusal, facts::Key};

use super::{Outcome, Records, all_names};
use crate::{
    analysis::{Analysis, Progress},
    session::{
        Row, Session,
        Value::{Integer, Text},
    },
    tables::{StoredGame, read_progress, sorted_ids},
};

const PAGE_ROWS: usize = 1000;
const STATE: &str = "g.id, g.plies, g.termination, coalesce(f.text_key, 0), coalesce(a.stage, ''), \
    coalesce(a.plies, -1), coalesce(a.nodes, 0), coalesce(a.lines, 0), coalesce(j.state, '')";
const ANALYSIS: &str = "LEFT JOIN gm_analyses a ON a.game_id = g.id \
    LEFT JOIN gm_jobs j ON j.game_id = g.id AND j.kind = 'analysis'";

/// How far the analysis of a game has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reached {
    /// It has none.
    Nothing,
    /// Every move is judged, and more is to come.
    FirstLook,
    /// It has all that was asked for.
    Deep,
}

/// What is known of a game without reading it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GameState {
    /// The game.
    pub id: GameId,
    /// The person's, if it was asked for as one of theirs.
    pub side: Option<Color>,
    /// Its length.
    pub plies: u32,
    /// How far its analysis has come.
    pub reached: Reached,
    /// Whether a job for it waits or runs.
    pub is_queued: bool,
    /// Whether its job has failed, or it is too long for one.
    pub is_stuck: bool,
    /// It changes whenever the game's report does.
    pub stamp: String,
    /// Whether its exercises have had all searches that they will get.
    is_settled: bool,
}

/// A game and its analysis as they are stored.
#[derive(Debug)]
pub struct GameData {
    state: GameState,
    game: StoredGame,
    imported: Option<String>,
    analysis: Option<Analysis>,
}

/// What a review and a list need of a game, in the app's own form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// The game.
    pub id: GameId,
    /// For whom it is. `None` is both.
    pub side: Option<Color>,
    /// What it was made from.
    pub stamp: String,
    /// For a review.
    pub digest: String,
    /// For a list.
    pub entry: String,
}

impl Outline {
    /// An outline with these fields.
    pub fn new(game: &GameState, stamp: String, digest: String, entry: String) -> Outline {
        Outline { id: game.id, side: game.side, stamp, digest, entry }
    }
}

fn side_name(side: Option<Color>) -> &'static str {
    side.map_or("both", |side| side.pick("white", "black"))
}

impl GameData {
    /// The state that it was asked for with.
    pub fn state(&self) -> &GameState {
        &self.state
    }

    /// It takes about a millisecond, and fails only for a damaged game. It counts as a quick
    /// look until its exercises have had their searches.
    pub fn report(&self) -> Result<Report, Refusal> {
        let (state, StoredGame { record, levels }) = (&self.state, &self.game);
        let game = record.to_pgn(state.id, *levels, self.imported.as_deref())?;
        let mut report = match &self.analysis {
            Some(analysis) if analysis.effort.plies == record.plies => analysis.report(game)?,
            _ => Report::new(game, Vec::new()),
        };
        if !report.is_analysed() && state.is_stuck {
            report.set_failure("it has failed, or the game is too long".into());
        } else if !state.is_settled {
            report.mark_as_quick();
        }
        Ok(report)
    }
}

impl Records {
    /// The `most` games of a person, or of everybody, that were stored last. They are by rising id.
    pub async fn game_states(&self, person: Option<Key>, most: u32) -> Outcome<Vec<GameState>> {
        self.run(async move |session| {
            let mut states = Vec::new();
            if let Some(person) = person {
                for name in all_names(session, person).await? {
                    for side in Color::ALL {
                        states.append(&mut read_states(session, Some((name, side)), most).await?);
                    }
                }
            } else {
                states = read_states(session, None, most).await?;
            }
            // Whoever has both sides has White, as in a review.
            states.sort_by_key(|state| (state.id, state.side == Some(Color::Black)));
            states.dedup_by_key(|state| state.id);
            Ok(states.split_off(states.len().saturating_sub(most as usize)))
        })
        .await
    }

    /// The data of these games, in their order. One that has been deleted meanwhile is left out.
    pub async fn game_data(&self, states: Vec<GameState>) -> Outcome<Vec<GameData>> {
        self.run(async move |session| {
            let ids = Vec::from_iter(states.iter().map(|state| state.id));
            let mut games = session.games(ids.clone()).await?;
            let mut imports = session.imported_pgns(ids.clone()).await?;
            let mut analyses = session.analyses(ids).await?;
            let data = |state: &GameState| {
                let (imported, analysis) = (imports.remove(&state.id), analyses.remove(&state.id));
                Some(GameData {
                    state: state.clone(),
                    game: games.remove(&state.id)?,
                    imported,
                    analysis,
                })
            };
            Ok(states.iter().filter_map(data).collect())
        })
        .await
    }

    /// The outlines that these games have for their sides, whatever their stamps are.
    pub async fn outlines(&self, games: &[&GameState]) -> Outcome<BTreeMap<GameId, Outline>> {
        let sides = BTreeMap::from_iter(games.iter().map(|game| (game.id, game.side)));
        self.run(async move |session| {
            let select =
                "SELECT game_id, side, stamp, digest, entry FROM gm_outlines WHERE game_id";
            let mut outlines = BTreeMap::new();
            for row in session.query_in(select, &sorted_ids(sides.keys().copied()), "").await? {
                let (id, name) = (GameId(row.integer(0)?), row.text(1)?);
                let Some(&side) = sides.get(&id).filter(|&&side| side_name(side) == name) else {
                    continue;
                };
                let (stamp, digest, entry) =
                    (row.text(2)?.into(), row.text(3)?.into(), row.text(4)?.into());
                outlines.insert(id, Outline { id, side, stamp, digest, entry });
            }
            Ok(outlines)
        })
        .await
    }

    /// Stores them in place of the earlier ones. Each goes when its game is deleted.
    pub async fn save_outlines(&self, outlines: Vec<Outline>) -> Outcome<()> {
        self.run(async move |session| {
            session.begin().await?;
            let games = session.lock_games(outlines.iter().map(|outline| outline.id)).await?;
            let kept = outlines.iter().filter(|outline| games.contains_key(&outline.id));
            let rows = Vec::from_iter(kept.map(|Outline { id, side, stamp, digest, entry }| {
                [Integer(id.0), Text(side_name(*side)), Text(stamp), Text(digest), Text(entry)]
            }));
            let update = "ON CONFLICT (game_id, side) DO UPDATE \
                SET stamp = excluded.stamp, digest = excluded.digest, entry = excluded.entry";
            session
                .insert("gm_outlines (game_id, side, stamp, digest, entry)", &rows, update)
                .await?;
            session.commit().await
        })
        .await
    }
}

/// It reads in pages, since a row takes ten times the memory of its state.
async fn read_states(
    session: &mut Session,
    player: Option<(Key, Color)>,
    most: u32,
) -> sqlx::Result<Vec<GameState>> {
    let (side, mut states) = (player.map(|(_, side)| side), Vec::<GameState>::new());
    let sql = match side {
        Some(_) => format!(
            "SELECT {STATE} FROM gm_facts f JOIN gm_games g ON g.id = f.game_id {ANALYSIS} \
             WHERE f.game_id < $1 AND f.{} = $2 ORDER BY f.game_id DESC LIMIT {PAGE_ROWS}",
            side_name(side)
        ),
        None => format!(
            "SELECT {STATE} FROM gm_games g LEFT JOIN gm_facts f ON f.game_id = g.id {ANALYSIS} \
             WHERE g.id < $1 ORDER BY g.id DESC LIMIT {PAGE_ROWS}"
        ),
    };
    loop {
        let mut values = vec![Integer(states.last().map_or(i64::MAX, |state| state.id.0))];
        values.extend(player.map(|(name, _)| Integer(name.0)));
        let rows = session.query(&sql, &values).await?;
        for row in &rows {
            states.push(read_state(row, side)?);
        }
        if rows.len() < PAGE_ROWS || states.len() >= most as usize {
            return Ok(states);
        }
    }
}

fn read_state(row: &Row, side: Option<Color>) -> sqlx::Result<GameState> {
    let (plies, job) = (row.number::<u32>(1)?, row.text(8)?);
    let progress = Some(read_progress(row)?)
        .filter(|_| row.integer(5).is_ok_and(|analysed| analysed == i64::from(plies)));
    let is_queued = matches!(job, "waiting" | "leased");
    let is_stuck = job == "failed" || plies as usize > MAX_PLIES;
    let reached = match progress {
        None => Reached::Nothing,
        Some(Progress::Main | Progress::Complete) if !is_queued => Reached::Deep,
        Some(_) => Reached::FirstLook,
    };
    let is_settled = reached == Reached::Deep || progress == Some(Progress::Complete);
    let (ending, text, nodes, lines) =
        (row.text(2)?, row.integer(3)?, row.integer(6)?, row.integer(7)?);
    let stage = if progress.is_some() { row.text(4)? } else { "" };
    let flags = u8::from(is_settled) + 2 * u8::from(is_stuck);
    let stamp =
        format!("{} {plies} {ending} {text} {stage} {nodes} {lines} {flags}", side_name(side));
    Ok(GameState {
        id: GameId(row.integer(0)?),
        side,
        plies,
        reached,
        is_queued,
        is_stuck,
        stamp,
        is_settled,
    })
}
