//! Measures the release binary beside a bare relay: `provider PATH_TO_UCI_PROVIDER`.

use std::{
    env, fs,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use benches::{median, process::memory_and_files};
use futures_util::{SinkExt, StreamExt};
use testkit::{engine::installed, process::RunningProgram, socket::Socket};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio_tungstenite::tungstenite::Message;

const SAMPLES: usize = 2000;
const CONNECTIONS: usize = 10_000;
const SECRET: &str = "benchmark-secret";

/// One WebSocket to one Stockfish, with no check of any kind.
#[tokio::main(flavor = "current_thread")]
async fn relay() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("Listening on http://{}/", listener.local_addr().unwrap());
    let (stream, _) = listener.accept().await.unwrap();
    stream.set_nodelay(true).unwrap();
    let mut socket = tokio_tungstenite::accept_async(stream).await.unwrap();
    let mut command = tokio::process::Command::new(installed("stockfish"));
    let mut engine = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) =
        (engine.stdin.take().unwrap(), BufReader::new(engine.stdout.take().unwrap()).lines());
    loop {
        tokio::select! {
            Some(Ok(Message::Text(text))) = socket.next() => write_line(&mut input, &text).await,
            Ok(Some(line)) = lines.next_line() => socket.send(Message::text(line)).await.unwrap(),
            else => return,
        }
    }
}

async fn write_line(input: &mut tokio::process::ChildStdin, line: &str) {
    input.write_all(format!("{line}\n").as_bytes()).await.unwrap();
}

fn connect(server: &RunningProgram, session: usize) -> Socket {
    let announced = server.wait_for_log("Listening on");
    let path = format!("/socket?secret={SECRET}&session={session}");
    Socket::connect(announced.split('/').nth(2).unwrap(), &path).unwrap()
}

/// The time from sending `command` to receiving `answer`.
fn time(socket: &mut Socket, command: &str, answer: &str) -> Duration {
    let sent = Instant::now();
    socket.send(command);
    socket.receive_until(answer);
    sent.elapsed()
}

fn time_isready(socket: &mut Socket) -> Duration {
    time(socket, "isready", "readyok")
}

fn time_stop(socket: &mut Socket) -> Duration {
    socket.send("position startpos moves e2e4 e7e5");
    time(socket, "go infinite", "depth 6 ");
    time(socket, "stop", "bestmove")
}

fn main() {
    let binary = env::args().nth(1).expect("the path of uci-provider");
    if binary == "relay" {
        return relay();
    }
    let secret = env::temp_dir().join(format!("provider-bench-{}", std::process::id()));
    fs::write(&secret, SECRET).unwrap();
    let provider = RunningProgram::start(
        Command::new(binary).args(["--bind", "127.0.0.1:0", "--secret-file"]).arg(&secret),
    );
    let relay = RunningProgram::start(Command::new(env::current_exe().unwrap()).arg("relay"));
    let mut to_provider = connect(&provider, 0);
    let mut to_relay = connect(&relay, 0);
    fs::remove_file(secret).unwrap();

    println!("medians of {SAMPLES} turns each");
    for (name, measure) in [
        ("isready to readyok", time_isready as fn(&mut Socket) -> Duration),
        ("stop to bestmove", time_stop),
    ] {
        let (mut ours, mut bare) = (Vec::new(), Vec::new());
        for _ in 0..SAMPLES {
            ours.push(measure(&mut to_provider));
            bare.push(measure(&mut to_relay));
        }
        let ours = median(ours).as_secs_f64() * 1e3;
        let bare = median(bare).as_secs_f64() * 1e3;
        println!("  {name}: {ours:.3} ms, bare relay {bare:.3} ms, added {:.3} ms", ours - bare);
    }

    drop(to_provider);
    drop(to_relay);
    println!("{CONNECTIONS} connections, each a new session with one search");
    for session in 1..=CONNECTIONS {
        let mut socket = connect(&provider, session);
        for line in ["uci", "setoption name Hash value 1", "position startpos moves e2e4"] {
            socket.send(line);
        }
        time(&mut socket, "go depth 1", "bestmove");
        if session % (CONNECTIONS / 5) == 0 {
            println!("  after {session:5}: {}", memory_and_files(provider.pid()));
        }
    }
}
