//! `gm_analyses`, which has at most one row for each game.

use std::{collections::BTreeMap, num::NonZero};

use fishnet_proto::server::Effort;
use gm_proto::GameId;
use sqlx::{Error, Result};

use super::sorted_ids;
use crate::{
    analysis::{Analysis, Progress},
    session::{
        Row, Session,
        Value::{Integer, Text},
    },
};

const STAGES: [(Progress, &str); 3] =
    [(Progress::Quick, "quick"), (Progress::Main, "main"), (Progress::Complete, "complete")];
const COLUMNS: &str = "game_id, plies, nodes, lines, stage";

impl Session {
    /// The games' jobs must be locked.
    pub(crate) async fn save_analyses(&mut self, analyses: &[(GameId, Analysis)]) -> Result<()> {
        let mut rows = Vec::new();
        for (game, Analysis { effort, progress, evaluations, further }) in analyses {
            let stage =
                STAGES.iter().find(|(known, _)| known == progress).map_or("", |(_, name)| name);
            rows.push([
                Integer(game.0),
                Integer(effort.plies.into()),
                Integer(effort.nodes.get().into()),
                Integer(effort.lines.get().into()),
                Text(stage),
                Text(evaluations),
                Text(further),
            ]);
        }
        let update = "ON CONFLICT (game_id) DO UPDATE SET plies = excluded.plies, nodes = excluded.nodes, \
            lines = excluded.lines, stage = excluded.stage, evaluations = excluded.evaluations, further = excluded.further";
        self.insert(&format!("gm_analyses ({COLUMNS}, evaluations, further)"), &rows, update).await
    }

    pub(crate) async fn delete_analyses(&mut self, games: &[GameId]) -> Result<()> {
        self.query_in(
            "DELETE FROM gm_analyses WHERE game_id",
            &sorted_ids(games.iter().copied()),
            "",
        )
        .await?;
        Ok(())
    }

    pub(crate) async fn efforts(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, (Effort, Progress)>> {
        let select = format!("SELECT {COLUMNS} FROM gm_analyses WHERE game_id");
        let rows = self.query_in(&select, &sorted_ids(games), "").await?;
        rows.iter()
            .map(|row| Ok((GameId(row.integer(0)?), (read_effort(row, 1)?, read_progress(row)?))))
            .collect()
    }

    pub(crate) async fn analyses(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, Analysis>> {
        let select =
            format!("SELECT {COLUMNS}, evaluations, further FROM gm_analyses WHERE game_id");
        let mut analyses = BTreeMap::new();
        for row in self.query_in(&select, &sorted_ids(games), "").await? {
            let (effort, progress) = (read_effort(&row, 1)?, read_progress(&row)?);
            let analysis = Analysis {
                effort,
                progress,
                evaluations: row.text(5)?.into(),
                further: row.text(6)?.into(),
            };
            analyses.insert(GameId(row.integer(0)?), analysis);
        }
        Ok(analyses)
    }
}

/// Reads the fifth column.
pub(crate) fn read_progress(row: &Row) -> Result<Progress> {
    let name = row.text(4)?;
    Ok(STAGES
        .iter()
        .find(|(_, known)| *known == name)
        .map_or(Progress::Main, |&(progress, _)| progress))
}

/// Reads the columns `plies`, `nodes` and `lines`, from `first` on.
pub(super) fn read_effort(row: &Row, first: usize) -> Result<Effort> {
    match (NonZero::new(row.number(first + 1)?), NonZero::new(row.number(first + 2)?)) {
        (Some(nodes), Some(lines)) => Ok(Effort::new(row.number(first)?, nodes, lines)),
        _ => Err(Error::decode("an analysis has no nodes or no lines")),
    }
}
