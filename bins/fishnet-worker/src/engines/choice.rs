//! Choosing the programs for the main and the variant engine.

use std::{num::NonZeroUsize, path::Path};

use anyhow::Result;
use chess_core::Variant;
use fishnet_proto::{Engines, UnfitForLichess};
use uci_engine::{
    KnownEngine, Program,
    cli::{DownloadOffer, Role},
};
use uci_filter::EngineProfile;

use crate::config::{EngineSettings, Settings};

/// The offer to download Stockfish for `analyse`, which can use any version.
pub(crate) fn offer_for_analysis(settings: &EngineSettings) -> DownloadOffer {
    DownloadOffer::new(env!("CARGO_PKG_NAME"), &settings.downloads)
}

/// The same for `run`, where lichess.org needs a recent version.
pub(crate) fn offer_for_server(settings: &Settings) -> DownloadOffer {
    let mut offer = offer_for_analysis(&settings.engines);
    if settings.endpoint.is_lichess() {
        offer.is_usable = |engine| check_for_lichess(engine).is_ok();
    }
    offer
}

pub(crate) async fn main_program(
    settings: &EngineSettings,
    offer: &DownloadOffer,
) -> Result<Program> {
    match named_main(settings) {
        Some(program) => Ok(program),
        None => Ok(in_folder(offer.stockfish(settings.timeout).await?, settings)),
    }
}

pub(super) async fn variant_program(settings: &EngineSettings) -> Option<Program> {
    match settings.variant.as_deref() {
        Some(path) => named_variant(path),
        None => Some(KnownEngine::FairyStockfish.choose(settings.timeout).await.ok()?.program),
    }
}

/// What `engine list` says that the two engines are used for.
pub(crate) fn roles(settings: &EngineSettings) -> [Role; 2] {
    let variant = match settings.variant.as_deref().map(named_variant) {
        Some(None) => Role::unused(KnownEngine::FairyStockfish),
        named => Role::new(KnownEngine::FairyStockfish, named.flatten(), variant_purpose),
    };
    [Role::new(KnownEngine::Stockfish, named_main(settings), main_purpose), variant]
}

fn named_main(settings: &EngineSettings) -> Option<Program> {
    let program = match (&settings.main, &settings.shell_command) {
        (Some(path), _) => Program::path_or_shell(path.as_os_str()),
        (None, Some(command)) => Program::shell(command),
        (None, None) => return None,
    };
    Some(in_folder(program, settings))
}

fn named_variant(path: &Path) -> Option<Program> {
    (path != "none").then(|| Program::path_or_shell(path.as_os_str()))
}

fn in_folder(program: Program, settings: &EngineSettings) -> Program {
    match &settings.folder {
        Some(folder) => program.in_folder(folder),
        None => program,
    }
}

fn check_for_lichess(engine: &EngineProfile) -> Result<(), UnfitForLichess> {
    Engines::new(NonZeroUsize::MIN, engine.clone(), None).check_for_lichess()
}

fn main_purpose(engine: &EngineProfile) -> String {
    let games = if engine.plays(Variant::Chess960) { "chess and Chess960" } else { "chess" };
    match check_for_lichess(engine) {
        Ok(()) => format!("{games}, also for lichess.org"),
        Err(cause) => format!("{games}; but {cause}"),
    }
}

fn variant_purpose(engine: &EngineProfile) -> String {
    let missing = Variant::ALL.iter().filter(|&&variant| !engine.plays(variant));
    match missing.map(|variant| variant.key()).collect::<Vec<_>>().as_slice() {
        [] => "move jobs, and all variants".into(),
        missing => format!("move jobs, and all variants but {}", missing.join(", ")),
    }
}
