//! What a page asks for every second. `State` in its `app.d.ts` describes each field.

use axum::response::Response;
use gm_proto::GameId;
use gm_store::records::Reached;
use serde::Serialize;
use uci_engine::machine::Cores;

use super::{Call, guard::Visitor, reply};
use crate::{
    engines::Status,
    problem::Result,
    reviews::{Listing, Progress},
    settings::DEPTHS,
};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct State<'a> {
    release: &'static str,
    role: &'static str,
    subject: String,
    root: &'static str,
    name: Option<&'a str>,
    revision: &'a str,
    game_stamp: Option<&'a str>,
    progress: Progress,
    stuck: usize,
    stage: Option<&'static str>,
    seconds_left: Option<u64>,
    has_engine: bool,
    management: Option<Management<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Management<'a> {
    aliases: &'a [String],
    accounts: Vec<AccountState>,
    engine: Status,
    message: Option<String>,
    is_paused: bool,
    nodes: u32,
    depths: Vec<Depth>,
    cores: usize,
    max_cores: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct AccountState {
    is_own: bool,
    is_fetching: bool,
    is_unknown: bool,
    source: String,
    added: usize,
    problem: Option<String>,
}

#[derive(Serialize)]
struct Depth {
    nodes: u32,
    label: String,
}

impl Call {
    pub(super) async fn state(&self, open_game: Option<i64>) -> Result<Response> {
        let listing = self.app.listing(self.subject).await?;
        let management =
            if self.visitor.may_manage() { Some(self.management(&listing).await?) } else { None };
        reply::json(&State {
            release: service::RELEASE,
            role: match self.visitor {
                Visitor::Owner => "owner",
                Visitor::Coach => "coach",
                Visitor::Pupil(_) => "pupil",
            },
            subject: self.subject.to_string(),
            root: if self.is_named { "../../" } else { "./" },
            name: listing.person.as_ref().map(|person| person.name.as_str()),
            revision: &listing.revision,
            game_stamp: open_game
                .and_then(|id| Some(listing.game(GameId(id)).ok()?.stamp.as_str())),
            progress: listing.progress(),
            stuck: listing
                .games
                .iter()
                .filter(|game| game.is_stuck && game.reached < Reached::Deep)
                .count(),
            stage: listing
                .stage()
                .map(|reached| if reached == Reached::Nothing { "quick" } else { "deep" }),
            seconds_left: listing.time_left.map(|time| time.as_secs()),
            has_engine: self.app.engines.board().is_some(),
            management,
        })
    }

    async fn management<'a>(&self, listing: &'a Listing) -> Result<Management<'a>> {
        let (settings, engines) = (self.app.settings().await?, &self.app.engines);
        let mut accounts = Vec::new();
        for account in self.app.accounts().await? {
            let (is_own, is_fetching) = (listing.owns(&account), account.is_due());
            if is_own || is_fetching || account.problem.is_some() {
                let is_unknown = account.is_unknown();
                let (source, added, problem) = (account.source, account.added, account.problem);
                accounts.push(AccountState {
                    is_own,
                    is_fetching,
                    is_unknown,
                    source,
                    added,
                    problem,
                });
            }
        }
        let (nodes, mut depths) = (
            settings.nodes().get(),
            Vec::from(DEPTHS.map(|(nodes, label)| Depth { nodes, label: label.into() })),
        );
        if depths.iter().all(|depth| depth.nodes != nodes) {
            depths.push(Depth { nodes, label: format!("{nodes} nodes for each position") });
        }
        Ok(Management {
            aliases: listing.person.as_ref().map_or(&[], |person| &person.aliases),
            accounts,
            engine: engines.status(),
            is_paused: engines.plan().is_paused,
            nodes,
            depths,
            cores: settings.cores().get(),
            max_cores: Cores::available().get(),
            message: settings.message,
        })
    }
}
