//! Reading games from files, a little ahead of the engines.

use std::{
    io,
    path::{Path, PathBuf},
    thread,
};

use chess_core::pgn::{Game, Reading};
use service::PgnFlags;
use tokio::sync::mpsc;

const GAMES_AHEAD: usize = 64;

pub(super) struct InputGame {
    /// The file and line, for messages.
    pub(super) place: String,
    pub(super) game: Game,
}

/// Each message is whole, with its place.
pub(super) enum Input {
    Game(Box<InputGame>),
    Fault(String),
    Warning(String),
    Notice(String),
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    Tolerant(PgnFlags),
    /// A game with a fault is left out. Runs of version 0.1 were read so, and are resumed so.
    Strict,
}

pub(super) fn read(files: Vec<PathBuf>, method: Method) -> mpsc::Receiver<Input> {
    let (sender, receiver) = mpsc::channel(GAMES_AHEAD);
    thread::spawn(move || {
        for path in files {
            let name = if path == Path::new("-") {
                "standard input".into()
            } else {
                path.display().to_string()
            };
            let mut file = InputFile { name, sender: &sender, has_games: false };
            if let Err(cause) = file.read(&path, method)
                && file.send(Input::Fault(format!("{}: {cause}", file.name))).is_err()
            {
                return;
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
    fn read(&mut self, path: &Path, method: Method) -> io::Result<()> {
        match method {
            Method::Tolerant(flags) => {
                let mut file = flags.open(path)?;
                while let Some(reading) = file.next() {
                    if let Some(notice) = file.take_notice() {
                        self.send(Input::Notice(format!("{} {notice}", self.name)))?;
                    }
                    self.pass_on(reading?)?;
                }
            }
            Method::Strict => {
                for entry in service::read_games(path)? {
                    let (line, result) = entry?;
                    self.pass_on(Reading::from_result(line, result))?;
                }
            }
        }
        if self.has_games { Ok(()) } else { Err(io::Error::other("no game found")) }
    }

    fn pass_on(&mut self, Reading { line, game, faults, warnings, .. }: Reading) -> io::Result<()> {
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
        match game {
            Some(game) => self
                .send(Input::Game(Box::new(InputGame { place: format!("{name}:{line}"), game }))),
            None => Ok(()),
        }
    }

    fn send(&self, input: Input) -> io::Result<()> {
        self.sender.blocking_send(input).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
