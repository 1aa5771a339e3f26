//! What the command line brings: files, accounts and settings.

use std::{num::NonZeroU32, path::PathBuf};

use gm_proto::bulk::{Alias, Naming, Order, Person};
use service::PgnFlags;
use tokio::task::spawn_blocking;
use tracing::{info, warn};
use uci_engine::machine::Cores;

use crate::{
    App, Problem,
    app::now,
    import::Totals,
    problem::{Result, sentence},
    reviews::Subject,
};

/// What one person asks for when they start the app. By default it changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Start {
    /// PGN files, user names such as `lichess:NAME`, and addresses of games.
    pub sources: Vec<PathBuf>,
    /// The names of the player.
    pub names: Vec<Alias>,
    /// How to read the files.
    pub pgn: PgnFlags,
    /// For each position. It is kept for later starts, as is the next.
    pub nodes: Option<NonZeroU32>,
    /// For the analysis.
    pub cores: Option<Cores>,
}

impl App {
    /// Stores the files' games and all the rest. A process that serves the same database notices
    /// that by itself, and fetches the accounts.
    pub async fn prepare(&self, start: Start) -> Result<()> {
        let (mut files, mut accounts) = (Vec::new(), Vec::new());
        for argument in start.sources {
            match self.config.sites.source_named(&argument) {
                Some(source) => {
                    accounts.push(source.map_err(|cause| Problem::input(cause.to_string()))?)
                }
                None => files.push(argument),
            }
        }
        if let Some(cores) = start.cores {
            let count = (cores != Cores::Auto).then(|| cores.of(Cores::available()));
            self.change_settings(move |settings| settings.cores = count).await?;
        }
        if let Some(nodes) = start.nodes {
            self.set_nodes(nodes).await?;
        }
        let totals = self.import_files(files, start.pgn).await?;
        let user = accounts.iter().find_map(|account| account.player()).map(String::from);
        if let Some(first) = start.names.first().filter(|_| user.is_none()) {
            self.known_name(first.clone()).await?;
        }
        let named = start.names.first().map(|alias| alias.name().to_string());
        if start.names.len() > 1 {
            self.order::<Person>(Order::Name(Naming::Join(start.names))).await?;
        }
        let player = named.or(user).or_else(|| totals.name_in_every_game());
        if player.is_some() || totals.games() > 0 && !self.has_player_in(&totals).await? {
            self.choose_player(player.clone()).await?;
        }
        for account in &accounts {
            self.add_account(account, self.config.sites.filter(now()), player.clone()).await?;
        }
        Ok(())
    }

    async fn has_player_in(&self, totals: &Totals) -> Result<bool> {
        let player = self.settings().await?.player();
        Ok(player != Subject::Everybody
            && self.listing(player).await?.names().any(|name| totals.games_of(name) > 0))
    }

    async fn import_files(&self, files: Vec<PathBuf>, pgn: PgnFlags) -> Result<Totals> {
        let (mut selection, mut totals) = (self.config.sites.selection(now()), Totals::default());
        // A pipe can be read only once.
        if selection.has_max() && files.iter().all(|file| file.is_file()) {
            let files = files.clone();
            let choose = move || {
                let readings = files.iter().flat_map(|file| pgn.open(file)).flatten();
                selection.choose_newest(readings.filter_map(|reading| reading.ok()?.game));
                selection
            };
            selection = spawn_blocking(choose).await?;
        }
        for file in files {
            let (name, before) = (file.display().to_string(), totals.games());
            selection = self.import_file(move || pgn.open(&file), selection, &mut totals).await?;
            let (faults, count) =
                (std::mem::take(&mut totals.faults), std::mem::take(&mut totals.fault_count));
            if let Some(fault) = faults.first().filter(|_| totals.games() == before) {
                return Err(Problem::input(format!("{name}: {fault}")));
            }
            if let Some(first) = faults.first() {
                self.tell(format!("Games left out of {name}: {count}. {first}")).await?;
            }
            faults.iter().for_each(|fault| warn!("{name}: {fault}"));
            info!("{name}: games: {}; left out for a fault: {count}", totals.games() - before);
            if totals.games() == 0 && !selection.has_left_out_all() {
                return Err(Problem::input(sentence(format_args!("there is no game in {name}"))));
            }
        }
        if selection.has_left_out_all() {
            return Err(Problem::input("No game of the files fits --since and --speed."));
        }
        Ok(totals)
    }
}
