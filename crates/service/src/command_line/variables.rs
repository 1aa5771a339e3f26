//! A variable for every flag that takes a value, and for every switch.

use std::{collections::BTreeSet, env, ffi::OsString};

use clap::{
    Arg, ArgAction, ArgMatches, Command, Error,
    error::{ContextKind, ContextValue, ErrorKind},
};

use crate::InvalidValue;

/// `GM_MAX_CONNECTIONS` for `--max-connections` of `gm-server`.
pub(super) fn name(program: &str, flag: &str) -> String {
    format!("{}_{flag}", super::prefix(program)).replace('-', "_").to_uppercase()
}

/// A flag wins over its own variable, and over that of any flag that it excludes. A variable wins
/// over its synonym in the same way.
pub(super) fn parse(
    command: &Command,
    synonyms: &[(&str, &str)],
    arguments: &[OsString],
) -> Result<ArgMatches, Error> {
    let (program, mut accepted) = (command.get_name(), command.clone());
    let typed = command.clone().try_get_matches_from(arguments)?;
    let arguments = &with_pairs_from_variables(command, &typed, arguments)?;
    let mut matches = command.clone().try_get_matches_from(arguments)?;
    let own = settable_flags(command).into_iter().map(|flag| (name(program, flag), flag));
    let variables = own.chain(synonyms.iter().map(|&(variable, flag)| (variable.into(), flag)));
    // Variables are added one at a time, so that an error can name the one at fault.
    for (variable, flag) in variables {
        if env::var_os(&variable).is_none_or(|value| value.is_empty()) {
            continue;
        }
        let extended = with_variable(accepted.clone(), flag, &variable);
        match extended.clone().try_get_matches_from(arguments) {
            Ok(found) => {
                matches = found;
                accepted = extended;
            }
            Err(error) if error.kind() == ErrorKind::ArgumentConflict => {}
            Err(mut error) => {
                let tip = format!("the value is that of the variable {variable}");
                error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
                return Err(error);
            }
        }
    }
    Ok(matches)
}

/// A flag such as `--setoption NAME VALUE` has a variable of the form `NAME=VALUE;NAME=VALUE`. clap
/// cannot split that, so it becomes arguments.
fn with_pairs_from_variables(
    command: &Command,
    typed: &ArgMatches,
    arguments: &[OsString],
) -> Result<Vec<OsString>, Error> {
    let mut added = Vec::<OsString>::new();
    let pair_flags = command.get_arguments().filter(|flag| takes_pairs(flag));
    for flag in pair_flags
        .filter(|flag| !typed.contains_id(flag.get_id().as_str()))
        .filter_map(Arg::get_long)
    {
        let variable = name(command.get_name(), flag);
        let text = env::var_os(&variable).unwrap_or_default();
        for pair in text.to_string_lossy().split(';').filter(|pair| !pair.trim().is_empty()) {
            let Some((name, value)) = pair.split_once('=') else {
                let message = format!(
                    "the variable {variable} must be NAME=VALUE, or several with ; between them"
                );
                return Err(command.clone().error(ErrorKind::InvalidValue, message));
            };
            added.extend([&format!("--{flag}"), name.trim(), value.trim()].map(OsString::from));
        }
    }
    let (program, rest) = arguments.split_at(arguments.len().min(1));
    Ok([program, &added, rest].concat())
}

fn takes_pairs(flag: &Arg) -> bool {
    flag.get_num_args().is_some_and(|count| count.min_values() == 2)
}

fn settable_flags(command: &Command) -> BTreeSet<&str> {
    let is_settable = |flag: &&Arg| {
        matches!(flag.get_action(), ArgAction::Set | ArgAction::SetTrue | ArgAction::Append)
            && !takes_pairs(flag)
            && flag.get_id() != "generate"
    };
    let own = command.get_arguments().filter(is_settable).filter_map(Arg::get_long);
    own.chain(command.get_subcommands().flat_map(settable_flags)).collect()
}

fn with_variable(command: Command, flag: &str, variable: &str) -> Command {
    let extend = |arg: Arg| match arg.get_action() {
        _ if arg.get_long() != Some(flag) || arg.get_env().is_some() => arg,
        ArgAction::SetTrue => arg.env(variable.to_owned()).value_parser(parse_switch),
        _ => arg.env(variable.to_owned()),
    };
    command.mut_args(extend).mut_subcommands(|inner| with_variable(inner, flag, variable))
}

fn parse_switch(text: &str) -> Result<bool, InvalidValue> {
    match text.trim().to_ascii_lowercase().as_str() {
        "yes" | "true" | "on" | "1" => Ok(true),
        "no" | "false" | "off" | "0" => Ok(false),
        _ => Err(InvalidValue("expected yes or no")),
    }
}
