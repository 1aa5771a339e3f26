//! Who is connected, and which sessions are remembered.

use std::collections::BTreeMap;

use super::session::View;
use crate::Policy;

/// Connections at once.
pub const MAX_CLIENTS: usize = 64;
/// Sessions whose options and position are remembered, connected ones included.
pub const MAX_SESSIONS: usize = 256;
const MAX_NAME_BYTES: usize = 128;

/// Names one connection. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClientId(u64);

/// Why a connection is turned away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConnectError {
    /// There are [`MAX_CLIENTS`] already.
    #[error("{MAX_CLIENTS} clients are connected already")]
    Full,
    /// The name has more than 128 bytes.
    #[error("the session's name is longer than {MAX_NAME_BYTES} bytes")]
    NameTooLong,
}

#[derive(Debug)]
pub(super) struct Session {
    name: String,
    /// Its first connection, which tells it from an earlier session of the same name.
    pub(super) identity: ClientId,
    pub(super) is_connected: bool,
    pub(super) view: View,
}

/// Sessions by their latest connection, and therefore oldest first.
#[derive(Debug, Default)]
pub(super) struct Clients {
    sessions: BTreeMap<ClientId, Session>,
    next_id: u64,
}

impl Clients {
    /// The new connection, and the one of the same session that it replaces.
    pub(super) fn connect(
        &mut self,
        name: &str,
        policy: &Policy,
    ) -> Result<(ClientId, Option<ClientId>), ConnectError> {
        if name.len() > MAX_NAME_BYTES {
            return Err(ConnectError::NameTooLong);
        }
        let others =
            self.sessions.values().filter(|session| session.is_connected && session.name != name);
        if others.count() >= MAX_CLIENTS {
            return Err(ConnectError::Full);
        }
        let id = ClientId(self.next_id);
        self.next_id += 1;
        let earlier = self.sessions.extract_if(.., |_, session| session.name == name).next();
        let replaced =
            earlier.as_ref().filter(|(_, session)| session.is_connected).map(|(id, _)| *id);
        let (identity, view) = match earlier {
            Some((_, session)) => (session.identity, session.view),
            None => (id, View::new(policy)),
        };
        if self.sessions.len() >= MAX_SESSIONS {
            self.sessions.extract_if(.., |_, session| !session.is_connected).next();
        }
        self.sessions.insert(id, Session { name: name.into(), identity, is_connected: true, view });
        Ok((id, replaced))
    }

    pub(super) fn connected(&mut self, client: ClientId) -> Option<&mut Session> {
        self.sessions.get_mut(&client).filter(|session| session.is_connected)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (ClientId, &Session)> {
        self.sessions.iter().map(|(&id, session)| (id, session))
    }
}
