//! The sections that end both `--help` and the manual page.

use super::{CommandLine, variables};

const EXIT_STATUS: [&str; 5] = [
    "0    done, or stopped as asked",
    "1    a failure that may pass",
    "2    a wrong flag or setting",
    "3    a server refuses the key, token or version",
    "130  interrupted before the work was done",
];

/// Each section has a title, and lines that must be printed without wrapping.
pub(super) fn sections<C: CommandLine>(program: &str) -> [(&'static str, Vec<String>); 3] {
    let example = variables::name(program, "log-level");
    let rule = format!("Flags have variables, such as {example} for --log-level. The flag wins.");
    let synonyms = C::SYNONYMS.iter().map(|(name, flag)| format!("{name}: also for --{flag}"));
    let others = C::OTHER_VARIABLES.iter().map(|(name, meaning)| format!("{name}: {meaning}"));
    [
        ("Examples", C::EXAMPLES.iter().map(|&line| line.into()).collect()),
        ("Environment", [rule].into_iter().chain(synonyms).chain(others).collect()),
        ("Exit status", EXIT_STATUS.map(String::from).into()),
    ]
}

pub(super) fn footer<C: CommandLine>(program: &str) -> String {
    let section =
        |(title, lines): (&str, Vec<String>)| format!("{title}:\n  {}", lines.join("\n  "));
    sections::<C>(program).map(section).join("\n\n")
}
