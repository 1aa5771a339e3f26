//! Reports in each format, finished and unfinished.

use std::io::{self, Write};

use testkit::process::{RunningProgram, eventually, run_to_end};

use crate::{Run, stop};

/// The second game has an illegal move.
const GAMES: &str = r#"[Event "First"]
[White "Réti"]
[Result "0-1"]

1. f3 { [%clk 0:01:00] my own comment } (1. e4 e5) 1... e5 $1 2. g4 Qh4# 0-1

[Event "Second"]

1. e4 Ke7 *

[Event "Third"]
[Variant "Three-check"]

1. e4 f6 2. Qh5+ g6 3. Qxg6+ *

[Event "Fourth"]
[SetUp "1"]
[FEN "k7/8/3Q4/8/8/8/8/K7 w - - 0 1"]

1. Qb6 1/2-1/2

"#;

pub(crate) fn store(run: &Run) {
    let analyse = |input: &str, output: &str| {
        let flags = format!("analyse {input} --cores 1 --nodes 3000 --multipv 2 -o {output}");
        run.command("fishnet-worker", &flags)
    };
    run.write_and_keep("games.pgn", GAMES);
    for name in ["finished.json", "finished.pgn"] {
        run_to_end(&mut analyse("games.pgn", name));
        run.keep(name);
    }
    for name in ["unfinished.html", "unfinished.json", "unfinished.pgn", "unfinished.txt"] {
        // The input does not end, so the last game is never analysed.
        let (input, mut feed) = io::pipe().unwrap();
        let program = RunningProgram::start_with_input(&mut analyse("-", name), input.into());
        feed.write_all(GAMES.as_bytes()).unwrap();
        eventually(|| run.read(name).contains("Third").then_some(()), || program.log());
        stop(program);
        run.keep_unfinished(name);
    }
}
