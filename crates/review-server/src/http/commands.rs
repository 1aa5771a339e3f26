//! What the owner and the coach can change. `Command` in the page's `app.d.ts` describes each.

use std::num::{NonZeroU32, NonZeroUsize};

use axum::response::Response;
use gm_proto::{
    GameId,
    bulk::{Alias, Deleted, MAX_NODES, Naming, Order, Person, Retried},
};
use gm_store::records::Role;
use serde::{Deserialize, Serialize};

use super::{Call, guard::Visitor, reply};
use crate::{
    Audience, Problem,
    accounts::MAX_FETCHED_GAMES,
    app::now,
    problem::{Result, sentence},
    reviews::Subject,
};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(super) enum Command {
    AddAccount { site: Site, text: String, max: NonZeroU32 },
    RemoveAccount { source: String },
    Fetch { source: String },
    Join { name: String },
    Rename { name: String },
    Split { name: String },
    DeleteGame { id: GameId },
    DeletePerson,
    SetDepth { nodes: NonZeroU32 },
    Retry,
    Dismiss,
    NewLink,
    RevokeLink,
    Choose { name: String },
    SetCores { cores: NonZeroUsize },
    Pause { is_paused: bool },
    GetEngine,
    Quit,
}

#[derive(Deserialize)]
pub(super) enum Site {
    #[serde(rename = "lichess")]
    Lichess,
    #[serde(rename = "chess.com")]
    ChessCom,
}

#[derive(Serialize)]
struct Link {
    secret: String,
    base: Option<String>,
}

impl Call {
    pub(super) async fn command(&self, command: Command) -> Result<Response> {
        let app = &self.app;
        match command {
            Command::AddAccount { site, text, max } => self.add_account(site, &text, max).await?,
            // PostgreSQL fails on a text with a zero in it.
            Command::RemoveAccount { source } | Command::Fetch { source }
                if source.contains(char::is_control) =>
            {
                return Err(Problem::input("There is no such account."));
            }
            Command::RemoveAccount { source } => app.remove_account(&source).await?,
            Command::Fetch { source } => app.fetch_now(&source).await?,
            Command::Join { name } => {
                let name = app.known_name(name.parse()?).await?;
                self.name(Naming::Join(vec![self.own_name().await?, name])).await?;
            }
            Command::Rename { name } => {
                self.name(Naming::Rename(self.own_name().await?, name.parse()?)).await?
            }
            Command::Split { name } => self.split(name.parse()?).await?,
            Command::DeleteGame { id } => _ = app.order::<Deleted>(Order::Delete(vec![id])).await?,
            Command::DeletePerson => {
                app.delete_person(Subject::Person(self.own_name().await?.key())).await?
            }
            Command::SetDepth { nodes } if nodes.get() > MAX_NODES => {
                return Err(Problem::input("That is too deep."));
            }
            Command::SetDepth { nodes } => app.set_nodes(nodes).await?,
            Command::Dismiss => _ = app.change_settings(|settings| settings.message = None).await?,
            Command::Retry => _ = app.order::<Retried>(Order::RetryJobs).await?,
            Command::NewLink if self.visitor == Visitor::Coach => return self.new_link().await,
            Command::RevokeLink if self.visitor == Visitor::Coach => {
                app.records().revoke_links(Role::Pupil(self.own_name().await?.key())).await?;
            }
            _ if self.visitor != Visitor::Owner => return Err(Problem::forbidden()),
            Command::NewLink | Command::RevokeLink => return Err(Problem::forbidden()),
            Command::Choose { name } => {
                app.choose_player(Some(name.parse::<Alias>()?.name().to_string())).await?
            }
            Command::SetCores { cores } => {
                _ = app.change_settings(move |settings| settings.cores = Some(cores)).await?
            }
            Command::Pause { is_paused } => app.engines.set_paused(is_paused),
            Command::GetEngine => app.engines.get_engine(),
            Command::Quit => app.quit.notify_one(),
        }
        reply::json(&())
    }

    /// The text is only ever a name or an id. The site's address is the server's own.
    async fn add_account(&self, site: Site, text: &str, max: NonZeroU32) -> Result<()> {
        let (app, sites) = (&self.app, &self.app.config.sites);
        let prefix = match site {
            Site::Lichess => "lichess",
            Site::ChessCom => "chess.com",
        };
        let source = sites.source(text).or_else(|| sites.source(&format!("{prefix}:{text}")));
        let source = source.and_then(std::result::Result::ok).ok_or_else(|| {
            Problem::input(
                "Type your user name as the site shows it. It has only letters, digits, - and _.",
            )
        })?;
        let mut filter = sites.filter(now());
        filter.max = max.min(MAX_FETCHED_GAMES);
        if let (true, Some(name)) = (self.needs_player().await?, source.player()) {
            app.choose_player(Some(name.into())).await?;
        }
        let owner =
            app.listing(self.subject).await?.person.as_ref().map(|person| person.name.clone());
        app.add_account(&source, filter, owner).await
    }

    async fn own_name(&self) -> Result<Alias> {
        let listing = self.app.listing(self.subject).await?;
        let person = listing
            .person
            .as_ref()
            .ok_or_else(|| Problem::missing("This is not the page of one player."))?;
        Ok(person.name.parse()?)
    }

    async fn name(&self, naming: Naming) -> Result<()> {
        self.app.order::<Person>(Order::Name(naming)).await.map(drop)
    }

    /// A link belongs to the name that it was made for. If that name leaves, the link would show
    /// another person's games, so it is revoked.
    async fn split(&self, alias: Alias) -> Result<()> {
        let (app, own) = (&self.app, self.own_name().await?);
        if alias.key() == own.key() {
            return Err(Problem::input(sentence(format_args!("first give {own} another name"))));
        }
        self.name(Naming::Split(alias.clone())).await?;
        app.records().revoke_links(Role::Pupil(alias.key())).await?;
        let left = Subject::Person(alias.key());
        for account in
            app.accounts().await?.iter().filter(|account| account.subject() == Some(left))
        {
            app.remove_account(&account.source).await?;
        }
        if app.settings().await?.player() == left {
            app.choose_player(Some(own.to_string())).await?;
        }
        Ok(())
    }

    /// On the page of everybody it is the coach's own.
    async fn new_link(&self) -> Result<Response> {
        let role = match self.subject {
            Subject::Everybody => Role::Coach,
            Subject::Person(_) => {
                let name = self.own_name().await?;
                // A name that was given stays, also while it has no game.
                self.name(Naming::Join(vec![name.clone()])).await?;
                Role::Pupil(name.key())
            }
        };
        let base = match &self.app.config.audience {
            Audience::Club(Some(address)) => Some(format!("{address}/")),
            _ => None,
        };
        reply::json(&Link {
            secret: self.app.records().replace_links(role).await?.reveal().into(),
            base,
        })
    }
}
