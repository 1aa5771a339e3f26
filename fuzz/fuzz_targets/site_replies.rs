//! Whatever a site answers, a download asks only for safe paths, gives no more games than were
//! wanted, and names a fault on one line. The input is a source, and then a status and a body for
//! each reply, parted by form feeds.
#![no_main]

use game_sites::{Download, Error, Failure, Filter, Item, Source};
use rookery_fuzz::{assert_one_line, assert_safe_path, read_one_game};

const MAX_GAMES: u32 = 2;

libfuzzer_sys::fuzz_target!(|script: &str| {
    let mut parts = script.split('\u{c}');
    let Some(Ok(source)) = Source::parse(parts.next().unwrap_or(""), "https://lichess.org") else {
        return;
    };
    assert_eq!(Source::parse(&source.to_string(), "https://lichess.org"), Some(Ok(source.clone())));
    let mut filter = Filter::default();
    filter.max = MAX_GAMES.try_into().unwrap();
    let (mut download, mut games) = (Download::new(source, filter), 0);
    while let (Some(request), Some(reply)) = (download.next_request(), parts.next()) {
        assert_safe_path(request.path.split('?').next().unwrap().trim_end_matches('/'));
        let outcome = answer(&mut download, reply);
        while let Some(item) = download.poll_item() {
            match item {
                Item::Game { game, .. } => {
                    assert!(read_one_game(&game.to_string()).outcome.is_some());
                    games += 1;
                }
                Item::LeftOut(sentence) | Item::Missing(sentence) => assert_one_line(&sentence),
                _ => {}
            }
        }
        assert!(games <= MAX_GAMES);
        if let Err(error) = outcome {
            return assert_one_line(&error.to_string());
        }
    }
});

fn answer(download: &mut Download, reply: &str) -> Result<(), Error> {
    let (status, body) = reply.split_once(' ').unwrap_or(("200", reply));
    let mut failure = Failure::default();
    failure.server = "https://lichess.org";
    failure.status = status.parse().unwrap_or(200);
    (failure.retry_after, failure.location, failure.body) =
        (Some(body), Some(body), body.as_bytes());
    if failure.status != 200 {
        return download.handle_failure(&failure).map(drop);
    }
    download.begin_reply(200, None)?;
    body.as_bytes().chunks(7).try_for_each(|piece| download.receive(piece))?;
    download
        .end_reply()
        .or_else(|error| download.retry_month(&error.to_string()).map(drop).ok_or(error))
}
