//! `people`.

use std::{
    cmp::Reverse,
    io::{self, Write},
};

use anyhow::{Result, ensure};
use game_review::Name;
use gm_proto::{
    Request,
    bulk::{Naming, Order, People, Person, Query},
};
use saved_text::printable_line;
use tracing::info;

use super::remote::Remote;
use crate::cli::PeopleCommand;

/// So many of those with the most games are compared with so many of all, for a hint.
const COMPARED: [usize; 2] = [50, 2000];
const MAX_HINTS: usize = 10;

pub(super) fn run(remote: Remote<'_>, command: Option<PeopleCommand>) -> Result<()> {
    let naming = match command {
        None | Some(PeopleCommand::List) => return list(remote),
        Some(PeopleCommand::Join { names }) => Naming::Join(names),
        Some(PeopleCommand::Rename { name, new_name }) => Naming::Rename(name, new_name),
        Some(PeopleCommand::Split { name }) => Naming::Split(name),
    };
    let person: Person = remote.ask_for(Request::Order(Order::Name(naming)))?;
    if person.name.is_empty() { Ok(()) } else { print(&[person]) }
}

/// Those with the most games come first.
pub(super) fn everybody(remote: Remote<'_>) -> Result<Vec<Person>> {
    let (mut all, mut after) = (Vec::<Person>::new(), None);
    loop {
        let page: People = remote.ask_for(Request::Query(Query::People(after)))?;
        all.extend(page.people);
        if page.next.is_none() {
            all.sort_by_cached_key(|person| (Reverse(person.games), person.name.to_lowercase()));
            return Ok(all);
        }
        ensure!(page.next > after, "the server has sent the same people again");
        after = page.next;
    }
}

fn list(remote: Remote<'_>) -> Result<()> {
    let people = everybody(remote)?;
    if people.is_empty() {
        info!("no game has a name yet");
        return Ok(());
    }
    print(&people)?;
    let names =
        Vec::from_iter(people.iter().take(COMPARED[1]).map(|person| Name::new(&person.name)));
    let pairs = names.iter().enumerate().take(COMPARED[0]).flat_map(|(index, name)| {
        names[index + 1..]
            .iter()
            .filter(move |other| name.may_be_misspelt(other))
            .map(move |other| (name, other))
    });
    for (name, other) in pairs.take(MAX_HINTS) {
        let [name, other] = [name, other].map(Name::to_string);
        info!("if these are one person: gm-server people join {name:?} {other:?}");
    }
    Ok(())
}

fn print(people: &[Person]) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "   games  name")?;
    for Person { name, aliases, accounts, games, .. } in people {
        let is_account = |alias: &&String| {
            let mut users = accounts.iter().filter_map(|account| account.split_once(':'));
            users.any(|(_, user)| user.eq_ignore_ascii_case(alias))
        };
        let others = aliases.iter().filter(|alias| !is_account(alias)).chain(accounts);
        let others = Vec::from_iter(others.map(String::as_str)).join("; ");
        let line = if others.is_empty() { name.clone() } else { format!("{name} ({others})") };
        writeln!(out, "{games:>8}  {}", printable_line(&line))?;
    }
    Ok(out.flush()?)
}
