//! `gm_links`, which has the digests of the secrets in people's links.

use std::{collections::BTreeSet, io};

use fishnet_proto::wire;
use gm_proto::facts::Key;

use super::{Outcome, Records, all_names};
use crate::{
    random,
    session::{
        Session,
        Value::{Integer, Text},
    },
    tables::digest,
};

const COACH: &str = "coach";
const PUPIL: &str = "pupil";

/// The part of an address that nobody can guess. Its `Debug` form hides it.
#[derive(Clone, Debug)]
pub struct Secret(wire::Key);

/// Whom a link lets in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Sees and changes everything.
    Coach,
    /// Sees the games of whoever has this name.
    Pupil(Key),
}

impl Secret {
    /// 160 random bits, as 32 letters and digits.
    pub fn random() -> io::Result<Secret> {
        random::key().map(Secret)
    }

    /// `None` if the text cannot be one.
    pub fn parse(text: &str) -> Option<Secret> {
        text.parse().ok().filter(|_| text.len() == random::KEY_LEN).map(Secret)
    }

    /// The text, for an address.
    pub fn reveal(&self) -> &str {
        self.0.reveal()
    }
}

/// It compares digests, so that the time does not show how much of a guess is right.
impl PartialEq for Secret {
    fn eq(&self, other: &Secret) -> bool {
        digest(&self.0) == digest(&other.0)
    }
}

impl Records {
    /// Whom the secret lets in, unless it is unknown or revoked.
    pub async fn role(&self, secret: &Secret) -> Outcome<Option<Role>> {
        let digest = digest(&secret.0);
        self.run(async move |session| {
            let sql = "SELECT role, name FROM gm_links WHERE digest = $1";
            let Some(row) = session.query(sql, &[Text(&digest)]).await?.pop() else {
                return Ok(None);
            };
            Ok(match row.text(0)? {
                COACH => Some(Role::Coach),
                PUPIL => Some(Role::Pupil(Key(row.integer(1)?))),
                _ => None,
            })
        })
        .await
    }

    /// Makes a link, and stores only its hash. The earlier ones stay valid.
    pub async fn add_link(&self, role: Role) -> Outcome<Secret> {
        self.run(async move |session| add(session, role).await).await
    }

    /// Makes a link in the place of all that the role has.
    pub async fn replace_links(&self, role: Role) -> Outcome<Secret> {
        self.run(async move |session| {
            session.begin().await?;
            revoke(session, role).await?;
            let secret = add(session, role).await?;
            session.commit().await?;
            Ok(secret)
        })
        .await
    }

    /// Ends all links of the role, at once on every server.
    pub async fn revoke_links(&self, role: Role) -> Outcome<()> {
        self.run(async move |session| revoke(session, role).await).await
    }

    /// The names that have a link.
    pub async fn linked_names(&self) -> Outcome<BTreeSet<Key>> {
        self.run(async move |session| {
            let rows =
                session.query("SELECT name FROM gm_links WHERE role = $1", &[Text(PUPIL)]).await?;
            rows.iter().map(|row| row.integer(0).map(Key)).collect()
        })
        .await
    }
}

async fn add(session: &mut Session, role: Role) -> sqlx::Result<Secret> {
    let (secret, (role, name)) = (
        Secret::random()?,
        match role {
            Role::Coach => (COACH, 0),
            Role::Pupil(name) => (PUPIL, name.0),
        },
    );
    let digest = digest(&secret.0);
    session
        .insert("gm_links (digest, role, name)", &[[Text(&digest), Text(role), Integer(name)]], "")
        .await?;
    Ok(secret)
}

async fn revoke(session: &mut Session, role: Role) -> sqlx::Result<()> {
    let (role, names) = match role {
        Role::Coach => (COACH, vec![Key(0)]),
        Role::Pupil(name) => (PUPIL, all_names(session, name).await?),
    };
    let names = Vec::from_iter(names.iter().map(|name| Integer(name.0)));
    session
        .query_in(&format!("DELETE FROM gm_links WHERE role = '{role}' AND name"), &names, "")
        .await?;
    Ok(())
}
