//! What a URL says about TLS.

use std::{env, fs::File, net::IpAddr};

use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use crate::InvalidDatabase;

/// Reads `sslrootcert=system` as psql does. The driver would look for a file of that name.
pub(super) fn with_system_roots_resolved(url: Url) -> Url {
    let (system, others): (Vec<_>, Vec<_>) =
        url.query_pairs().partition(|(name, value)| name == "sslrootcert" && value == "system");
    let mut resolved = url.clone();
    if !system.is_empty() {
        resolved
            .query_pairs_mut()
            .clear()
            .extend_pairs(others)
            .append_pair("sslmode", "verify-full");
    }
    resolved
}

/// The driver's own error names neither the file nor its purpose.
pub(super) fn check_files(url: &Url, options: &PgConnectOptions) -> Result<(), InvalidDatabase> {
    // In the other modes, the driver may never read them.
    if !matches!(options.get_ssl_mode(), PgSslMode::VerifyCa | PgSslMode::VerifyFull) {
        return Ok(());
    }
    for (name, path) in url.query_pairs() {
        if ["sslrootcert", "sslcert", "sslkey"].contains(&&*name)
            && let Err(cause) = File::open(&*path)
        {
            return Err(InvalidDatabase::Parameter(format!("cannot read {name} {path}: {cause}")));
        }
    }
    Ok(())
}

/// Only `verify-full` counts. The driver adds `sslrootcert` to the system's roots, so `verify-ca`
/// accepts a public certificate for any name. The other modes check nothing.
pub(super) fn unverified_host(url: &Url, options: &PgConnectOptions) -> Option<String> {
    let is_unix_socket = options.get_socket().is_some() || options.get_host().starts_with('/');
    if is_unix_socket || matches!(options.get_ssl_mode(), PgSslMode::VerifyFull) {
        return None;
    }
    let address = match url.query_pairs().filter(|(name, _)| name == "hostaddr").last() {
        Some((_, address)) => Some(address.into_owned()),
        None => env::var("PGHOSTADDR").ok().filter(|address| !address.is_empty()),
    };
    [Some(options.get_host().to_owned()), address]
        .into_iter()
        .flatten()
        .find(|host| !is_local(host))
}

fn is_local(host: &str) -> bool {
    match host.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.to_canonical().is_loopback(),
        Err(_) => host.eq_ignore_ascii_case("localhost"),
    }
}

#[cfg(test)]
mod tests {
    use crate::Database;

    #[test]
    fn a_remote_host_is_unverified_in_every_mode_but_verify_full() {
        for (url, host) in [
            ("db.example/gm?sslmode=disable", Some("db.example")),
            ("db.example/gm?sslmode=prefer", Some("db.example")),
            ("db.example/gm?sslmode=require&sslrootcert=ca.pem", Some("db.example")),
            ("192.0.2.1/gm?sslmode=verify-ca", Some("192.0.2.1")),
            ("localhost/gm?sslmode=prefer&host=db.example", Some("db.example")),
            ("localhost/gm?sslmode=prefer&hostaddr=192.0.2.1", Some("192.0.2.1")),
            ("db.example/gm?sslmode=verify-full", None),
            ("db.example/gm?sslrootcert=system", None),
            ("LocalHost/gm?sslmode=disable", None),
            ("127.0.0.2/gm?sslmode=disable", None),
            ("[::1]/gm?sslmode=disable", None),
            ("db.example/gm?sslmode=disable&host=/run/postgresql", None),
        ] {
            let database = Database::locate(format!("postgres://gm@{url}").as_ref()).unwrap();
            assert_eq!(database.unverified_host(), host, "{url}");
        }
    }
}
