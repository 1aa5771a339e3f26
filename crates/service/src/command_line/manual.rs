//! What `--generate` prints.

use std::io;

use clap::{Command, ValueEnum};
use clap_complete::{Generator, Shell};
use clap_mangen::{
    Man,
    roff::{Roff, roman},
};

use super::{CommandLine, help};

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Document {
    Man,
    Bash,
    Fish,
    Zsh,
}

impl Document {
    pub(super) fn render<C: CommandLine>(self, command: Command) -> io::Result<Vec<u8>> {
        let shell = match self {
            Document::Man => return manual_page::<C>(command),
            Document::Bash => Shell::Bash,
            Document::Fish => Shell::Fish,
            Document::Zsh => Shell::Zsh,
        };
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        shell.try_generate(&command.bin_name(name), &mut script)?;
        Ok(script)
    }
}

/// One page for the program and all its commands.
fn manual_page<C: CommandLine>(command: Command) -> io::Result<Vec<u8>> {
    let (mut page, mut rest) = (Vec::new(), Roff::new());
    let source = format!("Rookery {}", command.get_version().unwrap_or_default());
    let man = Man::new(command.clone()).source(source).manual("User Commands");
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    let mut synopsis = Roff::new();
    synopsis.control("SH", ["SYNOPSIS"]).text([roman(usage(&command))]).to_writer(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    rest.control("SH", ["COMMANDS"]);
    describe_commands(&command, &mut rest);
    for (title, lines) in help::sections::<C>(command.get_name()) {
        rest.control("SH", [title.to_uppercase().as_str()]).control("nf", []);
        for line in lines {
            rest.text([roman(line)]);
        }
        rest.control("fi", []);
    }
    rest.to_writer(&mut page)?;
    Ok(page)
}

/// Describes each subcommand, with the arguments that are not global.
fn describe_commands(parent: &Command, page: &mut Roff) {
    for command in parent.get_subcommands().filter(|command| command.get_name() != "help") {
        page.control("SS", [usage(command).as_str()]);
        page.text([roman(command.get_about().unwrap_or_default().to_string())]);
        let own =
            command.get_arguments().filter(|arg| !arg.is_global_set() && arg.get_id() != "help");
        for arg in own {
            let default =
                arg.get_default_values().first().filter(|_| arg.get_action().takes_values());
            let default = default.map(|value| format!(" [default: {}]", value.display()));
            let help =
                format!("{}{}", arg.get_help().unwrap_or_default(), default.unwrap_or_default());
            page.control("TP", []).text([roman(arg.to_string())]).text([roman(help)]);
        }
        describe_commands(command, page);
    }
}

fn usage(command: &Command) -> String {
    command.clone().render_usage().to_string().trim_start_matches("Usage: ").into()
}
