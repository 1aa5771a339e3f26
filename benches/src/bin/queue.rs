//! Measures the fishnet queue of the release binary: `queue PATH_TO_GM_SERVER [jobs|engines]`.
//! `fishnet-worker` must be in the same folder. `against PATH` compares the jobs a second with another build's.

use std::{
    env, fs,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpStream},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use benches::{
    corpus::Corpus,
    gm_load::{replay, send_request},
    median,
    process::peak_megabytes,
    queue_load::{post, report_for, work},
};
use serde_json::json;
use tempfile::TempDir;
use testkit::{
    gm::{Client, frame},
    postgres::Postgres,
    process::{Finished, RunningProgram, run_to_end},
};

const ROUNDS: usize = 5;
const ROUND: Duration = Duration::from_secs(2);
const SIZES: [usize; 2] = [50_000, 1_000_000];
const DATABASES: [Database; 2] = [Database::Sqlite, Database::Postgres];
const ENGINE_ROUNDS: usize = 3;
const ENGINE_GAMES: usize = 12;
const ENGINE_PLIES: usize = 40;
const ENGINE_NODES: &str = "50000";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Database {
    Sqlite,
    Postgres,
}

/// A server with a database of its own.
struct Server {
    program: RunningProgram,
    gm: SocketAddr,
    fishnet: SocketAddr,
    key: String,
    _postgres: Option<Postgres>,
    folder: TempDir,
}

fn program(name: &str) -> Command {
    let server = env::args().nth(1).expect("the path of gm-server");
    Command::new(Path::new(&server).with_file_name(name))
}

fn output_of(command: &mut Command) -> String {
    let Finished { code, output, log } = run_to_end(command);
    assert_eq!(code, 0, "{log}");
    output
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The corpus as if others had played it, about 20 games each.
fn renamed(corpus: &Corpus, copy: usize) -> String {
    let text = String::from_utf8_lossy(&corpus.pgn)
        .replace("lichess.org/", &format!("lichess.org/{copy}/"));
    ["[White \"", "[Black \""]
        .iter()
        .fold(text, |text, tag| text.replace(tag, &format!("{tag}n{}", copy / 20)))
}

impl Server {
    fn start(database: Database) -> Server {
        Server::start_build(&env::args().nth(1).expect("the path of gm-server"), database)
    }

    fn start_build(path: &str, database: Database) -> Server {
        // The system's folder for temporary files may be in memory, where a sync is free.
        let folder = tempfile::tempdir_in(".").unwrap();
        let postgres = (database == Database::Postgres).then(Postgres::start);
        let file = folder.path().join("gm.sqlite").display().to_string();
        let location = ["--database", &postgres.as_ref().map_or(file, Postgres::url)];
        let key = output_of(Command::new(path).args(["key", "add", "bench"]).args(location));
        let addresses = ["--listen", "127.0.0.1:0", "--fishnet", "127.0.0.1:0"];
        let program = RunningProgram::start(Command::new(path).args(addresses).args(location));
        let endpoint = program.wait_for_log("the endpoint for workers");
        let fishnet = endpoint.split('/').nth(2).unwrap().parse().unwrap();
        let gm = Client::wait_for_server(&program).address;
        Server { program, gm, fishnet, key: key.trim().into(), _postgres: postgres, folder }
    }

    fn client(&self, args: &[&str]) -> Command {
        let mut command = program("gm-server");
        command.args(args).args(["--connect", &self.gm.to_string()]);
        command
    }

    /// Pipes the corpus into `import` until at least `count` games are stored. Each copy has other names.
    fn import(&self, corpus: &Corpus, count: usize) {
        let copies = count.div_ceil(corpus.games.len());
        let games = copies * corpus.games.len();
        let mut command = self.client(&["import", "-"]);
        let mut import = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, output) = (import.stdin.take().unwrap(), import.stdout.take().unwrap());
        let mut lines = BufReader::new(output).lines();
        let time = seconds(|| {
            thread::scope(|scope| {
                scope.spawn(|| {
                    (0..copies)
                        .for_each(|copy| input.write_all(renamed(corpus, copy).as_bytes()).unwrap())
                });
                // The last games wait for the end of the input, after which memory cannot be read.
                assert!(lines.nth(games - corpus.games.len()).is_some());
            });
        });
        println!(
            "  import of {games} games: {:.0} a second, client {:.1} MB, server {:.1} MB",
            (games - corpus.games.len()) as f64 / time,
            peak_megabytes(import.id() as i32),
            peak_megabytes(self.program.pid()),
        );
        drop(input);
        lines.for_each(drop);
        assert!(import.wait().unwrap().success());
    }

    /// Measures a merge of 1,000 games, and the search for one person's 200.
    fn people(&self, corpus: &Corpus, folder: &Path) {
        let file = folder.join("round.pgn").display().to_string();
        let merge = |pgn: &[String], totals: &str| {
            fs::write(&file, pgn.concat()).unwrap();
            seconds(|| {
                assert!(
                    output_of(&mut self.client(&["import", "--merge", &file])).ends_with(totals)
                )
            })
        };
        let [mut added, mut unchanged, mut found] = [(); 3].map(|()| Vec::new());
        for round in 0..ROUNDS {
            let games = corpus.games.iter().cycle().take(1000).enumerate().map(|(index, game)| {
                let mut game = game.clone();
                game.tags.retain(|(name, _)| !["White", "Site"].contains(&name.as_str()));
                game.tags.push(("White".into(), format!("Pupil {round}-{}", index % 5)));
                game.tags.push(("Site".into(), format!("https://lichess.org/n{round}{index:06}")));
                format!("{game}\n")
            });
            let games = Vec::from_iter(games);
            added.push(merge(&games, "1000 added, 0 replaced, 0 unchanged\n"));
            unchanged.push(merge(&games, "0 added, 0 replaced, 1000 unchanged\n"));
            let request = json!({ "kind": "find_games", "of": format!("Pupil {round}-0") });
            let body = frame(&request);
            found.push(seconds(|| {
                let (mut stream, mut reply) = (TcpStream::connect(self.gm).unwrap(), Vec::new());
                stream.write_all(&body).unwrap();
                stream.read_to_end(&mut reply).unwrap();
                assert_eq!(String::from_utf8_lossy(&reply).matches("game_id").count(), 200);
            }));
        }
        let [added, unchanged, found] = [added, unchanged, found].map(median);
        println!(
            "  --merge of 1000: {added:.2} s if new, {unchanged:.2} s if known; 200 games of one person: {:.1} ms",
            found * 1e3
        );
    }

    /// The milliseconds from a new game to the computer's first move in it.
    async fn computer_move(&self) -> f64 {
        let start = Instant::now();
        let request =
            json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "level_white": 1 });
        send_request(self.gm, &request).await;
        let job = post(self.fishnet, &self.key, "acquire", "{}").await.unwrap();
        assert_eq!(job["work"]["type"], "move");
        let route = format!("move/{}?stop=true", job["work"]["id"].as_str().unwrap());
        post(self.fishnet, &self.key, &route, r#"{"move":{"bestmove":"e2e4"}}"#).await;
        start.elapsed().as_secs_f64() * 1e3
    }
}

/// Takes turns between a short queue and a long one.
async fn jobs(database: Database, corpus: &Corpus) {
    println!("{database:?}");
    let (reports, games) = (Vec::from_iter(corpus.games.iter().map(report_for)), corpus.sans());
    let servers = SIZES.map(|size| {
        let server = Server::start(database);
        server.import(corpus, size);
        let queueing = seconds(|| _ = output_of(&mut server.client(&["analyse", "--all"])));
        let counting = seconds(|| _ = output_of(&mut server.client(&["queue"])));
        println!("  analyse --all: {queueing:.1} s, queue: {counting:.2} s");
        server
    });
    let [mut jobs, mut moves, mut waits] = [(); 3].map(|()| [Vec::new(), Vec::new()]);
    for _ in 0..ROUNDS {
        for (index, server) in servers.iter().enumerate() {
            jobs[index].push(work(server.fishnet, &server.key, &reports, ROUND).await);
            moves[index].push(replay(server.gm, &games, ROUND).await.moves_per_second);
            for _ in 0..20 {
                waits[index].push(server.computer_move().await);
            }
        }
    }
    for (name, [short, long]) in
        [("jobs a second", jobs), ("gm moves a second", moves), ("ms for a computer's move", waits)]
    {
        let ratio = median(long.iter().zip(&short).map(|(long, short)| long / short));
        let (short, long) = (median(short), median(long));
        println!("  {name}: {short:.1} and {long:.1} with {SIZES:?} queued, ratio {ratio:.2}");
    }
    servers[1].people(corpus, servers[1].folder.path());
    println!("  the server's peak: {:.1} MB", peak_megabytes(servers[1].program.pid()));
}

async fn against_build(path: &str, database: Database, corpus: &Corpus) {
    let reports = Vec::from_iter(corpus.games.iter().map(report_for));
    let servers = [Server::start_build(path, database), Server::start(database)];
    for server in &servers {
        server.import(corpus, 2 * SIZES[0]);
        output_of(&mut server.client(&["analyse", "--all"]));
    }
    let mut ratios = Vec::new();
    for _ in 0..2 * ROUNDS {
        let other = work(servers[0].fishnet, &servers[0].key, &reports, ROUND).await;
        ratios.push(work(servers[1].fishnet, &servers[1].key, &reports, ROUND).await / other);
    }
    println!("{database:?}: {:.2} of the other build's jobs a second", median(ratios));
}

fn worker(args: &[&str]) -> Command {
    let mut command = program("fishnet-worker");
    command.args(args).args(["--no-conf", "--cores", "2", "--variant-engine", "none"]);
    command
}

/// Compares a worker on the queue with a local analysis. Both times include the engines' start.
fn engines(corpus: &Corpus) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("games.pgn").display().to_string();
    let games =
        corpus.sans().into_iter().filter(|game| game.len() > ENGINE_PLIES).take(ENGINE_GAMES);
    let text =
        |game: Vec<String>| format!("[Event \"?\"]\n\n{} *\n\n", game[..ENGINE_PLIES].join(" "));
    fs::write(&path, games.map(text).collect::<String>()).unwrap();

    let mut ratios = [Vec::new(), Vec::new()];
    for _ in 0..ENGINE_ROUNDS {
        for (database, ratios) in DATABASES.into_iter().zip(&mut ratios) {
            let local = seconds(|| {
                _ = output_of(&mut worker(&[
                    "analyse",
                    &path,
                    "--no-cache",
                    "--nodes",
                    ENGINE_NODES,
                ]))
            });
            let server = Server::start(database);
            let endpoint = format!("http://{}/fishnet", server.fishnet);
            let queued = seconds(|| {
                output_of(&mut server.client(&["import", &path]));
                let analyse = ["analyse", "--all", "--nodes", ENGINE_NODES, "--wait"];
                let mut waiting = RunningProgram::start(&mut server.client(&analyse));
                waiting.wait_for_log("queued");
                let run = ["run", "--no-stats-file", "--endpoint", &endpoint, "--key", &server.key];
                let _worker = RunningProgram::start(&mut worker(&run));
                assert!(waiting.wait().success());
                output_of(&mut server.client(&["report", "--all"]));
            });
            println!("  local {local:.1} s, {database:?} {queued:.1} s");
            ratios.push(local / queued);
        }
    }
    for (database, ratios) in DATABASES.into_iter().zip(ratios) {
        println!("{database:?}: {:.2} of the games an hour of a local analysis", median(ratios));
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let (wanted, corpus) = (env::args().nth(2), Corpus::load());
    let is_wanted = |name: &str| wanted.as_ref().is_none_or(|wanted| wanted == name);
    if is_wanted("jobs") {
        for database in DATABASES {
            jobs(database, &corpus).await;
        }
    }
    if let Some(path) = env::args().nth(3) {
        for database in DATABASES {
            against_build(&path, database, &corpus).await;
        }
    }
    if is_wanted("engines") {
        engines(&corpus);
    }
}
