//! A club, from the first upload to a pupil's training.

use serde_json::json;
use testkit::{
    browser::Browser,
    process::{RunningProgram, Signal, run_to_end},
};

use super::{
    FOOLS_MATE, LOST_QUEEN, Link, NOWHERE, accepted, command, drop_file, game, games_of_ann,
    look_at, start_club,
};
use crate::installation::{Installation, on_every_database};

on_every_database!(any_server_on_the_database_serves_the_same_club,);

fn any_server_on_the_database_serves_the_same_club(installation: &Installation) {
    let ((mut first, coach), (second, same)) =
        (start_club(installation, ""), start_club(installation, ""));
    assert_eq!(coach.path, same.path);
    coach.command(json!({ "kind": "setDepth", "nodes": 500 }));
    coach.upload(&games_of_ann());
    let ann = Link { host: same.host.clone(), ..coach.new_link_for("ann") };
    assert_eq!(
        ann.json("summary.json")["progress"],
        json!({ "games": 2, "first_look": 0, "deep": 0 })
    );
    assert_eq!(first.do_all_jobs(), [0, 1, 1, 0]);
    ann.wait_until_deep(2);

    // A game that the command line has stored is queued when its player looks.
    assert_eq!(second.import("--merge", &game("Ann", "Dee", 3, FOOLS_MATE)).code, 0);
    ann.wait_for("state", |state| state["progress"]["games"] == 3);
    assert_eq!(second.do_all_jobs(), [2, 2]);
    accepted(ann.post("training", r#"{"abc": {"step": 1, "day": 20000, "due": 20003}}"#));
    let overview = coach
        .page_of("ann")
        .wait_for("overview", |overview| overview["latest"][0]["opponent"] == "Dee");
    assert_eq!((&overview["solved"], &overview["recentScore"]), (&json!(1), &json!(0.0)));

    assert_eq!(first.run("delete 0 --yes").code, 0);
    ann.wait_until_deep(2);
    assert_eq!((ann.get("games/0").0, installation.count_rows("gm_outlines")), (404, 2));
    first.server.signal(Signal::TERM);
    assert!(first.server.wait().success());
}

#[test]
fn a_coach_uploads_a_round_and_a_pupil_trains_by_a_link_until_it_is_revoked() {
    let installation = Installation::sqlite();
    let (club, link) = start_club(&installation, "");
    link.command(json!({ "kind": "setDepth", "nodes": 20_000 }));
    let mut coach = Browser::open(&link.address());
    coach.wait_for_element("#choose-file");
    let round = game("Adams, Ann", "Becker, Ben", 1, FOOLS_MATE)
        + &game("Adams, Ann", "<b>Cy</b>", 2, LOST_QUEEN)
        + &game("Adam, Ann", "Becker, Ben", 3, "1. d4 d5 1-0");
    drop_file(&mut coach, &round);
    coach.wait_for_text("#uploads", "3 new games");
    look_at(&mut coach, "round");
    coach.click("#queue-tab");
    coach.wait_for_text("#queue", "3 waiting");
    coach.wait_for_text("#queue", "No worker has taken a job yet");
    let _worker = club.start_worker(&[]);
    coach.wait_for_text("#queue", "0 waiting, 0 being analysed");
    look_at(&mut coach, "queue");

    coach.click("#people-tab");
    coach.wait_for_text("#people", "<b>Cy</b>");
    coach.wait_for_text(".person", "Is Adam, Ann the same person?");
    coach.click(".person .mistake button");
    coach.click("#yes");
    coach.wait_for_text(".person", "3 games · Adam, Ann");
    coach.wait_for_text(".person", "33% in those");
    coach.wait_for_text(".person", "Costs most");
    coach.click(".person .make-link");
    coach.wait_for_element(".private-link input");
    let address = coach.property(".private-link input", "value");
    look_at(&mut coach, "people");

    let mut pupil = Browser::open(address.as_str().unwrap());
    pupil.wait_for_text("#title", "Adams, Ann");
    pupil.wait_for_text("#tiles", "1 won, 0 drawn, 2 lost");
    assert_eq!(pupil.evaluate("document.querySelector('#people-tab')"), json!(null));
    look_at(&mut pupil, "pupil");
    pupil.click("#practise-tab");
    pupil.click("#solution");
    pupil.wait_for_text("#solved", "It comes back tomorrow");
    look_at(&mut pupil, "pupil-practice");
    link.page_of("adams").wait_for("overview", |overview| overview["tried"] == 1);

    coach.reload();
    coach.wait_for_text(".person", "0 of 1 solved, last today");
    coach.click(".person .revoke-link");
    coach.click("#yes");
    pupil.wait_for_text("#status", "This link is not valid");
    coach.click(".person .form a");
    coach.wait_for_text("#players", "Adam, Ann");

    coach.click("#settings-tab");
    coach.paste("#join-name", "Becker, Ben");
    coach.press("Enter");
    coach.wait_for_text("dialog", "a link of either shows both");
}

#[test]
fn in_a_container_the_coach_s_link_comes_from_a_command_and_not_from_the_log() {
    let installation = Installation::sqlite();
    let elsewhere = run_to_end(command(&installation).args(["coach-link", "--web-url", NOWHERE]));
    assert!(elsewhere.code == 2 && elsewhere.output.is_empty(), "{elsewhere:?}");
    let flags = ["--web", "127.0.0.1:0", "--no-coach-link"];
    let server = RunningProgram::start(command(&installation).args(flags));
    let line = server.wait_for_log("the app is on ");
    let address =
        format!("http://{}", line.split([' ', ';']).find(|word| word.starts_with("127.")).unwrap());
    let made = run_to_end(command(&installation).arg("coach-link").env("GM_WEB_URL", &address));
    assert_eq!(Link::parse(&made.output).json("people")["people"], json!([]));
    assert!(!server.log().contains("http://"), "{}", server.log());
}
