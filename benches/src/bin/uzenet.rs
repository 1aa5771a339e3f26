//! Measures the release gateway with a thousand games running: `uzenet PATH_TO_UZENET_LICHESS`.

use std::{
    env, fs,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use benches::process::{cpu_seconds, current_megabytes, memory_and_files, peak_megabytes};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use testkit::{board::Lichess, process::RunningProgram, uzebox::Uzebox};

const CONSOLES: u16 = 1000;
/// Long enough for three keep-alives on every stream.
const IDLE: Duration = Duration::from_secs(21);
/// The LCH message that asks for a game of ten minutes without increment.
const SEEK_10_PLUS_0: [u8; 4] = [2, 4, 10, 0];
/// The first bytes of an LCH clock message.
const CLOCK_HEADER: [u8; 2] = [0x88, 0];
const GAME: &str = "e2e4 e7e5 g1f3 b8c6 f1b5 a7a6 b5a4 g8f6 e1g1 f8e7 f1e1 b7b5 a4b3 d7d6 c2c3 \
                    e8g8 h2h3 c6b8 d2d4 b8d7";

fn idle_cpu_percent(pid: i32) -> f64 {
    let before = cpu_seconds(pid);
    thread::sleep(IDLE);
    100.0 * (cpu_seconds(pid) - before) / IDLE.as_secs_f64()
}

fn main() {
    let limit = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).unwrap();
    let (lichess, home) = (Lichess::start(0), tempfile::tempdir().unwrap());
    lichess.with(|state| state.ignores_rate_limit = true);
    let socket = home.path().join("socket");
    let mut command = Command::new(env::args().nth(1).expect("the path of uzenet-lichess"));
    command.args(["--lichess", &lichess.origin(), "--users-dir"]).arg(home.path());
    // With Lichess's five starts a minute, the games would take over three hours to start.
    command.args(["--starts-per-minute", &CONSOLES.to_string()]);
    let gateway = RunningProgram::start(command.arg("--socket").arg(&socket));
    gateway.wait_for_log("listening on");
    let (pid, empty) = (gateway.pid(), current_megabytes(gateway.pid()));
    println!("without consoles: {}", memory_and_files(pid));

    // A token for each console costs the most, since each then has its own event stream too.
    let login = |user| {
        let token = format!(r#"{{"token": "lip_User{user}"}}"#);
        fs::write(home.path().join(format!("{user}.json")), token).unwrap();
        Uzebox::login(&socket, user)
    };
    let mut consoles: Vec<_> = (0..CONSOLES).map(login).collect();
    println!("{CONSOLES} idle consoles: {:.3}% of a core", idle_cpu_percent(pid));
    let begin = |console: &mut Uzebox| {
        console.send(&SEEK_10_PLUS_0);
        let id = lichess.wait_for("a seek", |state| state.match_seek());
        console.expect(&[&format!("start black {id} 10+0 0x04")]);
        id
    };
    let ids: Vec<_> = consoles.iter_mut().map(begin).collect();

    let moves: Vec<_> = GAME.split_whitespace().collect();
    let mut delays = Vec::new();
    for (round, pair) in moves.chunks(2).enumerate() {
        for (console, id) in consoles.iter_mut().zip(&ids) {
            let sent = Instant::now();
            lichess.with(|state| state.game(id).play(pair[0]));
            console.expect(&[&format!("move {}", pair[0])]);
            delays.push(sent.elapsed());
            console.play(pair[1]);
            // When Lichess confirms the move, the console gets the clock.
            assert_eq!(console.receive_frame().1[..2], CLOCK_HEADER, "in round {round}");
        }
    }
    delays.sort();
    let percentile = |percent: usize| delays[delays.len() * percent / 100].as_secs_f64() * 1e3;
    println!(
        "line to frame, {} moves: median {:.3} ms, 99% {:.3} ms",
        delays.len(),
        percentile(50),
        percentile(99)
    );
    let each = (peak_megabytes(pid) - empty) * 1e3 / f64::from(CONSOLES);
    println!("{CONSOLES} games: {}; at the peak {each:.0} KB each", memory_and_files(pid));
    println!("{CONSOLES} games without a move: {:.3}% of a core", idle_cpu_percent(pid));
}
