//! Which requests make a job, and which messages end a try.

use std::time::Duration;

use fishnet_proto::{
    server::{Admission, Effort, Entry, Holder, Message, Priority, Rules, State, Task, Timestamp},
    wire::WorkId,
};

const NOW: Timestamp = Timestamp(1000);
const EARLIER: Timestamp = Timestamp(5);

fn effort(plies: u32, nodes: u32, lines: u8) -> Effort {
    Effort::new(plies, nodes.try_into().unwrap(), lines.try_into().unwrap())
}

fn job(queued_at: Timestamp, effort: Effort, priority: Priority) -> Entry {
    Entry::new(queued_at, Task::Analysis(effort), priority)
}

fn holder(key_name: &str, address: &str) -> Holder {
    Holder { key_name: key_name.into(), address: address.into() }
}

fn id(text: &str) -> WorkId {
    WorkId::new(text).unwrap()
}

#[test]
fn a_game_that_is_analysed_as_deeply_gets_no_job() {
    let admit = |wanted| Entry::admit(NOW, wanted, Priority::Bulk, None, Some(effort(40, 500, 2)));
    let queued = |effort| Admission::Queued(job(NOW, effort, Priority::Bulk));
    assert_eq!(admit(effort(40, 500, 2)), Admission::AlreadyAnalysed);
    assert_eq!(admit(effort(40, 100, 1)), Admission::AlreadyAnalysed);
    // The new analysis replaces the stored one, so it must lose neither its nodes nor its lines.
    assert_eq!(admit(effort(40, 501, 1)), queued(effort(40, 501, 2)));
    assert_eq!(admit(effort(40, 100, 3)), queued(effort(40, 500, 3)));
    assert_eq!(admit(effort(41, 100, 1)), queued(effort(41, 100, 1)));
    assert_eq!(admit(effort(2000, 100, 1)), queued(effort(2000, 100, 1)));
    assert_eq!(admit(effort(2001, 100, 1)), Admission::TooLong);
}

#[test]
fn a_queued_game_keeps_its_place_and_can_only_get_deeper_or_more_urgent() {
    let usual = effort(40, 500, 2);
    let (bulk, single) =
        (job(EARLIER, usual, Priority::Bulk), job(EARLIER, usual, Priority::Single));
    let admit = |wanted, priority, job| Entry::admit(NOW, wanted, priority, Some(job), None);
    assert_eq!(admit(usual, Priority::Bulk, &bulk), Admission::AlreadyQueued(None));
    assert_eq!(admit(usual, Priority::Bulk, &single), Admission::AlreadyQueued(None));
    assert_eq!(
        admit(effort(40, 1, 1), Priority::Single, &bulk),
        Admission::AlreadyQueued(Some(single.clone()))
    );
    assert_eq!(
        admit(effort(40, 900, 1), Priority::Bulk, &single),
        Admission::Queued(job(EARLIER, effort(40, 900, 2), Priority::Single))
    );

    let mut failed = bulk.clone();
    failed.state = State::Failed("no luck".into());
    assert_eq!(
        admit(usual, Priority::Bulk, &failed),
        Admission::Queued(job(NOW, usual, Priority::Bulk))
    );
}

#[test]
fn a_late_repeated_or_foreign_message_ends_no_try() {
    let (rules, club) = (Rules::default(), holder("club", "10.0.0.7"));
    let mut entry = job(EARLIER, effort(40, 500, 1), Priority::Bulk);
    entry.lease(NOW, id("first"), club.clone(), rules);
    let (abort, end) = (Message::Abort(id("first")), NOW.plus(rules.lease_time(entry.task)));
    let too_late = end.plus(Duration::from_millis(1));

    assert!(entry.is_ended_by(end, &abort, &club));
    assert!(entry.is_ended_by(NOW, &abort, &holder("club", "10.0.0.8")));
    assert!(!entry.is_ended_by(too_late, &abort, &club));
    assert!(!entry.is_ended_by(NOW, &abort, &holder("other", "10.0.0.7")));
    for other in [Message::Abort(id("other")), Message::Move(id("first"), None), Message::Progress]
    {
        assert!(!entry.is_ended_by(NOW, &other, &club), "{other:?}");
    }

    assert_eq!(entry.expire(end, rules), None);
    assert_eq!(entry.expire(too_late, rules), Some(club.clone()));
    assert!(entry.state == State::Waiting && !entry.is_ended_by(NOW, &abort, &club));
    entry.lease(too_late, id("second"), club.clone(), rules);
    assert!(!entry.is_ended_by(too_late, &abort, &club));
}

#[test]
fn a_lease_grows_with_the_game_and_with_the_nodes_above_a_million() {
    let seconds = |plies, nodes| {
        Rules::default().lease_time(Task::Analysis(effort(plies, nodes, 1))).as_secs()
    };
    assert_eq!([seconds(0, 1), seconds(19, 1_000_000), seconds(20, 1)], [143, 143, 150]);
    assert_eq!([seconds(99, 1_500_000), seconds(99, 1_000_000_000)], [1053, 700_003]);
}
