//! Reading games from files, a little ahead of the engines.

use std::{
    io,
    path::{Path, PathBuf},
    thread,
};

use chess_core::pgn::Game;
use tokio::sync::mpsc;

const GAMES_AHEAD: usize = 64;

pub(super) struct InputGame {
    /// The file and line, for messages.
    pub(super) place: String,
    pub(super) game: Game,
}

/// An error is a whole message, with its place.
pub(super) type Input = Result<InputGame, String>;

pub(super) fn read(files: Vec<PathBuf>) -> mpsc::Receiver<Input> {
    let (sender, receiver) = mpsc::channel(GAMES_AHEAD);
    thread::spawn(move || {
        for path in files {
            let name = if path == Path::new("-") {
                "standard input".into()
            } else {
                path.display().to_string()
            };
            if let Err(cause) = read_file(&path, &name, &sender)
                && sender.blocking_send(Err(format!("{name}: {cause}"))).is_err()
            {
                return;
            }
        }
    });
    receiver
}

fn read_file(path: &Path, name: &str, sender: &mpsc::Sender<Input>) -> io::Result<()> {
    let mut has_games = false;
    for read in service::read_games(path)? {
        has_games = true;
        let input = match read? {
            (line, Ok(game)) => Ok(InputGame { place: format!("{name}:{line}"), game }),
            (_, Err(error)) => Err(format!("{name}:{}: {}", error.line, error.kind)),
        };
        sender.blocking_send(input).map_err(|_| io::ErrorKind::BrokenPipe)?;
    }
    if has_games { Ok(()) } else { Err(io::Error::other("no game found")) }
}
