//! Feeds each parser repeated fragments, at one size and at ten times that: `linear [-v]`.
//!
//! Linear time makes the ratio about 10, and quadratic time 100. The program fails if a ratio is
//! far above 10, or a parser needs over 2 s for a megabyte.

#[path = "../../../fuzz/src/parsers.rs"]
mod parsers;

use std::{
    env,
    process::ExitCode,
    time::{Duration, Instant},
};

/// Ten times this is still within the limit for one PGN token, above which the time stops growing.
const SMALL_BYTES: usize = 20_000;
const MAX_RATIO: f64 = 25.0;
/// For the larger size, which is a fifth of a megabyte.
const MAX_TIME: Duration = Duration::from_millis(400);
/// A run that is shorter than this is mostly overhead.
const SHORTEST_TIME: Duration = Duration::from_micros(50);

const FRAGMENTS: &[&str] = &[
    "1.",
    "1...",
    "1",
    ".",
    "…",
    "0.5",
    ".0.5",
    "1-0",
    "0-0 ",
    "1. ",
    "2. ",
    "\n",
    " ",
    "x",
    "é",
    "é\n",
    "é ",
    "-",
    "+",
    "*",
    "`",
    "_",
    ">",
    "$1",
    "$",
    "e4",
    "e4 ",
    "1.e4",
    "1. e4\n",
    "1. e4 *\n",
    "Nf3 Nf6 Ng1 Ng8 ",
    "Sf3 Sf6 Sg1 Sg8 ",
    "1. Sf3 *\n",
    "1. Ke2\n",
    "g1f3 g8f6 f3g1 f6g8 ",
    "{",
    "{}",
    "{\n",
    "{a} ",
    "}",
    "(",
    ")",
    "()",
    "(d5)",
    "(a",
    "(1.",
    "(Ke2)",
    "( ",
    ";",
    "a;",
    "%",
    "%\n",
    "\\",
    "\"",
    "[",
    "]",
    "[A",
    "[A \"",
    "[A \"b\"]",
    "[A \"b\"]\n",
    "[A \"b\\\"]",
    "[A b]\n",
    "[A \"]\"]",
    "[Event \"a\"]\n",
    "[A \"b\"] x\n",
    "[FEN \"?\"]",
    "<",
    "<b>",
    "<br>",
    "<style>",
    "<a ",
    "&",
    "&amp;",
    "[b]",
    "a ",
    "a\n",
    "a 2. ",
    "a 2. Nf3 ",
    "a\n2. Ke3 ",
    "a: 1. e4 e5 ",
    "a e4 ",
    "a 1-0 ",
    "a (d4) ",
    "a. 1... e5 Rf3 : ",
    "e5 3. -- a ",
    "\"1. -- a ",
    "Rf3 is \ne4e5 ",
    "N) Δ Δ ()",
    "\n2.d4 is",
    "/[",
    ")(",
    "0'",
    "a [[\n",
    "[a\"[]",
    "8/",
    "k7/8/8/8/8/8/8/K7 ",
    "k7/8/8/8/8/8/8/K7\n",
    "[%eval ",
    "[%eval 1]",
    " was best. [%rookery]",
    "Blunder. ",
    "pv ",
    "pv e2e4 ",
    "score ",
    "var a ",
    "name ",
    "searchmoves ",
    "moves ",
    "{\"a\":",
    "\u{2}\0\0\0",
];

fn best_time(parse: fn(&str), text: &str) -> Duration {
    let once = |_| {
        let start = Instant::now();
        parse(text);
        start.elapsed()
    };
    (0..3).map(once).min().unwrap()
}

fn main() -> ExitCode {
    let is_verbose = env::args().any(|argument| argument == "-v");
    let mut is_linear = true;
    println!("{} fragments at {SMALL_BYTES} bytes and at ten times that", FRAGMENTS.len());
    for (name, parse) in parsers::ALL {
        let (mut worst_ratio, mut worst_ratio_fragment) = (0.0, "");
        let (mut longest_time, mut longest_time_fragment) = (Duration::ZERO, "");
        for &fragment in FRAGMENTS {
            let small = fragment.repeat(SMALL_BYTES / fragment.len());
            let (short, long) = (best_time(parse, &small), best_time(parse, &small.repeat(10)));
            let ratio = long.div_duration_f64(short.max(SHORTEST_TIME));
            if is_verbose && ratio > MAX_RATIO {
                println!("    {fragment:?}: {ratio:.1}x, {long:.1?}");
            }
            if ratio > worst_ratio {
                worst_ratio = ratio;
                worst_ratio_fragment = fragment;
            }
            if long > longest_time {
                longest_time = long;
                longest_time_fragment = fragment;
            }
        }
        is_linear &= worst_ratio <= MAX_RATIO && longest_time <= MAX_TIME;
        println!(
            "  {name:<44} at most {:4.1}x, for {:?}; at most {:.1?}, for {:?}",
            worst_ratio, worst_ratio_fragment, longest_time, longest_time_fragment
        );
    }
    if is_linear { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
