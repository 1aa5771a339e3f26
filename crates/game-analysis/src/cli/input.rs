//! Reading games from files and downloads, a little ahead of the engines.

use std::{
    io, iter,
    path::{Path, PathBuf},
    sync::mpsc::Receiver,
    thread,
};

use chess_core::pgn::{Game, Reading};
use game_sites::Selection;
use service::PgnFlags;
use tokio::sync::mpsc;

use super::{
    download::Piece,
    journal::SiteGame,
    read_ahead::{ReadAhead, Room},
};

const GAMES_AHEAD: usize = 64;

pub(super) struct InputGame {
    /// The file and line, for messages.
    pub(super) place: String,
    pub(super) game: Game,
    pub(super) site_game: Option<SiteGame>,
    /// Keep it until the game is written.
    pub(super) room: Option<Room>,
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
    /// A file or a download could not be read whole, or has no game.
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

/// The games of the files, without any message. It reads on the caller's thread.
pub(super) fn games_in(files: &[PathBuf], mode: ReadMode) -> impl Iterator<Item = Game> {
    files.iter().flat_map(move |path| -> Box<dyn Iterator<Item = Game>> {
        match mode {
            ReadMode::Tolerant(flags) => Box::new(
                flags.open(path).into_iter().flatten().flatten().filter_map(|reading| reading.game),
            ),
            ReadMode::Strict => Box::new(
                service::read_games(path)
                    .into_iter()
                    .flatten()
                    .flatten()
                    .filter_map(|(_, game)| game.ok()),
            ),
        }
    })
}

/// Those of them that are selected.
pub(super) fn selected_games_in(
    files: &[PathBuf],
    mode: ReadMode,
    mut selection: Selection,
) -> impl Iterator<Item = Game> {
    let mut games = games_in(files, mode);
    iter::from_fn(
        move || if selection.is_full() { None } else { games.find(|game| selection.takes(game)) },
    )
}

/// Whether the files can be read more than once, which a pipe cannot.
pub(super) fn can_read_twice(files: &[PathBuf]) -> bool {
    files.iter().all(|path| path != "-" && (path.is_file() || !path.exists()))
}

/// Reads on a thread of its own, which ends when the receiver is dropped.
pub(super) fn read(
    feeds: Vec<Feed>,
    mode: ReadMode,
    selection: Selection,
) -> mpsc::Receiver<Input> {
    let (sender, receiver) = mpsc::channel(GAMES_AHEAD);
    let reader = FeedReader {
        name: String::new(),
        has_games: false,
        sender,
        selection,
        read_ahead: ReadAhead::new(),
    };
    // The only error is that nobody receives.
    thread::spawn(move || reader.read_all(feeds, mode));
    receiver
}

struct FeedReader {
    /// That of the current feed.
    name: String,
    has_games: bool,
    sender: mpsc::Sender<Input>,
    selection: Selection,
    read_ahead: ReadAhead,
}

impl FeedReader {
    fn read_all(mut self, feeds: Vec<Feed>, mode: ReadMode) -> io::Result<()> {
        for feed in feeds {
            self.has_games = false;
            let outcome = match feed {
                Feed::File(path) => {
                    self.name = if path == Path::new("-") {
                        "standard input".into()
                    } else {
                        path.display().to_string()
                    };
                    self.read_file(&path, mode)
                }
                Feed::Site(name, pieces) => {
                    self.name = name;
                    self.read_download(pieces)
                }
            };
            if let Err(cause) = outcome {
                self.send(Input::UnreadableFile(format!("{}: {cause}", self.name)))?;
            }
        }
        if self.selection.undecided() > 0 {
            let count = indicatif::HumanCount(self.selection.undecided() as u64);
            let warning = format!(
                "games left out, since --since needs a Date and --speed a TimeControl: {count}"
            );
            self.send(Input::Warning(warning))?;
        }
        if self.selection.has_left_out_all() {
            self.send(Input::Fault("the files have no game that fits --since and --speed".into()))?;
        }
        Ok(())
    }

    fn read_file(&mut self, path: &Path, mode: ReadMode) -> io::Result<()> {
        match mode {
            ReadMode::Tolerant(flags) => {
                let mut file = flags.open(path)?;
                while !self.selection.is_full()
                    && let Some(reading) = file.next()
                {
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
        if self.has_games || self.selection.is_full() {
            Ok(())
        } else {
            Err(io::Error::other("no game found"))
        }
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
                        self.send_game(place, game, site_game)?;
                    }
                }
                Piece::Warning(message) => {
                    self.send(Input::Warning(format!("{source}: {message}")))?
                }
                Piece::Missing(message) => {
                    self.send(Input::UnreadableFile(format!("{source}: {message}")))?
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
        if game.as_ref().is_some_and(|game| !self.selection.takes(game)) {
            return Ok(());
        }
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
            self.send_game(place, game, None)?;
        }
        Ok(())
    }

    fn send_game(&self, place: String, game: Game, site_game: Option<SiteGame>) -> io::Result<()> {
        let room = Some(self.read_ahead.wait_for_room(&game));
        self.send(Input::Game(Box::new(InputGame { place, game, site_game, room })))
    }

    fn send(&self, input: Input) -> io::Result<()> {
        self.sender.blocking_send(input).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
