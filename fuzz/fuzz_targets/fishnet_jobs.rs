//! Whatever a server answers, the worker asks only for legal searches, reports each position, keeps
//! its key out of its errors, and ends when told to. Each line of the input is a status and a body.
#![no_main]

use std::{collections::HashMap, time::Instant};

use chess_core::Variant;
use fishnet_proto::{
    Action, Engines, Event, Notice, Worker, WorkerConfig,
    scheduler::Order,
    wire::{HttpRequest, HttpResponse, Protocol},
};
use rookery_fuzz::{assert_one_line, assert_safe_path, referee};
use uci_filter::{Command, EngineProfile, Output, SearchRequest, SearchResult, Session};

const KEY: &str = "SecretKey";
const ENGINE: &str = "\
option name UCI_Chess960 type check default false
option name UCI_Variant type combo default chess var chess var atomic var crazyhouse var 3check var antichess var horde var kingofthehill var racingkings";

libfuzzer_sys::fuzz_target!(|script: &str| {
    let profile: EngineProfile = ENGINE.lines().map(Output::parse).collect();
    let mut config = WorkerConfig::new(Engines::new(2.try_into().unwrap(), profile.clone(), None));
    config.client.key = KEY.parse().ok();
    config.client.protocol =
        [Protocol::Auto, Protocol::Y2016, Protocol::Y2021, Protocol::Y2026][script.len() % 4];
    let (mut now, client) = (Instant::now(), config.client.clone());
    let (mut worker, mut replies, mut positions) =
        (Worker::new(now, config), script.lines().peekable(), HashMap::new());
    let mut is_draining = false;
    loop {
        let event = match worker.poll_action() {
            Some(Action::Send { call, request }) => {
                check_request(&request, &positions);
                let (status, body) =
                    replies.next().and_then(|line| line.split_once(' ')).unwrap_or(("204", ""));
                let reply = status
                    .parse()
                    .map(|status| HttpResponse::new(status, body))
                    .map_err(|_| "cut".into());
                if let Ok(Ok(Some(Ok(job)))) = reply.as_ref().map(|reply| reply.offer(&client)) {
                    positions
                        .entry(job.id.to_string())
                        .or_insert(Vec::new())
                        .push(job.game.moves().len() + 1);
                }
                Event::Replied { call, reply }
            }
            Some(Action::Engine(slot, Order::Search { request, .. })) => {
                Event::SearchFinished { slot, result: search(&profile, &request) }
            }
            Some(Action::Notify(notice)) => {
                assert_one_line(&notice.to_string());
                if let Notice::ServerTrouble { cause, .. } = notice {
                    assert!(!cause.to_string().contains(KEY), "{cause}");
                }
                continue;
            }
            Some(Action::Exit(exit)) => return assert!(!format!("{exit:?}").contains(KEY)),
            Some(_) => continue,
            None if replies.peek().is_none() && !std::mem::replace(&mut is_draining, true) => {
                Event::Drain
            }
            None => {
                now = worker.poll_timeout().expect("the worker waits for nothing");
                Event::Timeout
            }
        };
        worker.handle(now, event);
    }
});

/// `positions` has the lengths of the jobs that each id has named.
fn check_request(request: &HttpRequest, positions: &HashMap<String, Vec<usize>>) {
    assert_safe_path(&request.path);
    let Some(body) = &request.body else { return };
    let body: serde_json::Value = serde_json::from_str(body).unwrap();
    if let ["", "analysis", id, ..] = request.path.split(['/', '?']).collect::<Vec<_>>()[..] {
        assert!(positions[id].contains(&body["analysis"].as_array().unwrap().len()));
    }
}

fn search(profile: &EngineProfile, request: &SearchRequest) -> Result<SearchResult, String> {
    let (commands, mut search) = Session::new(profile.clone()).begin(request).unwrap();
    let variant: Variant = request.game.start().variant();
    let [.., Command::Position { fen: Some(fen), moves }, Command::Go(limits)] = &commands[..]
    else {
        panic!("{commands:?}");
    };
    assert!(limits.nodes.is_some() || limits.movetime.is_some());
    let moves: Vec<_> = moves.iter().map(ToString::to_string).collect();
    assert!(referee(variant, fen, moves.iter().map(String::as_str)).is_some(), "{commands:?}");
    let choice = request.game.positions().nth(request.ply).unwrap().legal_moves()[0];
    search
        .handle(Output::parse(&format!("info depth 1 score cp 0 nodes 9 time 1 pv {choice}")))
        .unwrap();
    let result = search.handle(Output::parse(&format!("bestmove {choice}")));
    result.map(Option::unwrap).map_err(|fault| fault.to_string())
}
