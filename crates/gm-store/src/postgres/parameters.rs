//! The parameters of a URL that the driver would drop without a word.

use std::env;

use url::Url;

use crate::InvalidDatabase;

const HONOURED: [&str; 17] = [
    "application_name",
    "dbname",
    "host",
    "hostaddr",
    "options",
    "password",
    "port",
    "ssl-ca",
    "ssl-cert",
    "ssl-key",
    "ssl-mode",
    "ssl-root-cert",
    "sslcert",
    "sslkey",
    "sslmode",
    "sslrootcert",
    "user",
];
/// Each with its variable, and the values that ask for no more than the driver does anyway.
const HARMLESS: [(&str, &str, &[&str]); 9] = [
    ("channel_binding", "PGCHANNELBINDING", &["disable", "prefer"]),
    ("gssencmode", "PGGSSENCMODE", &["disable", "prefer"]),
    ("target_session_attrs", "PGTARGETSESSIONATTRS", &["any"]),
    ("requiressl", "PGREQUIRESSL", &["0"]),
    ("require_auth", "PGREQUIREAUTH", &[]),
    ("requirepeer", "PGREQUIREPEER", &[]),
    ("sslcrl", "PGSSLCRL", &[]),
    ("sslcrldir", "PGSSLCRLDIR", &[]),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", &["TLSv1", "TLSv1.1", "TLSv1.2"]),
];
const MODES: [&str; 6] = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

/// No message has a value, which may be a secret.
pub(super) fn check(url: &Url) -> Result<(), InvalidDatabase> {
    if url.fragment().is_some() {
        return Err(InvalidDatabase::MalformedUrl);
    }
    let mut is_after_password = false;
    for (name, value) in url.query_pairs() {
        let is_harmless = |(known, _, values): &(&str, &str, &[&str])| {
            *known == name && values.contains(&&*value)
        };
        let is_honoured = HONOURED.contains(&&*name)
            || name == "statement-cache-capacity"
            || name.starts_with("options[")
            || name == "client_encoding" && ["utf8", "utf-8"].contains(&&*value.to_lowercase());
        if !is_honoured && !HARMLESS.iter().any(is_harmless) {
            // It may be the rest of a password that has `&` or `?` in it.
            let is_word =
                name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_-".contains(&byte));
            let may_be_secret =
                is_after_password || !is_word || value.is_empty() || value.contains('@');
            return Err(refusal(if may_be_secret { "a parameter of the URL" } else { &name }));
        }
        is_after_password |= name == "password";
    }
    for (_, variable, values) in HARMLESS.into_iter().chain([("", "PGSSLMODE", &MODES[..])]) {
        let is_harmless =
            |value: &str| values.iter().any(|known| known.eq_ignore_ascii_case(value));
        if env::var(variable).is_ok_and(|value| !value.is_empty() && !is_harmless(&value)) {
            return Err(refusal(&format!("the variable {variable}")));
        }
    }
    Ok(())
}

fn refusal(name: &str) -> InvalidDatabase {
    let advice = match name {
        "connect_timeout" => "--database-timeout sets that time",
        _ => "for a safe connection, use sslmode=verify-full",
    };
    InvalidDatabase::Parameter(format!("{name} cannot be honoured, so take it out; {advice}"))
}
