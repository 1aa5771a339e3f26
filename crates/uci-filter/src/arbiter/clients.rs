//! Who is connected, and which sessions are remembered.

use std::collections::BTreeMap;

use super::session::SessionState;
use crate::Policy;

/// The most connections at one time.
pub const MAX_CLIENTS: usize = 64;
/// The most sessions whose options and position are remembered, connected ones included.
pub const MAX_SESSIONS: usize = 256;
const MAX_NAME_BYTES: usize = 128;

/// Identifies one connection. No later connection gets the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClientId(u64);

/// Identifies a session over all its connections. A session that is forgotten and then connects
/// again gets a new id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SessionId(u64);

/// Why a connection is refused.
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
    pub(super) id: SessionId,
    pub(super) is_connected: bool,
    pub(super) state: SessionState,
}

pub(super) struct NewConnection {
    pub(super) client: ClientId,
    /// The same session's earlier connection, if that is still open.
    pub(super) replaced: Option<ClientId>,
}

/// The sessions, by the id of their latest connection. Ids only grow, so the oldest comes first.
#[derive(Debug, Default)]
pub(super) struct Clients {
    sessions: BTreeMap<ClientId, Session>,
    next_id: u64,
}

impl Clients {
    pub(super) fn connect(
        &mut self,
        name: &str,
        policy: &Policy,
    ) -> Result<NewConnection, ConnectError> {
        if name.len() > MAX_NAME_BYTES {
            return Err(ConnectError::NameTooLong);
        }
        let others =
            self.sessions.values().filter(|session| session.is_connected && session.name != name);
        if others.count() >= MAX_CLIENTS {
            return Err(ConnectError::Full);
        }
        let client = ClientId(self.next_id);
        self.next_id += 1;
        let mut replaced = None;
        let session = match self.remove_oldest(|session| session.name == name) {
            Some((earlier_client, session)) => {
                if session.is_connected {
                    replaced = Some(earlier_client);
                }
                Session { is_connected: true, ..session }
            }
            None => Session {
                name: name.into(),
                id: SessionId(client.0),
                is_connected: true,
                state: SessionState::new(policy),
            },
        };
        if self.sessions.len() >= MAX_SESSIONS {
            self.remove_oldest(|session| !session.is_connected);
        }
        self.sessions.insert(client, session);
        Ok(NewConnection { client, replaced })
    }

    fn remove_oldest(&mut self, matches: impl Fn(&Session) -> bool) -> Option<(ClientId, Session)> {
        let (&client, _) = self.sessions.iter().find(|(_, session)| matches(session))?;
        self.sessions.remove_entry(&client)
    }

    /// The session of a client, unless that connection has ended or has been replaced.
    pub(super) fn connected(&mut self, client: ClientId) -> Option<&mut Session> {
        self.sessions.get_mut(&client).filter(|session| session.is_connected)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (ClientId, &Session)> {
        self.sessions.iter().map(|(&id, session)| (id, session))
    }
}
