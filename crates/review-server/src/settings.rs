//! What is chosen in the page. It is in the database, so that every server and every start has it.

use std::{
    convert::Infallible,
    num::{NonZeroU32, NonZeroUsize},
    time::Duration,
};

use gm_proto::bulk::{Naming, Order, Person};
use serde::{Deserialize, Serialize};
use tokio::time::sleep;
use uci_engine::machine::Cores;

use crate::{App, people::key_of, problem::Result, reviews::Subject};

const KIND: &str = "settings";
/// How soon a change by another process is noticed.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_secs(1);
const DEFAULT_NODES: NonZeroU32 = NonZeroU32::MIN.saturating_add(299_999);
/// The nodes for each position that the page offers.
pub(crate) const DEPTHS: [(u32, &str); 4] = [
    (100_000, "Fast: a third of the time"),
    (DEFAULT_NODES.get(), "Normal"),
    (1_000_000, "Deep: three times as long"),
    (3_000_000, "Very deep: ten times as long"),
];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Settings {
    nodes: Option<NonZeroU32>,
    pub(crate) cores: Option<NonZeroUsize>,
    /// A name of the one person whose page is the first.
    player: Option<String>,
    /// Whose it was before. It is theirs again if the new name was mistyped.
    earlier_player: Option<String>,
    /// What a start has had to say, until the user has read it.
    pub(crate) message: Option<String>,
}

impl Settings {
    pub(crate) fn nodes(&self) -> NonZeroU32 {
        self.nodes.unwrap_or(DEFAULT_NODES)
    }

    pub(crate) fn cores(&self) -> NonZeroUsize {
        self.cores.map_or(Cores::Auto, Cores::Count).of(Cores::available())
    }

    pub(crate) fn player(&self) -> Subject {
        self.player.as_deref().map_or(Subject::Everybody, Subject::named)
    }
}

impl App {
    pub(crate) async fn settings(&self) -> Result<Settings> {
        Ok(self
            .records()
            .notes(KIND)
            .await?
            .pop()
            .map(|(_, settings)| settings)
            .unwrap_or_default())
    }

    /// Returns the earlier ones.
    pub(crate) async fn change_settings(
        &self,
        change: impl Fn(&mut Settings) + Send + 'static,
    ) -> Result<Settings> {
        let change = move |note: &mut Option<Settings>| change(note.get_or_insert_default());
        Ok(self.records().change_note(KIND, String::new(), change).await?.unwrap_or_default())
    }

    /// Shows a problem of the start in the page, for a user who has no terminal.
    pub async fn tell(&self, words: String) -> Result<()> {
        self.change_settings(move |settings| settings.message = Some(words.clone())).await.map(drop)
    }

    /// In a club it counts for later games. One person's games are all brought to it.
    pub(crate) async fn set_nodes(&self, nodes: NonZeroU32) -> Result<()> {
        let earlier = self.change_settings(move |settings| settings.nodes = Some(nodes)).await?;
        if self.is_for_one_person() && earlier.nodes() != nodes {
            self.queue_all_again().await?;
        }
        Ok(())
    }

    pub(crate) async fn choose_player(&self, name: Option<String>) -> Result<()> {
        // By a name that is given, the queue knows whose exercises are wanted.
        if let Some(name) = &name
            && let Some(person) = self.records().person(key_of(name)).await?
        {
            self.order::<Person>(Order::Name(Naming::Join(vec![person.name.parse()?]))).await?;
        }
        let choose = move |settings: &mut Settings| {
            let earlier = std::mem::replace(&mut settings.player, name.clone());
            if earlier != name {
                settings.earlier_player = earlier;
            }
        };
        self.change_settings(choose).await.map(drop)
    }

    /// Call this when nobody has the name after all.
    pub(crate) async fn forget_player(&self, player: Subject) -> Result<()> {
        let forget = move |settings: &mut Settings| {
            if settings.player() == player {
                settings.player = settings.earlier_player.take();
            }
        };
        self.change_settings(forget).await.map(drop)
    }

    /// A second start of the program changes them too.
    pub(crate) async fn follow_settings(&self) -> Infallible {
        if !self.is_for_one_person() {
            return std::future::pending().await;
        }
        loop {
            if let Ok(settings) = self.settings().await {
                self.engines.follow(&settings);
            }
            sleep(POLL_INTERVAL).await;
        }
    }
}
