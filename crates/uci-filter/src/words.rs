//! Parsers and writers for the words of a line, which any white space separates.

use std::{fmt, str::FromStr, time::Duration};

use chess_core::UciMove;
use nom::{
    Parser,
    bytes::complete::{take_till1, take_while},
    combinator::{recognize, verify},
    multi::{many0, many0_count},
    sequence::preceded,
};

use crate::Text;

pub(crate) type Parsed<'a, T> = nom::IResult<&'a str, T, ()>;

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

pub(crate) fn word(input: &str) -> Parsed<'_, &str> {
    preceded(take_while(is_separator), take_till1(is_separator)).parse(input)
}

pub(crate) fn keyword<'a>(
    name: &'static str,
) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    verify(word, move |found: &str| found == name)
}

/// One word, read by its type's `FromStr`.
pub(crate) fn value<T: FromStr>(input: &str) -> Parsed<'_, T> {
    word.map_opt(|text| text.parse().ok()).parse(input)
}

/// Programs send a negative time when a clock has run out. It counts as zero.
pub(crate) fn millis(input: &str) -> Parsed<'_, Duration> {
    value.map(|ms: i64| Duration::from_millis(ms.try_into().unwrap_or(0))).parse(input)
}

pub(crate) fn moves(input: &str) -> Parsed<'_, Vec<UciMove>> {
    many0(value).parse(input)
}

/// The words before the first of `stops`, or to the end of the line.
pub(crate) fn text_until<'a>(
    stops: &'static [&'static str],
) -> impl Parser<&'a str, Output = Text, Error = ()> {
    recognize(many0_count(verify(word, |found: &str| !stops.contains(&found)))).map(Text::lossy)
}

/// Stores what `parser` finds in `field`, and returns the rest of the input.
pub(crate) fn parse_into<'a, T>(
    field: &mut Option<T>,
    mut parser: impl Parser<&'a str, Output = T, Error = ()>,
    input: &'a str,
) -> Option<&'a str> {
    let (rest, found) = parser.parse(input).ok()?;
    *field = Some(found);
    Some(rest)
}

pub(crate) fn write_field(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    value: Option<impl fmt::Display>,
) -> fmt::Result {
    match value {
        Some(value) => write!(f, " {name} {value}"),
        None => Ok(()),
    }
}

pub(crate) fn write_moves(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    moves: &[UciMove],
) -> fmt::Result {
    if !moves.is_empty() {
        write!(f, " {name}")?;
    }
    moves.iter().try_for_each(|mv| write!(f, " {mv}"))
}
