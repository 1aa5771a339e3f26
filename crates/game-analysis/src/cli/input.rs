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
pub(super) fn read(files: Vec<PathBuf>, mode: ReadMode) -> mpsc::Receiver<Input> {
    let (sender, receiver) = mpsc::channel(GAMES_AHEAD);
    thread::spawn(move || {
        for path in files {
            let name =
                if path == *"-" { "standard input".into() } else { path.display().to_string() };
            let mut file = InputFile { name, sender: &sender, has_games: false };
            if let Err(cause) = file.read(&path, mode) {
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
            self.send(Input::Game(Box::new(InputGame { place, game })))?;
        }
        Ok(())
    }

    fn send(&self, input: Input) -> io::Result<()> {
        self.sender.blocking_send(input).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
