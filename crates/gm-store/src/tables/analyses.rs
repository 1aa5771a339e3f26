//! `gm_analyses`, which has at most one row for each game.

use std::{collections::BTreeMap, num::NonZero};

use fishnet_proto::server::Effort;
use gm_proto::GameId;
use sqlx::{Error, Result};

use super::sorted_ids;
use crate::session::{
    Row, Session,
    Value::{Integer, Text},
};

pub(crate) struct Analysis {
    pub(crate) effort: Effort,
    /// The text of [`Evaluations`](fishnet_proto::server::Evaluations).
    pub(crate) evaluations: String,
}

impl Session {
    /// The games' jobs must be locked.
    pub(crate) async fn save_analyses(&mut self, analyses: &[(GameId, Analysis)]) -> Result<()> {
        let mut rows = Vec::new();
        for (game, Analysis { effort, evaluations }) in analyses {
            rows.push([
                Integer(game.0),
                Integer(effort.plies.into()),
                Integer(effort.nodes.get().into()),
                Integer(effort.lines.get().into()),
                Text(evaluations),
            ]);
        }
        let update = "ON CONFLICT (game_id) DO UPDATE SET plies = excluded.plies, \
            nodes = excluded.nodes, lines = excluded.lines, evaluations = excluded.evaluations";
        self.insert("gm_analyses (game_id, plies, nodes, lines, evaluations)", &rows, update).await
    }

    pub(crate) async fn efforts(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, Effort>> {
        let select = "SELECT game_id, plies, nodes, lines FROM gm_analyses WHERE game_id";
        let rows = self.query_in(select, &sorted_ids(games), "").await?;
        rows.iter().map(|row| Ok((GameId(row.integer(0)?), read_effort(row, 1)?))).collect()
    }

    pub(crate) async fn analyses(
        &mut self,
        games: impl IntoIterator<Item = GameId>,
    ) -> Result<BTreeMap<GameId, Analysis>> {
        let select =
            "SELECT game_id, plies, nodes, lines, evaluations FROM gm_analyses WHERE game_id";
        let mut analyses = BTreeMap::new();
        for row in self.query_in(select, &sorted_ids(games), "").await? {
            let analysis =
                Analysis { effort: read_effort(&row, 1)?, evaluations: row.text(4)?.into() };
            analyses.insert(GameId(row.integer(0)?), analysis);
        }
        Ok(analyses)
    }
}

/// Reads the columns `plies`, `nodes` and `lines`, from `first` on.
pub(super) fn read_effort(row: &Row, first: usize) -> Result<Effort> {
    match (NonZero::new(row.number(first + 1)?), NonZero::new(row.number(first + 2)?)) {
        (Some(nodes), Some(lines)) => Ok(Effort::new(row.number(first)?, nodes, lines)),
        _ => Err(Error::decode("an analysis has no nodes or no lines")),
    }
}
