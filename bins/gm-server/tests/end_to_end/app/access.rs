//! Nobody gets in where they do not belong.

use serde_json::json;
use testkit::{
    http::{self, raw_request, status_and_body},
    process::{RunningProgram, assert_has},
    socket::Socket,
};

use super::{
    FOOLS_MATE, LOST_QUEEN, Link, NOWHERE, accepted, command, game, start_app, start_club,
};
use crate::installation::{Installation, on_every_database};

on_every_database!(each_route_refuses_no_link_a_revoked_one_and_another_pupils,);

const RULES: &str = r#"{"kind": "study", "variant": "chess", "text": "e4", "added": []}"#;
/// Each with its body, if it is a POST. Game 0 is Ann's.
const PUPILS_ROUTES: [(&str, Option<&str>); 17] = [
    ("", None),
    ("app.js", None),
    ("app.css", None),
    ("state?game=0", None),
    ("review", None),
    ("narrowed?choice=//", None),
    ("summary.json", None),
    ("review.html", None),
    ("games/0", None),
    ("games/0/front", Some("")),
    ("games/0/judge", Some(r#"{"ply": 3, "uci": "e2e4"}"#)),
    ("training", None),
    ("training", Some("{}")),
    ("visit", Some(r#"{"day": 1, "lastGame": 0}"#)),
    ("rules", Some(RULES)),
    ("sessions", None),
    ("socket?session=a", None),
];
const COACHS_ROUTES: [(&str, Option<&str>); 5] = [
    ("people", None),
    ("overview", None),
    ("queue", None),
    ("games", Some("1. e4 *")),
    ("command", Some(r#"{"kind": "retry"}"#)),
];

fn call(link: &Link, (route, body): (&str, Option<&str>)) -> (u16, String) {
    body.map_or_else(|| link.get(route), |body| link.post(route, body))
}

fn each_route_refuses_no_link_a_revoked_one_and_another_pupils(installation: &Installation) {
    let (club, coach) = start_club(installation, "");
    coach.upload(&(game("Annabel", "Stranger", 1, FOOLS_MATE) + &game("Ben", "Cy", 2, LOST_QUEEN)));
    let (replaced, ann, ben, revoked) =
        ["annabel", "annabel", "ben", "cy"].map(|name| coach.new_link_for(name)).into();
    coach.wait_for("state", |state| state["hasEngine"] == true);
    let mut socket =
        Socket::connect(&coach.host, &format!("{}socket?session=a", revoked.path)).unwrap();
    coach.page_of("cy").command(json!({ "kind": "revokeLink" }));
    assert_eq!(socket.receive_close().1, "the client is no longer let in");

    let at = |path: &str| Link { path: path.into(), ..coach.clone() };
    let anns_page = coach.page_of("annabel").path.replace(&coach.path, "");
    for route in PUPILS_ROUTES.into_iter().chain(COACHS_ROUTES) {
        for link in
            [&at("/"), &at("//"), &at(&format!("/{}/", "a".repeat(32))), &revoked, &replaced]
        {
            let (status, words) = call(link, route);
            assert!(
                status == 404 && words.starts_with("This link is not valid"),
                "{route:?}: {status} {words}"
            );
        }
        for page in [&anns_page, "players/all/"] {
            assert_eq!(call(&ben.under(page), route).0, 403, "{route:?}");
        }
        let (status, body) = call(&ben, route);
        assert!(!body.contains("Annabel") && !body.contains("Stranger"), "{route:?}");
        assert!(status == 404 || !route.0.starts_with("games/0"), "{route:?}: {status}");
    }
    for route in COACHS_ROUTES {
        assert_eq!((call(&ann, route).0, call(&coach, route).0), (403, 200), "{route:?}");
    }
    for route in PUPILS_ROUTES {
        // There is no analysis, and so no exercise. A socket needs an upgrade.
        let expected = [("games/0/judge", 404), ("socket?session=a", 400)]
            .into_iter()
            .find(|(path, _)| *path == route.0);
        assert_eq!(call(&ann, route).0, expected.map_or(200, |(_, status)| status), "{route:?}");
    }
    assert_eq!(
        (&ann.json("state")["management"], &ben.json("state?game=0")["gameStamp"]),
        (&json!(null), &json!(null))
    );
    for kind in ["quit", "getEngine"] {
        assert_eq!(coach.post("command", &json!({ "kind": kind }).to_string()).0, 403);
    }
    assert_eq!(coach.page_of("annabel").post("training", "{}").0, 403);

    let stored = match &installation.postgres {
        Some(postgres) => postgres.dump(),
        None => ["gm.sqlite", "gm.sqlite-wal"]
            .map(|name| {
                String::from_utf8_lossy(
                    &std::fs::read(installation.home.path().join(name)).unwrap(),
                )
                .into_owned()
            })
            .concat(),
    };
    let log = club.server.log().replacen(&coach.address(), "", 1);
    for link in [&coach, &ann, &ben, &revoked] {
        assert!(!stored.contains(link.secret()) && !log.contains(link.secret()));
    }
}

fn status_with(link: &Link, headers: &str) -> u16 {
    status_and_body(&raw_request(
        &link.host,
        &format!("GET {}state HTTP/1.1\n{headers}", link.path),
    ))
    .0
}

#[test]
fn another_name_or_another_page_is_refused_and_no_reply_lacks_the_guards() {
    let installation = Installation::sqlite();
    let (_app, link) = start_app(&installation, "");
    let host = &link.host;
    for (headers, status) in [
        (format!("Host: {host}\nOrigin: http://{host}"), 200),
        ("Host: localhost:80".into(), 200),
        ("Host: chess.example".into(), 403),
        ("Host: 192.0.2.1".into(), 403),
        ("Host: chess.example@localhost".into(), 403),
        (format!("Host: {host}\nOrigin: http://chess.example"), 403),
        (format!("Host: {host}\nOrigin: http://127.0.0.1:1"), 403),
        (format!("Host: {host}\nOrigin: null"), 403),
    ] {
        assert_eq!(status_with(&link, &headers), status, "{headers}");
    }
    for route in PUPILS_ROUTES.into_iter().chain(COACHS_ROUTES) {
        assert_eq!(
            call(&Link { path: format!("/{}/", "a".repeat(32)), ..link.clone() }, route).0,
            404
        );
    }
    for path in [
        &link.path,
        link.path.trim_end_matches('/'),
        "/",
        &format!("{}../../etc/passwd", link.path),
    ] {
        let reply = http::get(host, path);
        assert_has(&reply, "content-security-policy: default-src 'none'; script-src 'self';");
        assert_has(&reply, "referrer-policy: no-referrer");
        assert!(!reply.contains("root:"));
    }
    for text in ["/etc/passwd", "file:///etc/passwd", "http://127.0.0.1:1/@/name", "a b"] {
        let add =
            json!({ "kind": "addAccount", "site": "lichess", "text": text, "max": 1 }).to_string();
        // The address of a profile on the server's own Lichess is a name like any other.
        assert_eq!(
            link.post("command", &add).0,
            if text.starts_with(NOWHERE) { 200 } else { 422 },
            "{text}"
        );
    }
}

#[test]
fn a_club_behind_a_proxy_knows_its_name_and_plain_http_gets_a_warning() {
    let installation = Installation::sqlite();
    let mut server = command(&installation);
    let server = RunningProgram::start(server.args([
        "--web",
        "127.0.0.1:0",
        "--web-url",
        "https://chess.example/club",
    ]));
    let secret =
        server.wait_for_log("https://chess.example/club/").split('/').nth(4).unwrap().to_owned();
    let line = server.wait_for_log("the app is on ");
    let host = line.split("the app is on ").nth(1).unwrap().split(',').next().unwrap();
    let coach = Link { host: host.into(), path: format!("/{secret}/") };
    for (headers, status) in [
        ("Host: chess.example\nOrigin: https://chess.example".into(), 200),
        (format!("Host: {host}\nOrigin: https://chess.example"), 200),
        (format!("Host: {host}\nOrigin: http://chess.example"), 403),
        ("Host: other.example".into(), 403),
    ] {
        assert_eq!(status_with(&coach, &headers), status, "{headers}");
    }
    assert!(!server.log().contains("plain HTTP"));
    assert_eq!(coach.command(json!({ "kind": "newLink" }))["base"], "https://chess.example/club/");
    assert_eq!(coach.get("state").0, 404);

    let plain = RunningProgram::start(command(&installation).args([
        "--web",
        "127.0.0.1:0",
        "--web-url",
        "http://chess.example",
    ]));
    plain.wait_for_log("speaks plain HTTP");
}

#[test]
fn one_link_has_only_so_many_boards_and_the_engine_takes_only_checked_commands() {
    let installation = Installation::sqlite();
    let (_club, coach) = start_club(&installation, "");
    coach.upload(&game("Ann", "Ben", 1, FOOLS_MATE));
    let [ann, ben] = ["ann", "ben"].map(|name| coach.new_link_for(name));
    coach.wait_for("state", |state| state["hasEngine"] == true);
    let connect = |link: &Link, session: usize| {
        Socket::connect(&link.host, &format!("{}socket?session={session}", link.path))
    };
    let mut sockets = Vec::from_iter((0..8).map(|session| connect(&ann, session).unwrap()));
    assert_eq!(connect(&ann, 8).err(), Some(429));
    let _same_name = connect(&ben, 0).unwrap();
    for line in ["setoption name Debug Log File value stolen", "position startpos", "go depth 1"] {
        sockets[0].send(line);
    }
    sockets[0].receive_until("bestmove");
    assert!(!installation.home.path().join("stolen").exists());
    accepted(ann.get("state"));
}

#[test]
fn a_link_does_not_follow_its_name_to_another_person() {
    let installation = Installation::sqlite();
    let (_club, coach) = start_club(&installation, "");
    coach.upload(&game("Ann", "Ben", 1, FOOLS_MATE));
    let link = coach.new_link_for("ann");
    coach.page_of("ann").command(json!({ "kind": "rename", "name": "Zoe" }));
    assert_eq!(link.json("state")["name"], "Zoe");
    coach.page_of("zoe").command(json!({ "kind": "split", "name": "Ann" }));
    assert_eq!(link.get("state").0, 404);
}
