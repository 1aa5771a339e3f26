//! Pumping events between the state machine, the consoles and Lichess.

use std::{
    collections::HashMap,
    num::NonZeroUsize,
    path::PathBuf,
    time::{Duration, Instant},
};

use lch_session::{Action, CallId, Config, ConsoleId, Event, Gateway, Notice};
use lch_wire::Frame;
use service::client::Remote;
use tokio::{
    net::UnixStream,
    sync::mpsc,
    task::{AbortHandle, JoinSet},
    time::{sleep_until, timeout},
};
use tracing::{info, warn};

use super::{
    lichess::Lichess,
    reporter::Reporter,
    seats,
    tunnel::{Logins, MAX_QUEUED_FRAMES, Tunnels},
};

const MAX_QUEUED_EVENTS: usize = 256;
/// How long a stopping gateway waits for Lichess to hear that its challenges are withdrawn.
const GOODBYE_TIME: Duration = Duration::from_secs(3);

pub(super) struct Pump {
    gateway: Gateway,
    tunnels: Tunnels,
    lichess: Lichess,
    inbox: mpsc::Receiver<Event>,
    consoles: HashMap<ConsoleId, (mpsc::Sender<Frame>, AbortHandle)>,
    /// A stream has a handle to close it with.
    calls: HashMap<CallId, Option<AbortHandle>>,
    seats_file: PathBuf,
    has_unsaved_seats: bool,
    saving: JoinSet<()>,
    reporter: Reporter,
}

impl Pump {
    pub(super) fn new(
        config: Config,
        remote: Remote,
        logins: Logins,
        seats_file: PathBuf,
        reporter: Reporter,
    ) -> Pump {
        let (events, inbox) = mpsc::channel(MAX_QUEUED_EVENTS);
        Pump {
            gateway: Gateway::new(Instant::now(), config),
            tunnels: Tunnels { events: events.clone(), logins },
            lichess: Lichess { remote, events },
            inbox,
            consoles: HashMap::new(),
            calls: HashMap::new(),
            seats_file,
            has_unsaved_seats: false,
            saving: JoinSet::new(),
            reporter,
        }
    }

    pub(super) fn admit(&mut self, stream: UnixStream, max_consoles: NonZeroUsize) {
        if self.consoles.len() >= max_consoles.get() {
            return self.reporter.dropped_console("full");
        }
        let (console, (sender, queue)) = (self.gateway.connect(), mpsc::channel(MAX_QUEUED_FRAMES));
        let task = tokio::spawn(self.tunnels.clone().serve(console, stream, sender.clone(), queue));
        self.consoles.insert(console, (sender, task.abort_handle()));
        self.reporter.metrics.consoles.inc();
    }

    /// Waits for one thing to happen, and deals with it. Cancelling the wait loses nothing.
    pub(super) async fn turn(&mut self) {
        let (wake_at, healthy_at) =
            (self.gateway.poll_timeout().map(Into::into), self.reporter.troubled_until);
        let until = async |time| match time {
            Some(time) => sleep_until(time).await,
            None => std::future::pending().await,
        };
        tokio::select! {
            Some(event) = self.inbox.recv() => self.handle(event),
            () = until(wake_at) => self.handle(Event::Timeout),
            () = until(healthy_at) => self.reporter.recover(),
            Some(_) = self.saving.join_next() => {}
        }
        // Changes that come during one write share the next.
        if self.saving.is_empty() && std::mem::take(&mut self.has_unsaved_seats) {
            let (path, seats) = (self.seats_file.clone(), self.gateway.seats().clone());
            self.saving.spawn_blocking(move || seats::save(&path, &seats));
        }
    }

    fn handle(&mut self, event: Event) {
        let mut has_moved_games = matches!(event, Event::Disconnected(_));
        match &event {
            Event::Disconnected(console) => self.forget(*console),
            Event::Opened(_) => self.reporter.recover(),
            Event::Ended(call, outcome) => {
                self.calls.remove(call);
                outcome.iter().for_each(|_| self.reporter.recover());
            }
            _ => {}
        }
        self.gateway.handle(Instant::now(), event);
        while let Some(action) = self.gateway.poll_action() {
            has_moved_games |= matches!(
                action,
                Action::SaveSeats
                    | Action::Notify(Notice::GameStarted { .. } | Notice::GameEnded { .. })
            );
            self.perform(action);
        }
        if has_moved_games {
            self.reporter.metrics.games.set(self.gateway.games() as i64);
        }
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Send(console, message) => {
                let sent = self
                    .consoles
                    .get(&console)
                    .map(|(queue, _)| queue.try_send(Frame::Data(message.encode())));
                if let Some(Err(mpsc::error::TrySendError::Full(_))) = sent {
                    warn!("dropping a console that does not read");
                    self.reporter.dropped_console("slow");
                    self.forget(console);
                    self.gateway.handle(Instant::now(), Event::Disconnected(console));
                }
            }
            Action::Call { call, token, request } => {
                tokio::spawn(self.lichess.clone().call(call, token, request));
                self.calls.insert(call, None);
            }
            Action::Stream { call, token, request } => {
                let task = tokio::spawn(self.lichess.clone().stream(call, token, request));
                self.calls.insert(call, Some(task.abort_handle()));
            }
            Action::Close(call) => {
                self.calls.remove(&call).flatten().iter().for_each(AbortHandle::abort)
            }
            Action::SaveSeats => self.has_unsaved_seats = true,
            Action::Notify(notice) => self.reporter.notice(&notice),
            _ => {}
        }
    }

    fn forget(&mut self, console: ConsoleId) {
        if let Some((_, task)) = self.consoles.remove(&console) {
            task.abort();
            self.reporter.metrics.consoles.dec();
        }
    }

    /// Seeks and challenges are withdrawn. Games go on, to be resumed.
    pub(super) async fn stop(mut self) {
        info!("stopping");
        for console in self.consoles.keys().copied().collect::<Vec<_>>() {
            self.handle(Event::Disconnected(console));
        }
        let last_calls = async {
            while self.calls.values().any(Option::is_none) {
                self.turn().await;
            }
        };
        if timeout(GOODBYE_TIME, last_calls).await.is_err() {
            warn!("Lichess has not answered the last requests");
        }
        self.saving.join_all().await;
        if self.has_unsaved_seats {
            seats::save(&self.seats_file, self.gateway.seats());
        }
    }
}
