//! The external engine API, by which Lichess's analysis board uses an engine on another machine.
//!
//! A provider [`register`]s at Lichess, [`poll`]s the broker for a [`Job`], and answers each with
//! one streamed request, whose lines an [`Upload`] chooses.

mod job;
mod upload;

use std::time::Duration;

pub use job::Job;
use serde::Deserialize;
use serde_json::json;
use sha2::{Digest, Sha256};
use uci_filter::Policy;
pub use upload::Upload;

use crate::{Id, Method, Request, Secret};

const ENGINES_PATH: &str = "/api/external-engine";
/// Lichess refuses a registration above these limits.
const MAX_THREADS: u32 = 65_536;
const MAX_HASH_MIB: u32 = 1_048_576;
const DERIVED_SECRET_BYTES: usize = 16;

/// The page that creates a token with the right scopes, as a path at Lichess.
pub const NEW_TOKEN_PATH: &str = "/account/oauth/token/create?scopes[]=engine:read&scopes[]=engine:write&description=External+engine";
/// The shortest provider secret that Lichess takes.
pub const MIN_SECRET_LEN: usize = 16;
/// The lengths that an engine's name may have, in characters.
pub const NAME_LEN: std::ops::RangeInclusive<usize> = 3..=200;
/// The time limit for a [`poll`]. The broker answers within 10 s. A poll that takes longer has lost
/// its connection, for example because the machine slept or changed networks.
pub const POLL_TIMEOUT: Duration = Duration::from_secs(15);

/// An engine that is registered with an account.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Registration {
    /// The id of the registration.
    pub id: Id,
    /// The name that the analysis board shows.
    pub name: String,
    /// The most threads that the board may ask for.
    pub max_threads: u32,
    /// The largest hash table that the board may ask for, in MiB.
    pub max_hash: u32,
    /// The variants that the engine plays, as values of `UCI_Variant`.
    #[serde(default)]
    pub variants: Vec<String>,
}

/// Asks Lichess for a `Vec` of [`Registration`]s.
pub fn list() -> Request {
    Request::new(Method::Get, ENGINES_PATH)
}

/// Asks Lichess to update the engine of this name among `existing`, or else to add one. The reply
/// is a [`Registration`].
pub fn register(
    existing: &[Registration],
    name: &str,
    policy: &Policy,
    secret: &Secret,
) -> Request {
    let request = match existing.iter().find(|engine| engine.name == name) {
        Some(engine) => Request::new(Method::Put, format!("{ENGINES_PATH}/{}", engine.id)),
        None => Request::new(Method::Post, ENGINES_PATH),
    };
    request.with_json(&json!({
        "name": name,
        "maxThreads": policy.max_threads().min(MAX_THREADS),
        "maxHash": policy.max_hash().min(MAX_HASH_MIB),
        "variants": variant_names(policy),
        "providerSecret": secret.reveal(),
    }))
}

/// Derives the provider secret for the engine of this name from one that several engines share.
///
/// The broker has one queue of jobs for each secret, so engines with the same secret get each
/// other's jobs. The result stays the same in every release.
pub fn secret_for_engine(shared: &Secret, name: &str) -> Secret {
    // A secret has no line break, so two different pairs never give the same text.
    let digest = Sha256::digest(format!("provider secret\n{}\n{name}", shared.reveal()));
    Secret::from_bytes(&digest[..DERIVED_SECRET_BYTES])
}

/// The path and query of the Lichess page that registers a provider of the 2022 WebSocket protocol.
/// The query contains the secret.
pub fn websocket_link(socket_url: &str, policy: &Policy, secret: &Secret) -> String {
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair("url", socket_url)
        .append_pair("secret", secret.reveal())
        .append_pair("name", &policy.engine().name)
        .append_pair("maxThreads", &policy.max_threads().to_string())
        .append_pair("maxHash", &policy.max_hash().to_string())
        .append_pair("variants", &variant_names(policy).join(","))
        .finish();
    format!("/analysis/external?{query}")
}

fn variant_names(policy: &Policy) -> Vec<&'static str> {
    policy.variants().into_iter().map(|variant| variant.uci_name()).collect()
}

/// Asks Lichess to delete an engine's registration.
pub fn remove(engine: &Id) -> Request {
    Request::new(Method::Delete, format!("{ENGINES_PATH}/{engine}"))
}

/// Asks the broker for work. The reply is an `Option` of a [`Job`]. Send it without a token.
pub fn poll(secret: &Secret) -> Request {
    let body = json!({ "providerSecret": secret.reveal() });
    Request::new(Method::Post, format!("{ENGINES_PATH}/work")).with_json(&body)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derived_secret_depends_on_the_shared_one_and_on_the_name() {
        let derive = |shared: &str, name| secret_for_engine(&shared.parse().unwrap(), name);
        let secret = derive("0123456789abcdef", "Lc0");
        // From `printf 'provider secret\n0123456789abcdef\nLc0' | sha256sum`.
        assert_eq!(secret.reveal(), "9a67b8ba2879ad1e7bb2e9ced2e17c74");
        assert_ne!(secret, derive("0123456789abcdef", "Stockfish"));
        assert_ne!(secret, derive("0123456789abcdefL", "c0"));
    }
}
