//! The command line that all programs have in common.

mod help;
mod manual;
mod variables;

use std::{
    ffi::OsString,
    io::{self, Write},
    process,
};

use clap::{
    ArgAction, Args, Command, FromArgMatches, Parser, error::ErrorKind, parser::ValueSource,
};
use manual::Document;
use tracing::Level;

use crate::{Console, InvalidValue, Status};

/// A program's own flags. [`run`](crate::run) adds the common ones, and a variable for each.
pub trait CommandLine: Parser {
    /// Commands to show in the help, one on each line.
    const EXAMPLES: &'static [&'static str];

    /// Further names for flags' variables, each with its flag, as in `("TOKEN", "token")`.
    const SYNONYMS: &'static [(&'static str, &'static str)] = &[];

    /// Variables that it reads by itself, each with its meaning.
    const OTHER_VARIABLES: &'static [(&'static str, &'static str)] = &[];

    /// The words to parse, the program's name first. Wildcards are expanded on Windows, whose shells
    /// leave that to the program.
    fn arguments() -> Result<Vec<OsString>, io::Error> {
        Ok(wild::args_os().collect())
    }

    /// Changes the command, once each subcommand has its copy of the global flags.
    fn adjust(command: Command) -> Command {
        command
    }

    /// The ids of the flags that the chosen subcommand does not use, and the end of the error that
    /// they get on the command line, as in `is for the server`. Their variables cause no error.
    fn misplaced(&self) -> (&'static [&'static str], &'static str) {
        (&[], "")
    }
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
struct CommonFlags {
    /// Log more: once for requests and connections, twice for engine lines too
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,

    /// error, warning, info, debug or trace [default: info]
    #[arg(long, global = true, value_name = "LEVEL", value_parser = parse_level)]
    log_level: Option<Level>,

    /// Print the manual page, or the completions for a shell
    #[arg(long, value_name = "WHAT", value_enum, ignore_case = true)]
    generate: Option<Document>,
}

/// What a program's variables and metrics begin with: the first word of its name.
pub(crate) fn prefix(program: &str) -> &str {
    program.split('-').next().unwrap_or(program)
}

/// The flags, and the log that they ask for. It exits after `--help`, `--version`, `--generate`
/// or a mistake.
pub(crate) fn read<C: CommandLine>() -> (C, Console) {
    let mut command = command::<C>();
    let arguments =
        C::arguments().unwrap_or_else(|cause| exit(command.error(ErrorKind::Io, cause)));
    let (own, common) = parse::<C>(&mut command, &arguments).unwrap_or_else(|error| exit(error));
    if let Some(document) = common.generate {
        let written = document.render::<C>(command).and_then(|text| io::stdout().write_all(&text));
        process::exit(written.map_or(Status::Failure, |()| Status::Success) as i32);
    }
    let level = match common.verbose {
        0 => common.log_level.unwrap_or(Level::INFO),
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };
    (own, Console::install(command.get_name(), level))
}

fn exit(error: clap::Error) -> ! {
    let _ = error.print();
    if error.use_stderr() {
        crate::program::keep_error_on_screen();
    }
    process::exit(error.exit_code())
}

fn parse<C: CommandLine>(
    command: &mut Command,
    arguments: &[OsString],
) -> Result<(C, CommonFlags), clap::Error> {
    let matches = variables::parse(command, C::SYNONYMS, arguments)?;
    let own = C::from_arg_matches(&matches)?;
    let (misplaced, reason) = own.misplaced();
    for id in misplaced {
        if matches.value_source(id) == Some(ValueSource::CommandLine) {
            let message = format!("--{} {reason}", id.replace('_', "-"));
            return Err(command.error(ErrorKind::ArgumentConflict, message));
        }
    }
    Ok((own, CommonFlags::from_arg_matches(&matches)?))
}

fn command<C: CommandLine>() -> Command {
    let own = C::command();
    let footer = help::footer::<C>(own.get_name());
    let mut command = CommonFlags::augment_args(own)
        .after_help(footer)
        .max_term_width(100)
        .args_override_self(true);
    command.build();
    C::adjust(command)
}

/// Python's names are understood too, and env_logger's `module=level`.
fn parse_level(text: &str) -> Result<Level, InvalidValue> {
    match text.rsplit('=').next().unwrap_or(text).trim().to_ascii_lowercase().as_str() {
        "critical" | "off" => Ok(Level::ERROR),
        "warning" => Ok(Level::WARN),
        "notset" => Ok(Level::TRACE),
        name => {
            name.parse().map_err(|_| InvalidValue("expected error, warning, info, debug or trace"))
        }
    }
}
