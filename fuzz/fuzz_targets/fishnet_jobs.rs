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
use rookery_fuzz::{assert_one_line, assert_safe_path, replay_with_shakmaty};
use uci_filter::{Command, EngineProfile, Output, SearchRequest, SearchResult, Session};

const KEY: &str = "SecretKey";
const ENGINE: &str = "\
option name UCI_Chess960 type check default false
option name UCI_Variant type combo default chess var chess var atomic var crazyhouse var 3check var antichess var horde var kingofthehill var racingkings";

libfuzzer_sys::fuzz_target!(|script: &str| {
    let profile: EngineProfile = ENGINE.lines().map(Output::parse).collect();
    let mut config = WorkerConfig::new(Engines::new(2.try_into().unwrap(), profile.clone(), None));
    config.client.key = KEY.parse().ok();
    let protocols = [Protocol::Auto, Protocol::Y2016, Protocol::Y2021, Protocol::Y2026];
    config.client.protocol = protocols[script.len() % protocols.len()];
    let client = config.client.clone();
    let mut now = Instant::now();
    let mut worker = Worker::new(now, config);
    let mut replies = script.lines().peekable();
    let mut positions: HashMap<String, Vec<usize>> = HashMap::new();
    let mut is_draining = false;
    loop {
        let event = match worker.poll_action() {
            Some(Action::Send { call, request }) => {
                check_request(&request, &positions);
                let (status, body) =
                    replies.next().and_then(|line| line.split_once(' ')).unwrap_or(("204", ""));
                // A status that is not a number stands for a broken connection.
                let reply = match status.parse() {
                    Ok(status) => Ok(HttpResponse::new(status, body)),
                    Err(_) => Err("cut".into()),
                };
                if let Ok(response) = &reply
                    && let Ok(Some(Ok(job))) = response.offer(&client)
                {
                    let count = job.game.moves().len() + 1;
                    positions.entry(job.id.to_string()).or_default().push(count);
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
            Some(Action::Exit(exit)) => {
                assert!(!format!("{exit:?}").contains(KEY));
                return;
            }
            Some(_) => continue,
            None if replies.peek().is_none() && !is_draining => {
                is_draining = true;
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

/// `positions` has, for each job id, the number of positions in every job that had this id.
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
    assert!(
        replay_with_shakmaty(variant, fen, moves.iter().map(String::as_str)).is_some(),
        "{commands:?}"
    );
    let choice = request.game.positions().nth(request.ply).unwrap().legal_moves()[0];
    search
        .handle(Output::parse(&format!("info depth 1 score cp 0 nodes 9 time 1 pv {choice}")))
        .unwrap();
    let result = search.handle(Output::parse(&format!("bestmove {choice}")));
    result.map(Option::unwrap).map_err(|fault| fault.to_string())
}
