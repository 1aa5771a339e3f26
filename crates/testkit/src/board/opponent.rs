//! Stockfish as everybody's opponent.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use shakmaty::Position;

use super::{Game, Lichess, State};
use crate::engine::installed;

/// How often the opponent looks for something to do.
const CHECK_INTERVAL: Duration = Duration::from_millis(50);
/// The strength in games that are not against the computer.
const DEFAULT_LEVEL: u8 = 3;

/// A game in which the opponent must move.
struct Turn {
    game_id: String,
    level: u8,
    moves: Vec<String>,
}

impl Lichess {
    /// Accepts every seek and challenge and plays the other side, while `keep_playing` is true.
    pub fn play_with_stockfish(&self, keep_playing: impl Fn() -> bool) {
        let mut command = Command::new(installed("stockfish"));
        let mut engine = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut input = engine.stdin.take().unwrap();
        let mut best_move_lines = BufReader::new(engine.stdout.take().unwrap())
            .lines()
            .map(Result::unwrap)
            .filter(|line| line.starts_with("bestmove"));
        writeln!(input, "setoption name UCI_Chess960 value true").unwrap();
        while keep_playing() {
            thread::sleep(CHECK_INTERVAL);
            for Turn { game_id, level, moves } in self.with(answer_all_and_list_turns) {
                writeln!(input, "setoption name Skill Level value {}", 2 * level + 4).unwrap();
                writeln!(input, "position startpos moves {}", moves.join(" ")).unwrap();
                writeln!(input, "go depth {level}").unwrap();
                let line = best_move_lines.next().unwrap();
                self.with(|state| {
                    let game = state.game(&game_id);
                    // The game may have changed during the search.
                    if game.moves == moves && game.is_running() {
                        game.play(line.split(' ').nth(1).unwrap());
                    }
                });
            }
        }
        drop(input);
        engine.wait().unwrap();
    }
}

/// Does everything that needs no engine, and returns the games that need a move.
fn answer_all_and_list_turns(state: &mut State) -> Vec<Turn> {
    // The stand-in may run for days, so the list of requests must not grow.
    state.requests.clear();
    while state.match_seek().is_some() {}
    while let Some((id, _)) =
        state.challenges.iter().find(|(_, challenge)| challenge.account.is_some())
    {
        state.join(&id.clone());
    }
    let mut turns = Vec::new();
    for game in state.games.values_mut().filter(|game| game.is_running()) {
        answer_chat_and_offers(game);
        game.end_if_out_of_time();
        if game.is_running() && game.position.turn() != game.color {
            let level = game.level.unwrap_or(DEFAULT_LEVEL);
            turns.push(Turn { game_id: game.id.clone(), level, moves: game.moves.clone() });
        }
    }
    turns
}

/// The opponent accepts takebacks and declines draws.
fn answer_chat_and_offers(game: &mut Game) {
    if !game.chat.is_empty() {
        game.chat.clear();
        game.send_chat("Bo", "I am only Stockfish, but good luck!");
    }
    if game.offers_takeback[game.color] {
        game.offer_takeback(!game.color);
    }
    game.decline_draw(!game.color);
}
