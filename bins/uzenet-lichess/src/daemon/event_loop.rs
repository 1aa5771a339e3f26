//! Feeds events to the `Gateway` state machine, and performs its actions.

use std::{
    collections::{HashMap, HashSet},
    time::{Duration, Instant},
};

use lch_session::{Action, CallId, ConsoleId, Event, Gateway, Notice};
use lch_wire::{Frame, GatewayMessage};
use service::client::Remote;
use tokio::{
    sync::mpsc::{self, error::TrySendError},
    task::AbortHandle,
    time::timeout,
};
use tracing::{info, warn};

use super::{
    lichess::LichessClient,
    reporter::{DropReason, Reporter},
    seats::SeatsFile,
    sleep_until,
    tunnel::{Connection, TunnelServer},
};
use crate::cli::{DaemonFlags, TunnelFlags};
use crate::socket::Stream;

const MAX_QUEUED_EVENTS: usize = 256;
/// How long a stopping gateway waits for the requests that withdraw its challenges.
const LAST_REQUESTS_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) struct EventLoop {
    gateway: Gateway,
    events: mpsc::Receiver<Event>,
    tunnels: TunnelServer,
    connections: HashMap<ConsoleId, Connection>,
    max_consoles: usize,
    lichess: LichessClient,
    open_requests: HashSet<CallId>,
    open_streams: HashMap<CallId, AbortHandle>,
    seats_file: SeatsFile,
    reporter: Reporter,
}

impl EventLoop {
    pub(super) fn new(
        tunnel_flags: &TunnelFlags,
        flags: &DaemonFlags,
        gateway: Gateway,
        remote: Remote,
        seats_file: SeatsFile,
        reporter: Reporter,
    ) -> EventLoop {
        let (sender, events) = mpsc::channel(MAX_QUEUED_EVENTS);
        EventLoop {
            gateway,
            events,
            tunnels: TunnelServer {
                events: sender.clone(),
                users_dir: flags.users_dir.as_path().into(),
                id_order: tunnel_flags.id_order(),
            },
            connections: HashMap::new(),
            max_consoles: flags.max_consoles.get(),
            lichess: LichessClient { remote, events: sender },
            open_requests: HashSet::new(),
            open_streams: HashMap::new(),
            seats_file,
            reporter,
        }
    }

    pub(super) fn add_console(&mut self, stream: Stream) {
        if self.connections.len() >= self.max_consoles {
            self.reporter.count_dropped_console(DropReason::GatewayFull);
            return;
        }
        let console = self.gateway.connect();
        self.connections.insert(console, self.tunnels.spawn(console, stream));
        self.reporter.set_consoles(self.connections.len());
    }

    /// Waits for one thing to happen, and handles it. Cancelling the wait loses nothing.
    pub(super) async fn step(&mut self) {
        let gateway_timeout = self.gateway.poll_timeout().map(Into::into);
        tokio::select! {
            Some(event) = self.events.recv() => self.handle(event),
            () = sleep_until(gateway_timeout) => self.handle(Event::Timeout),
            () = self.reporter.expire_outage() => {}
            () = self.seats_file.write_ended() => {}
        }
        self.seats_file.write_if_outdated(self.gateway.seats());
    }

    fn handle(&mut self, event: Event) {
        match &event {
            Event::Disconnected(console) => self.close_connection(*console),
            Event::Opened(_) => self.reporter.end_outage(),
            Event::Ended(call, outcome) => {
                self.open_requests.remove(call);
                self.open_streams.remove(call);
                if outcome.is_ok() {
                    self.reporter.end_outage();
                }
            }
            _ => {}
        }
        // Counting the games visits every console, so it is done only when the count may change.
        let mut must_count_games = matches!(event, Event::Disconnected(_));
        self.gateway.handle(Instant::now(), event);
        while let Some(action) = self.gateway.poll_action() {
            must_count_games |= may_start_or_end_game(&action);
            self.perform(action);
        }
        if must_count_games {
            self.reporter.set_games(self.gateway.games());
        }
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Send(console, message) => self.send(console, message),
            Action::Call { call, token, request } => {
                tokio::spawn(self.lichess.clone().call(call, token, request));
                self.open_requests.insert(call);
            }
            Action::Stream { call, token, request } => {
                let task = tokio::spawn(self.lichess.clone().stream(call, token, request));
                self.open_streams.insert(call, task.abort_handle());
            }
            Action::Close(call) => {
                if let Some(task) = self.open_streams.remove(&call) {
                    task.abort();
                }
            }
            Action::SaveSeats => self.seats_file.mark_outdated(),
            Action::Notify(notice) => self.reporter.report(&notice),
        }
    }

    fn send(&mut self, console: ConsoleId, message: GatewayMessage) {
        let Some(connection) = self.connections.get(&console) else { return };
        let frame = Frame::Data(message.encode());
        if let Err(TrySendError::Full(_)) = connection.outgoing.try_send(frame) {
            warn!("dropping a console that does not read");
            self.reporter.count_dropped_console(DropReason::TooSlow);
            self.close_connection(console);
            self.gateway.handle(Instant::now(), Event::Disconnected(console));
            self.reporter.set_games(self.gateway.games());
        }
    }

    fn close_connection(&mut self, console: ConsoleId) {
        if let Some(connection) = self.connections.remove(&console) {
            connection.task.abort();
            self.reporter.set_consoles(self.connections.len());
        }
    }

    /// Withdraws all seeks and challenges. Games continue at Lichess, and can be resumed.
    pub(super) async fn stop(mut self) {
        info!("stopping");
        let consoles: Vec<_> = self.connections.keys().copied().collect();
        for console in consoles {
            self.handle(Event::Disconnected(console));
        }
        if timeout(LAST_REQUESTS_TIMEOUT, self.finish_requests()).await.is_err() {
            warn!("Lichess has not answered the last requests");
        }
        self.seats_file.close(self.gateway.seats()).await;
    }

    async fn finish_requests(&mut self) {
        while !self.open_requests.is_empty() {
            self.step().await;
        }
    }
}

fn may_start_or_end_game(action: &Action) -> bool {
    matches!(
        action,
        Action::SaveSeats | Action::Notify(Notice::GameStarted { .. } | Notice::GameEnded { .. })
    )
}
