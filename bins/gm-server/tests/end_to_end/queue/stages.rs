//! A quick look, the front of the queue, and second looks.

use serde_json::{Value, json};
use testkit::process::assert_has;

use super::{Queue, scripted_worker::route};
use crate::installation::{Installation, on_every_database};

on_every_database! {
    every_quick_look_comes_before_any_deep_one_and_a_game_can_go_to_the_front,
    a_mistake_gets_further_jobs_for_its_position_alone,
}

fn report(queue: &Queue<'_>, game: i64) -> Value {
    queue.output(&format!("report {game} --format json")).parse().unwrap()
}

fn every_quick_look_comes_before_any_deep_one_and_a_game_can_go_to_the_front(
    installation: &Installation,
) {
    let queue = Queue::start(installation, &[]);
    queue.import("", &"1. e4 *\n\n".repeat(4));
    queue.output("analyse --all --quick 100 --nodes 900");
    let worker = queue.scripted_worker("");
    let next = || {
        let job = worker.acquire().unwrap();
        assert_eq!(worker.report(&job, 1), 204);
        format!("{}:{}", job["game_id"].as_str().unwrap(), job["nodes"])
    };
    assert_eq!([next(), next()], ["0:100", "1:100"]);
    let quick = report(&queue, 0);
    assert!(quick["nodes"] == 100 && quick["caveats"].to_string().contains("only a quick look"));

    queue.output("analyse 0 --nodes 900");
    queue.output("analyse 1 --front --nodes 1");
    queue.output("analyse 3 --front --nodes 1");
    assert_eq!([next(), next(), next()], ["3:100", "3:900", "1:900"]);
    assert_has(&queue.run("report --all -o all.txt").log, "; 2 at 900 nodes; 1 at 100 nodes");
    assert_eq!([next(), next(), next()], ["0:900", "2:100", "2:900"]);
    let deep = report(&queue, 0);
    assert_eq!(json!([deep["nodes"], deep["caveats"], worker.acquire()]), json!([900, [], null]));
    assert_eq!(queue.run("analyse 0 --quick 900 --nodes 900").code, 2);
}

fn a_mistake_gets_further_jobs_for_its_position_alone(installation: &Installation) {
    let queue = Queue::start(installation, &[]);
    queue.client.new_game("e4 e5 Ba6");
    queue.output("analyse 0 --nodes 10000");
    let worker = queue.scripted_worker("");
    let send = |job: &Value, analysis: Value| {
        let reply = worker.post(
            &format!("{}?stop=true", route("analysis", job)),
            &json!({ "analysis": analysis }),
        );
        assert_eq!(reply, (204, Value::Null));
    };
    let lines = [(20, "e2e4"), (-20, "e7e5"), (20, "g1f3"), (500, "b8a6")];
    send(
        &worker.acquire().unwrap(),
        lines.map(|(cp, pv)| json!({ "score": { "cp": cp }, "pv": pv })).into(),
    );
    // A cancelled second look comes again with the next request, as does one that release 0.2 never had.
    queue.output("cancel 0");
    assert_has(
        &queue.run("analyse 0 --nodes 10000").log,
        "the exercises of 1 game now get a second look",
    );

    let searches = [
        (80, 8000, vec![(20, "g1f3"), (10, "b1c3"), (-400, "d1g4"), (-500, "f1a6")]),
        (6, 50_000, vec![(30, "b1c3"), (25, "g1f3")]),
    ];
    for (multipv, nodes, lines) in searches {
        let job = worker.acquire().unwrap();
        let asked =
            json!([job["moves"], job["skipPositions"], job["work"]["multipv"], job["nodes"]]);
        assert_eq!(asked, json!(["e2e4 e7e5", [0, 1], multipv, nodes]));
        let (scores, pvs): (Vec<_>, Vec<_>) =
            lines.iter().map(|(cp, uci)| (json!([{ "cp": cp }]), [[uci]])).unzip();
        send(
            &job,
            json!([{ "skipped": true }, { "skipped": true }, { "score": scores, "pv": pvs }]),
        );
    }
    let expected =
        json!({ "solution": ["b1c3"], "accepted": ["b1c3", "g1f3"], "refused": ["f1a6", "d1g4"] });
    assert_eq!(report(&queue, 0)["moves"][2]["exercise"], expected);
    assert!(queue.run("analyse 0 --nodes 10000").log.is_empty() && worker.acquire().is_none());
}

#[test]
fn a_real_worker_makes_a_tactic_fair_and_finds_its_later_moves() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.client.new_game("[FEN \"q3k3/5ppp/8/3N4/4P3/5P2/6PP/6K1 w - - 0 1\"] 1. h3");
    let _worker = queue.start_worker(&[]);
    queue.output("analyse 0 --quick 2000 --nodes 50000 --wait");
    let exercise = report(&queue, 0)["moves"][0]["exercise"].take();
    assert!(
        exercise["accepted"] == json!(["d5c7"]) && exercise["refused"][10].is_string(),
        "{exercise}"
    );
    assert_eq!(queue.state()["workers"][0]["done"], 5);
}
