//! Runs one job without IO. The server has one game, and the engine picks the first legal move.

use std::{error::Error, num::NonZeroUsize, time::Instant};

use fishnet_proto::{
    Action, Engines, Event, Notice, Worker, WorkerConfig, scheduler::Order, wire::HttpResponse,
};
use uci_filter::{EngineProfile, Output, SearchRequest, SearchResult, Session};

const JOB: &str =
    r#"{"work": {"type": "analysis", "id": "example", "nodes": 1000}, "moves": "e2e4"}"#;

fn main() -> Result<(), Box<dyn Error>> {
    let engines = Engines::new(NonZeroUsize::MIN, EngineProfile::default(), None);
    let mut worker = Worker::new(Instant::now(), WorkerConfig::new(engines));
    let mut engine = Session::new(EngineProfile::default());
    let mut queued_job = Some(JOB);
    while let Some(action) = worker.poll_action() {
        let event = match action {
            Action::Send { call, request } => {
                println!("POST {} {}", request.path, request.body.unwrap_or_default());
                let reply = match queued_job.take() {
                    Some(job) => HttpResponse::new(202, job),
                    None => HttpResponse::new(204, ""),
                };
                Event::Replied { call, reply: Ok(reply) }
            }
            Action::Engine(slot, Order::Search { request, .. }) => {
                Event::SearchFinished { slot, result: Ok(search(&mut engine, &request)?) }
            }
            Action::Notify(done @ Notice::Finished(_)) => {
                println!("{done}");
                return Ok(());
            }
            _ => continue,
        };
        worker.handle(Instant::now(), event);
    }
    Err("the job was not finished".into())
}

fn search(engine: &mut Session, request: &SearchRequest) -> Result<SearchResult, Box<dyn Error>> {
    let (commands, mut search) = engine.begin(request)?;
    for command in commands {
        println!("    {command}");
    }
    let position = request.game.positions().nth(request.ply).ok_or("no such position")?;
    let choice = *position.legal_moves().first().ok_or("no move")?;
    let info = format!("info depth 1 score cp 0 nodes 1000 time 1 pv {choice}");
    search.handle(Output::parse(&info))?;
    Ok(search.handle(Output::parse(&format!("bestmove {choice}")))?.ok_or("no result")?)
}
