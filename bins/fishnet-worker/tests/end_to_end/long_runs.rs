//! The inputs and outputs of `analyse`, and resuming.

use std::{
    fs::{self, File},
    io::{self, Write},
};

use testkit::process::{Finished, RunningProgram, Signal, eventually};

use crate::{
    assert_has,
    reports::{analyse, folder},
    run_to_end,
};

fn games(rounds: std::ops::Range<usize>) -> String {
    rounds.map(|round| format!("[Round \"{round}\"]\n\n1. e4 e5 2. Nf3 *\n\n")).collect()
}

#[test]
fn compressed_files_and_standard_input_give_the_same_as_a_plain_file() {
    let gzip = |text: String| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let zstd = |text: String| {
        [b"\x50\x2a\x4d\x18\x01\0\0\0?", &zstd::encode_all(text.as_bytes(), 1).unwrap()[..]]
            .concat()
    };
    let expected = run_to_end(&mut analyse(&folder(games(0..2)), "games.pgn --nodes 500")).output;
    assert_has(&expected, "Accuracy");
    for packed in
        [[0..1, 1..2].map(games).map(gzip).concat(), [0..1, 1..2].map(games).map(zstd).concat()]
    {
        let (whole, cut) = (folder(&packed), folder(&packed[..packed.len() - 12]));
        let input = File::open(whole.path().join("games.pgn")).unwrap();
        assert_eq!(run_to_end(analyse(&whole, "- --nodes 500").stdin(input)).output, expected);
        assert_eq!(run_to_end(&mut analyse(&cut, "games.pgn --nodes 500")).code, 1);
    }
}

#[test]
fn neither_an_input_nor_an_earlier_report_is_lost_to_a_wrong_command() {
    let folder = folder(games(0..1));
    let path = |name| folder.path().join(name);
    fs::hard_link(path("games.pgn"), path("link.pgn")).unwrap();
    fs::write(path("old.txt"), "precious").unwrap();
    let appending = File::options().append(true).open(path("games.pgn")).unwrap();
    for (command, words) in [
        (&mut analyse(&folder, "games.pgn -o ./games.pgn"), "also the input"),
        (&mut analyse(&folder, "games.pgn -o link.pgn"), "also the input"),
        (
            analyse(&folder, "- -o games.pgn").stdin(File::open(path("games.pgn")).unwrap()),
            "also the input",
        ),
        (analyse(&folder, "games.pgn").stdout(appending), "also the input"),
        (&mut analyse(&folder, "typo.pgn -o old.txt"), "typo.pgn: No such file"),
        (&mut analyse(&folder, "typo.pgn -o new.txt"), "typo.pgn: No such file"),
        (&mut analyse(&folder, "games.pgn -o old.txt --resume"), "nothing to resume"),
        (&mut analyse(&folder, "games.pgn -o out.pdf"), "no format ends in .pdf"),
        (&mut analyse(&folder, "games.pgn --resume"), "needs a file"),
    ] {
        let Finished { code, log, .. } = run_to_end(command);
        assert_ne!(code, 0);
        assert_has(&log, words);
    }
    assert_eq!(
        ["games.pgn", "old.txt"].map(|name| fs::read_to_string(path(name)).unwrap()),
        [&games(0..1), "precious"]
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn a_run_that_is_stopped_or_killed_resumes_to_the_same_file() {
    for (signal, name, start_of_game) in
        [(Signal::INT, "out.html", "class=\"game\""), (Signal::KILL, "out.pgn", "[Round")]
    {
        let folder = folder(games(0..8));
        let (flags, read) = (format!("--nodes 500 -o {name}"), |name: &str| {
            fs::read_to_string(folder.path().join(name)).unwrap_or_default()
        });
        let run = |args: &str| run_to_end(&mut analyse(&folder, &format!("{flags} {args}")));
        assert_eq!(run("games.pgn").code, 0);
        let expected = read(name);

        // The rest of its input never comes.
        let (input, mut feed) = io::pipe().unwrap();
        let mut first = RunningProgram::start_with_input(
            &mut analyse(&folder, &format!("{flags} -")),
            input.into(),
        );
        feed.write_all(games(0..5).as_bytes()).unwrap();
        let has_progress = || {
            read(name).matches(start_of_game).count() == 4
                && read(&format!("{name}.resume")).contains("games")
        };
        eventually(|| has_progress().then_some(()), || first.log());
        first.signal(signal);
        first.wait();
        File::options()
            .append(true)
            .open(folder.path().join(name))
            .unwrap()
            .write_all(b"half a rep")
            .unwrap();

        fs::write(folder.path().join("other.pgn"), games(1..9)).unwrap();
        assert_has(&run("games.pgn").log, "is unfinished");
        assert_has(&run("games.pgn --resume --nodes 9").log, "was begun with --format");
        assert_has(&run("other.pgn --resume").log, "the input does not begin with");
        assert_has(&run("games.pgn --resume").log, "resuming after game");
        assert_eq!((read(name), read(&format!("{name}.resume"))), (expected, String::new()));
    }
}

#[test]
fn an_input_that_cannot_be_read_keeps_the_resume_point() {
    let mut cut_off = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    cut_off.write_all(games(2..3).as_bytes()).unwrap();
    let cut_off = cut_off.finish().unwrap()[..20].to_vec();
    for contents in [None, Some(cut_off), Some(b"Dear diary".into())] {
        let folder = folder(games(0..2));
        let path = |name| folder.path().join(name);
        let run = |flags| {
            run_to_end(&mut analyse(&folder, &format!("games.pgn more.pgn --nodes 500 {flags}")))
        };
        if let Some(contents) = contents {
            fs::write(path("more.pgn"), contents).unwrap();
        }
        // The second run finds the file no better, and must keep the point too.
        for flags in ["-o out.pgn", "-o out.pgn --resume"] {
            let Finished { code, log, .. } = run(flags);
            assert_eq!(code, 1);
            assert_has(&log, "out.pgn is unfinished");
        }

        fs::write(path("more.pgn"), games(2..3)).unwrap();
        let Finished { code, log, .. } = run("-o out.pgn --resume");
        assert_eq!(code, 0);
        assert_has(&log, "resuming after game 2");
        assert_eq!(fs::read_to_string(path("out.pgn")).unwrap(), run("--format pgn").output);
        assert!(!path("out.pgn.resume").exists());
    }
}

#[test]
fn half_a_report_is_cut_off_even_if_no_game_is_left_to_write() {
    let folder = folder(games(0..1));
    let path = |name| folder.path().join(name);
    let (input, mut feed) = io::pipe().unwrap();
    let mut killed = RunningProgram::start_with_input(
        &mut analyse(&folder, "- --nodes 500 -o out.pgn"),
        input.into(),
    );
    // The reader holds the second game back until it sees what follows.
    feed.write_all(games(0..2).as_bytes()).unwrap();
    let point = || fs::read_to_string(path("out.pgn.resume")).unwrap_or_default();
    eventually(|| point().contains(r#""games":1"#).then_some(()), || killed.log());
    killed.signal(Signal::KILL);
    killed.wait();
    let whole = fs::read_to_string(path("out.pgn")).unwrap();
    fs::write(path("out.pgn"), whole.clone() + "[Round \"1").unwrap();

    let before_first_game = point()
        .replace(r#""games":1"#, r#""games":0"#)
        .replace(&format!(r#""output_len":{}"#, whole.len()), r#""output_len":0"#);
    assert_eq!(
        run_to_end(&mut analyse(&folder, "games.pgn --nodes 500 -o out.pgn --resume")).code,
        0
    );
    assert_eq!(fs::read_to_string(path("out.pgn")).unwrap(), whole);
    assert_eq!(point(), "");

    // The same happens to half of the very first report.
    fs::write(path("out.pgn"), "[Round \"0").unwrap();
    fs::write(path("out.pgn.resume"), before_first_game).unwrap();
    fs::write(path("games.pgn"), "[FEN \"no board\"]\n\n*").unwrap();
    assert_eq!(
        run_to_end(&mut analyse(&folder, "games.pgn --nodes 500 -o out.pgn --resume")).code,
        1
    );
    assert!(!path("out.pgn").exists() && !path("out.pgn.resume").exists());
}

#[test]
fn a_second_run_on_the_output_of_a_live_one_is_refused() {
    let folder = folder(games(0..4));
    let read = || fs::read_to_string(folder.path().join("out.json")).unwrap_or_default();
    let (input, mut feed) = io::pipe().unwrap();
    let mut live = RunningProgram::start_with_input(
        &mut analyse(&folder, "- --nodes 500 -o out.json"),
        input.into(),
    );
    feed.write_all(games(0..3).as_bytes()).unwrap();
    eventually(|| (read().lines().count() == 2).then_some(()), || live.log());
    fs::hard_link(folder.path().join("out.json"), folder.path().join("link.json")).unwrap();
    for flags in ["-o out.json --resume", "-o out.json", "-o link.json"] {
        let Finished { code, log, .. } =
            run_to_end(&mut analyse(&folder, &format!("games.pgn --nodes 500 {flags}")));
        assert!(code == 2 && log.contains("another run is writing"), "{log}");
    }
    drop(feed);
    assert!(live.wait().success());
    assert_eq!(read().lines().filter(|line| line.parse::<serde_json::Value>().is_ok()).count(), 3);
}

#[test]
fn games_that_each_fill_the_read_ahead_go_through_one_by_one() {
    let comments = "{a}".repeat(600_000);
    let folder =
        folder(format!("[Event \"?\"]\n\n1. e4 (1. d4 {comments}) *\n\n").repeat(2) + &games(0..1));
    let Finished { code, log, .. } = run_to_end(&mut analyse(&folder, "games.pgn --nodes 100"));
    assert!(code == 0 && log.contains("done: games 3"), "{log}");
}
