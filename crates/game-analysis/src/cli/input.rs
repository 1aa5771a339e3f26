//! Reading games from files and downloads, a little ahead of the engines.

use std::{
    io,
    path::{Path, PathBuf},
    sync::mpsc::Receiver,
    thread,
};

use chess_core::pgn::{Game, Reading};
use service::PgnFlags;
use tokio::sync::mpsc;

use super::{download::Piece, journal::SiteGame};

const GAMES_AHEAD: usize = 64;

pub(super) struct InputGame {
    /// The file and line, for messages.
    pub(super) place: String,
    pub(super) game: Game,
    pub(super) site_game: Option<SiteGame>,
}

/// Where games come from.
pub(super) enum Feed {
    File(PathBuf),
    /// The source's name, and what its download brings.
    Site(String, Receiver<Piece>),
}

/// What the files give, in order. Each message names its file.
pub(super) enum Input {
    Game(Box<InputGame>),
    /// A game has an error.
    Fault(String),
    /// A file could not be read to its end, or has no game.
    UnreadableFile(String),
    Warning(String),
    Notice(String),
}

#[derive(Clone, Copy)]
pub(super) enum ReadMode {
    Tolerant(PgnFlags),
    /// A game with a fault is left out. Version 1 of the `.resume` file counts games in this way.
    Strict,
}

/// Reads on a thread of its own, which ends when the receiver is dropped.
pub(super) fn read(feeds: Vec<Feed>, mode: ReadMode) -> mpsc::Receiver<Input> {
    let (sender, receiver) = mpsc::channel(GAMES_AHEAD);
    thread::spawn(move || {
        for feed in feeds {
            let name = match &feed {
                Feed::File(path) if path == "-" => "standard input".into(),
                Feed::File(path) => path.display().to_string(),
                Feed::Site(name, _) => name.clone(),
            };
            let mut file = InputFile { name, sender: &sender, has_games: false };
            let outcome = match feed {
                Feed::File(path) => file.read(&path, mode),
                Feed::Site(_, pieces) => file.read_download(pieces),
            };
            if let Err(cause) = outcome {
                let failure = Input::UnreadableFile(format!("{}: {cause}", file.name));
                if file.send(failure).is_err() {
                    return;
                }
            }
        }
    });
    receiver
}

struct InputFile<'a> {
    name: String,
    sender: &'a mpsc::Sender<Input>,
    has_games: bool,
}

impl InputFile<'_> {
    fn read(&mut self, path: &Path, mode: ReadMode) -> io::Result<()> {
        match mode {
            ReadMode::Tolerant(flags) => {
                let mut file = flags.open(path)?;
                while let Some(reading) = file.next() {
                    if let Some(notice) = file.take_notice() {
                        self.send(Input::Notice(format!("{} {notice}", self.name)))?;
                    }
                    self.send_reading(reading?)?;
                }
            }
            ReadMode::Strict => {
                for entry in service::read_games(path)? {
                    let (line, result) = entry?;
                    self.send_reading(Reading::from_result(line, result))?;
                }
            }
        }
        if self.has_games { Ok(()) } else { Err(io::Error::other("no game found")) }
    }

    fn read_download(&self, pieces: Receiver<Piece>) -> io::Result<()> {
        let source = &self.name;
        for piece in pieces {
            match piece {
                Piece::Game { id, pgn } => {
                    for game in crate::read_pgn(&pgn).map_err(io::Error::other)? {
                        let place = format!("{source}, {}", id.lines().next().unwrap_or_default());
                        let site_game =
                            Some(SiteGame { source: source.to_lowercase(), id: id.clone() });
                        self.send(Input::Game(Box::new(InputGame { place, game, site_game })))?;
                    }
                }
                Piece::Warning(message) => {
                    self.send(Input::Warning(format!("{source}: {message}")))?
                }
                Piece::Failure(message) => return Err(io::Error::other(message)),
            }
        }
        Ok(())
    }

    fn send_reading(
        &mut self,
        Reading { line, game, faults, warnings, .. }: Reading,
    ) -> io::Result<()> {
        self.has_games = true;
        let name = &self.name;
        for warning in warnings {
            self.send(Input::Warning(format!("{name}:{}: {}", warning.line, warning.kind)))?;
        }
        for fault in faults {
            let advice = PgnFlags::advice(&fault);
            let consequence = match &game {
                None => "",
                Some(game) if game.cut.as_deref() == Some(&fault) => "; the game is cut there",
                Some(_) => "; the variation is left out",
            };
            self.send(Input::Fault(format!(
                "{name}:{}: {}{advice}{consequence}",
                fault.line, fault.kind
            )))?;
        }
        if let Some(game) = game {
            let place = format!("{name}:{line}");
            self.send(Input::Game(Box::new(InputGame { place, game, site_game: None })))?;
        }
        Ok(())
    }

    fn send(&self, input: Input) -> io::Result<()> {
        self.sender.blocking_send(input).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
