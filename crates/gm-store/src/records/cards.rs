//! `gm_cards`: what each person has practised.

use std::collections::BTreeMap;

use gm_proto::facts::Key;
use serde::{Deserialize, Serialize};

use super::{Outcome, Records, all_names};
use crate::session::Value::{Integer, Text};

/// What is known of an exercise that has been tried. Days count from 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Card {
    /// How often in a row it has been solved when it was due.
    pub step: u16,
    /// When it was last tried.
    pub day: u32,
    /// When it comes again.
    pub due: u32,
}

impl Records {
    /// A person's cards, under all their names, by the exercise's key.
    pub async fn cards(&self, person: Key) -> Outcome<BTreeMap<String, Card>> {
        self.run(async move |session| {
            let names = all_names(session, person).await?;
            let names = Vec::from_iter(names.iter().map(|name| Integer(name.0)));
            let select = "SELECT exercise, step, day, due FROM gm_cards WHERE name";
            let mut cards = BTreeMap::new();
            for row in session.query_in(select, &names, "ORDER BY day, step DESC").await? {
                let card = Card { step: row.number(1)?, day: row.number(2)?, due: row.number(3)? };
                cards.insert(row.text(0)?.to_owned(), card);
            }
            Ok(cards)
        })
        .await
    }

    /// For each exercise the later try counts, and on one day the worse. So devices may send theirs
    /// in any order, and twice. It returns `false`, and saves none, if the name has `most` already.
    pub async fn save_cards(
        &self,
        name: Key,
        cards: BTreeMap<String, Card>,
        most: u32,
    ) -> Outcome<bool> {
        self.run(async move |session| {
            let count = "SELECT count(*) FROM gm_cards WHERE name = $1";
            for row in session.query(count, &[Integer(name.0)]).await? {
                if row.integer(0)? >= most.into() {
                    return Ok(false);
                }
            }
            let rows = Vec::from_iter(cards.iter().map(|(exercise, card)| {
                let [step, day, due] = [card.step.into(), card.day, card.due].map(|number| Integer(number.into()));
                [Integer(name.0), Text(exercise), step, day, due]
            }));
            let update = "ON CONFLICT (name, exercise) DO UPDATE \
                SET step = excluded.step, day = excluded.day, due = excluded.due \
                WHERE excluded.day > gm_cards.day OR excluded.day = gm_cards.day AND excluded.step < gm_cards.step";
            session.begin().await?;
            session.insert("gm_cards (name, exercise, step, day, due)", &rows, update).await?;
            session.commit().await?;
            Ok(true)
        })
        .await
    }
}
