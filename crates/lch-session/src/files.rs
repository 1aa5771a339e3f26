//! The formats of the gateway's files. The caller reads and writes the files themselves.

use std::collections::BTreeMap;

use chess_core::Color;
use lch_wire::UserId;
use lichess_proto::{Id, Secret, UnusableSecret};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::Seat;

/// Why the contents of a file cannot be used. The message never contains a token.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct InvalidFile(#[from] Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("not JSON: {0}")]
    NotJson(serde_json::Error),
    #[error("it has no \"token\"")]
    NoToken,
    #[error("\"token\" is not a string")]
    TokenNotString,
    #[error("\"token\": {0}")]
    UnusableToken(UnusableSecret),
    #[error("{0}")]
    NotSeats(serde_json::Error),
}

/// Reads a user's token file, such as `{"token": "lip_..."}`. The field's name may be in any case.
pub fn parse_token(text: &str) -> Result<Secret, InvalidFile> {
    // An error from parsing into a struct could quote the token, so this parses into a `Value`.
    let json: Value = serde_json::from_str(text).map_err(Cause::NotJson)?;
    let fields = json.as_object().ok_or(Cause::NoToken)?;
    let (_, token) = fields
        .iter()
        .find(|(name, _)| name.trim().eq_ignore_ascii_case("token"))
        .ok_or(Cause::NoToken)?;
    let token = token.as_str().ok_or(Cause::TokenNotString)?;
    Ok(token.parse().map_err(Cause::UnusableToken)?)
}

#[derive(Deserialize)]
struct SeatsFile {
    seats: Vec<SeatEntry>,
}

#[derive(Deserialize)]
struct SeatEntry {
    user: u16,
    game: Id,
    white: bool,
}

/// Reads a seats file, for [`Config::seats`](crate::Config::seats).
pub fn parse_seats(bytes: &[u8]) -> Result<BTreeMap<UserId, Seat>, InvalidFile> {
    let file: SeatsFile = serde_json::from_slice(bytes).map_err(Cause::NotSeats)?;
    let mut seats = BTreeMap::new();
    for entry in file.seats {
        let side = if entry.white { Color::White } else { Color::Black };
        seats.insert(UserId(entry.user), Seat::new(entry.game, side));
    }
    Ok(seats)
}

/// Writes [`Gateway::seats`](crate::Gateway::seats) as the text of a seats file.
pub fn format_seats(seats: &BTreeMap<UserId, Seat>) -> String {
    let mut entries = Vec::new();
    for (user, seat) in seats {
        let is_white = seat.side == Color::White;
        entries.push(json!({ "user": user.0, "game": seat.game.as_str(), "white": is_white }));
    }
    format!("{}\n", json!({ "seats": entries }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_found_among_other_fields_in_any_case() {
        let token = parse_token(r#"{"name": "Al", " Token ": " lip_Al "}"#).unwrap();
        assert_eq!(token.reveal(), "lip_Al");
    }

    #[test]
    fn a_broken_token_file_gives_its_cause_but_not_the_token() {
        for (text, cause) in [
            (r#"{"token": "lip_Hidden"#, "not JSON: "),
            (r#""lip_Hidden""#, "it has no \"token\""),
            (r#"{"key": "lip_Hidden"}"#, "it has no \"token\""),
            (r#"{"token": ["lip_Hidden"]}"#, "\"token\" is not a string"),
            (r#"{"token": "lip_Hidden\r\nHost: x"}"#, "\"token\": expected"),
        ] {
            let error = parse_token(text).unwrap_err();
            assert!(error.to_string().starts_with(cause), "{error}");
            assert!(!format!("{error} {error:?}").contains("Hidden"), "{error:?}");
        }
    }

    #[test]
    fn seats_are_read_and_written_in_the_same_format() {
        let text = concat!(
            r#"{"seats":[{"game":"Ab3d","user":7,"white":true},"#,
            r#"{"game":"Ef7h","user":8,"white":false}]}"#,
            "\n"
        );
        let seats = parse_seats(text.as_bytes()).unwrap();
        assert_eq!(
            (seats[&UserId(7)].game.as_str(), seats[&UserId(7)].side),
            ("Ab3d", Color::White)
        );
        assert_eq!(format_seats(&seats), text);
    }

    #[test]
    fn a_seats_file_that_is_cut_off_or_has_an_unsafe_id_is_refused() {
        for text in ["", r#"{"seats":["#, r#"{"seats":[{"game":"../x","user":7,"white":true}]}"#] {
            assert!(parse_seats(text.as_bytes()).is_err(), "{text}");
        }
    }
}
