//! Joining, renaming and splitting people.

use gm_proto::{
    RefusalKind,
    bulk::{Alias, MAX_NAMES, Naming, Person},
};
use sqlx::Result;

use crate::{inbox::Outcome, session::Session, tables::NameRow};

pub(super) async fn store(session: &mut Session, naming: &Naming) -> Result<Outcome<Person>> {
    session.lock_store().await?;
    let names = match naming {
        Naming::Join(aliases) => join(session, aliases).await?,
        Naming::Rename(old, new) => rename(session, old, new).await?,
        Naming::Split(alias) => return split(session, alias).await,
        _ => Err(RefusalKind::UnknownKind.because("this server does not serve it")),
    };
    match names {
        Ok(names) if names.is_empty() => {
            Ok(Err(RefusalKind::MissingField("names").because("it must not be empty")))
        }
        Ok(names) if names.len() > MAX_NAMES => Ok(Err(
            RefusalKind::Name.because(format_args!("a person has at most {MAX_NAMES} names"))
        )),
        Ok(names) => Ok(Ok(save(session, names).await?)),
        Err(refusal) => Ok(Err(refusal)),
    }
}

/// The person is called by the first name.
async fn save(session: &mut Session, mut names: Vec<NameRow>) -> Result<Person> {
    let Some(person) = names.first().map(|name| name.id) else { return Ok(Person::default()) };
    names.iter_mut().for_each(|name| name.person = person);
    session.save_given_names(&names).await?;
    Ok(session.describe_people(&[names]).await?.pop().unwrap_or_default())
}

/// It returns all names of the person, as `rename` does.
async fn join(session: &mut Session, aliases: &[Alias]) -> Result<Outcome<Vec<NameRow>>> {
    let mut names = Vec::<NameRow>::new();
    for alias in aliases {
        if names.iter().all(|name| name.id != alias.key()) {
            names.append(&mut session.names_of_owner(alias.key()).await?);
        }
        add(&mut names, alias);
    }
    Ok(Ok(names))
}

async fn rename(session: &mut Session, old: &Alias, new: &Alias) -> Result<Outcome<Vec<NameRow>>> {
    let mut names = match session.names_of_known_owner(old).await? {
        Ok(names) => names,
        refusal => return Ok(refusal),
    };
    if let Some(other) = session.names_of_owner(new.key()).await?.first()
        && names.iter().all(|name| name.id != other.id)
    {
        let cause = format!("{:?} is another person; join the two if they are one", other.spelling);
        return Ok(Err(RefusalKind::Name.because(cause)));
    }
    let index = add(&mut names, new);
    names[index].spelling = new.name().to_string();
    names[..=index].rotate_right(1);
    Ok(Ok(names))
}

/// It returns the person who is left, who has no name if that was the only one.
async fn split(session: &mut Session, alias: &Alias) -> Result<Outcome<Person>> {
    let mut names = match session.names_of_known_owner(alias).await? {
        Ok(names) => names,
        Err(refusal) => return Ok(Err(refusal)),
    };
    names.retain(|name| name.id != alias.key());
    session.release_name(alias.key()).await?;
    Ok(Ok(save(session, names).await?))
}

/// Returns the index of its name.
fn add(names: &mut Vec<NameRow>, alias: &Alias) -> usize {
    let id = alias.key();
    let index = names.iter().position(|name| name.id == id).unwrap_or_else(|| {
        names.push(NameRow {
            id,
            person: id,
            spelling: alias.name().to_string(),
            accounts: String::new(),
        });
        names.len() - 1
    });
    let accounts = &mut names[index].accounts;
    if let Some(account) = alias.account().map(ToString::to_string)
        && !accounts.split(' ').any(|known| known.eq_ignore_ascii_case(&account))
    {
        *accounts = format!("{accounts} {account}").trim_start().into();
    }
    index
}
