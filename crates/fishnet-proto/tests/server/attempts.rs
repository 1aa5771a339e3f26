//! Whose fault a try without a result is.

use std::{collections::BTreeMap, time::Duration};

use fishnet_proto::{
    server::{
        Claim, Effort, Entry, Holder, Priority, Rules, Setback, Standing, State, Task, Timestamp,
        WorkerId,
    },
    wire::WorkId,
};

/// Workers whose names are in capitals are Rookery's own.
#[derive(Default)]
struct Fleet {
    seconds: u64,
    standings: BTreeMap<&'static str, Standing>,
    leases: u32,
}

fn worker(name: &str) -> WorkerId {
    let instance = if name.to_uppercase() == name { name.into() } else { String::new() };
    WorkerId::new(Holder { key_name: "club".into(), address: name.into() }, instance)
}

fn job(lines: u8) -> Entry {
    let effort = Effort::new(80, 1_000_000.try_into().unwrap(), lines.try_into().unwrap());
    Entry::new(Timestamp(0), Task::Analysis(effort), Priority::Bulk)
}

fn has_failed(entry: &Entry) -> bool {
    matches!(entry.state, State::Failed(_))
}

impl Fleet {
    fn now(&self) -> Timestamp {
        Timestamp(0).plus(Duration::from_secs(self.seconds))
    }

    fn take(&mut self, entry: &mut Entry, name: &str) -> WorkId {
        assert_eq!(entry.state, State::Waiting);
        self.leases += 1;
        let id = WorkId::new(&self.leases.to_string()).unwrap();
        entry.hand_out(self.now(), id, &worker(name), Rules::default())
    }

    fn set_back(&mut self, entry: &mut Entry, game: i64, name: &'static str, setback: &Setback) {
        let now = self.now();
        entry.set_back(
            now,
            game,
            setback,
            self.standings.entry(name).or_default(),
            Rules::default(),
        );
    }

    fn fail(&mut self, entry: &mut Entry, game: i64, name: &'static str) {
        self.take(entry, name);
        self.set_back(entry, game, name, &Setback::Failed("crashed".into()));
    }

    /// Returns the seconds until the job waits again, or has failed.
    fn keep_silent(&mut self, entry: &mut Entry, name: &'static str) -> u64 {
        let start = self.seconds;
        while matches!(entry.state, State::Leased(_)) {
            self.seconds += 1;
            if let Some(setback) = entry.overdue(self.now()) {
                self.set_back(entry, 0, name, &setback);
            }
        }
        self.seconds - start
    }

    fn pause_of(&self, name: &str) -> Option<u64> {
        self.standings[name].pause(self.now()).map(|pause| pause.as_secs())
    }
}

#[test]
fn one_worker_alone_fails_no_job_and_is_paused_for_longer_and_longer() {
    let (mut fleet, mut entry, mut pauses) = (Fleet::default(), job(1), Vec::new());
    for _ in 0..8 {
        fleet.fail(&mut entry, 0, "a");
        pauses.push(fleet.pause_of("a").unwrap_or(0));
        fleet.seconds += 300;
    }
    assert_eq!((entry.state, pauses), (State::Waiting, vec![0, 0, 20, 40, 80, 160, 300, 300]));
}

#[test]
fn workers_that_fail_at_everything_fail_no_job() {
    let (mut fleet, mut jobs) = (Fleet::default(), vec![job(1); 5]);
    for round in 0..40 {
        for (index, name) in ["a", "b", "C"].into_iter().enumerate() {
            let game = (round + index) % jobs.len();
            fleet.fail(&mut jobs[game], game as i64, name);
        }
    }
    assert!(!jobs.iter().any(has_failed));
}

#[test]
fn a_job_fails_with_a_second_worker_or_with_one_that_has_done_another_job_since() {
    for names in [["a", "b", "c"], ["a", "a", "B"], ["a", "result", "a"]] {
        let (mut fleet, mut entry) = (Fleet::default(), job(1));
        for name in names {
            assert!(!has_failed(&entry));
            if name == "result" {
                fleet.standings.remove("a");
            }
            fleet.fail(&mut entry, 0, if name == "result" { "a" } else { name });
        }
        assert_eq!(entry.state, State::Failed("crashed".into()), "{names:?}");
    }
}

#[test]
fn giving_a_job_back_costs_no_try_but_a_worker_that_does_nothing_else_is_paused() {
    let (mut fleet, mut entry) = (Fleet::default(), job(1));
    for count in 1..=12 {
        fleet.take(&mut entry, "a");
        fleet.set_back(&mut entry, 0, "a", &Setback::Returned);
        assert_eq!((entry.tries, fleet.pause_of("a").is_some()), (0, count == 12));
    }
}

#[test]
fn a_dead_worker_loses_its_job_within_a_minute_however_often_that_happens() {
    let (mut fleet, mut entry) = (Fleet::default(), job(1));
    for name in ["A", "B", "C", "D", "E"] {
        fleet.take(&mut entry, name);
        assert_eq!((fleet.keep_silent(&mut entry, name), entry.tries), (26, 0));
    }
    fleet.take(&mut entry, "a");
    assert_eq!(fleet.keep_silent(&mut entry, "a"), 51);
}

#[test]
fn a_slow_worker_gets_its_lease_back_and_its_result_counts_until_its_time_is_over() {
    let (mut fleet, mut entry, rules) = (Fleet::default(), job(1), Rules::default());
    let id = fleet.take(&mut entry, "slow");
    fleet.keep_silent(&mut entry, "slow");
    fleet.seconds = 70;
    assert!(entry.hear_from(fleet.now(), &worker("slow"), rules));
    assert_eq!((entry.tries, fleet.keep_silent(&mut entry, "slow")), (1, 141));

    assert_eq!(fleet.take(&mut entry, "B"), id);
    assert!(!entry.hear_from(fleet.now(), &worker("slow"), rules));
    let claims = |now| ["slow", "B"].map(|name| entry.claim(now, &id, &worker(name)));
    assert_eq!(claims(fleet.now()), [Some(Claim::Earlier), Some(Claim::Current)]);
    let mut stranger = worker("slow");
    stranger.holder.key_name = "other".into();
    assert_eq!(entry.claim(fleet.now(), &id, &stranger), None);

    fleet.keep_silent(&mut entry, "B");
    fleet.seconds += 600;
    assert_eq!(entry.claim(fleet.now(), &id, &worker("slow")), None);
    assert_ne!(fleet.take(&mut entry, "B"), id);
}

#[test]
fn a_job_without_progress_reports_goes_to_the_back_and_the_last_worker_gets_all_its_time() {
    let (mut fleet, mut entry, mut waits) = (Fleet::default(), job(3), Vec::new());
    for name in ["a", "b", "c"] {
        fleet.take(&mut entry, name);
        waits.push(fleet.keep_silent(&mut entry, name));
    }
    assert_eq!((waits, entry.queued_at), (vec![51, 51, 571], Timestamp(102_000)));
    assert!(has_failed(&entry));
}
