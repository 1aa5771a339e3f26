//! Options: as an engine declares them, and as they are set.

use std::{fmt, ops::RangeInclusive};

use nom::{
    Parser,
    combinator::{opt, verify},
    multi::many0,
    sequence::preceded,
};

use crate::{
    Text,
    words::{Parsed, keyword, text_until, value, word, write_field},
};

/// An option that an engine has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionSpec {
    /// The name, whose letter case does not matter.
    pub name: Text,
    /// What values it takes.
    pub kind: OptionKind,
}

/// The type of an option, with its default and its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OptionKind {
    /// `true` or `false`.
    Check {
        /// Its value at start.
        default: bool,
    },
    /// A whole number.
    Spin {
        /// Its value at start.
        default: i64,
        /// The values allowed.
        range: RangeInclusive<i64>,
    },
    /// One of several words.
    Combo {
        /// Its value at start.
        default: Text,
        /// The values allowed.
        choices: Vec<Text>,
    },
    /// An action, without a value.
    Button,
    /// Any text, often a file's name.
    String {
        /// Its value at start.
        default: Text,
    },
}

/// The arguments of `setoption`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// The option.
    pub name: Text,
    /// Its new value; a button has none.
    pub value: Option<Text>,
}

impl Setting {
    /// A setting from any name and value. Control characters become spaces.
    pub fn new(name: &str, value: impl fmt::Display) -> Setting {
        Setting { name: Text::lossy(name), value: Some(Text::lossy(&value.to_string())) }
    }

    /// Whether this sets the option of that name.
    pub fn is_for(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub(crate) fn parse(input: &str) -> Parsed<'_, Setting> {
        (name_until(&["value"]), opt(preceded(keyword("value"), text_until(&[]))))
            .map(|(name, value)| Setting { name, value })
            .parse(input)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "name {}", self.name)?;
        write_field(f, "value", self.value.as_ref())
    }
}

fn name_until<'a>(stops: &'static [&str]) -> impl Parser<&'a str, Output = Text, Error = ()> {
    preceded(keyword("name"), verify(text_until(stops), |name: &Text| !name.is_empty()))
}

/// A value does not suit an option.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("option {name} takes {expected}")]
#[non_exhaustive]
pub struct BadValue {
    /// The option.
    pub name: Text,
    expected: String,
}

impl OptionSpec {
    /// Checks that `value` suits this option. Some engines crash on a bad value.
    pub fn check(&self, value: &str) -> Result<(), BadValue> {
        let expected = match &self.kind {
            OptionKind::Check { .. } if !matches!(value, "true" | "false") => {
                "true or false".into()
            }
            OptionKind::Spin { range, .. }
                if !value.parse().is_ok_and(|number| range.contains(&number)) =>
            {
                format!("a whole number from {} to {}", range.start(), range.end())
            }
            OptionKind::Combo { choices, .. }
                if !choices.iter().any(|choice| choice.eq_ignore_ascii_case(value)) =>
            {
                let choices: Vec<_> = choices.iter().map(|choice| &**choice).collect();
                format!("one of {}", choices.join(", "))
            }
            _ => return Ok(()),
        };
        Err(BadValue { name: self.name.clone(), expected })
    }

    pub(crate) fn parse(input: &str) -> Parsed<'_, OptionSpec> {
        let (input, (name, _, kind)) =
            (name_until(&["type"]), keyword("type"), word).parse(input)?;
        let number = |name| preceded(keyword(name), value::<i64>);
        let text = |name, stops| preceded(keyword(name), text_until(stops));
        let (rest, kind) = match kind {
            "check" => preceded(keyword("default"), value)
                .map(|default| OptionKind::Check { default })
                .parse(input)?,
            "spin" => (number("default"), number("min"), number("max"))
                .map(|(default, min, max)| OptionKind::Spin { default, range: min..=max })
                .parse(input)?,
            "combo" => (text("default", &["var"]), many0(text("var", &["var"])))
                .map(|(default, choices)| OptionKind::Combo { default, choices })
                .parse(input)?,
            "string" => opt(text("default", &[]))
                .map(|default| OptionKind::String { default: default.unwrap_or_default() })
                .parse(input)?,
            "button" => (input, OptionKind::Button),
            _ => return Err(nom::Err::Error(())),
        };
        Ok((rest, OptionSpec { name, kind }))
    }
}

impl fmt::Display for OptionSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "option name {} type ", self.name)?;
        match &self.kind {
            OptionKind::Check { default } => write!(f, "check default {default}"),
            OptionKind::Spin { default, range } => {
                write!(f, "spin default {default} min {} max {}", range.start(), range.end())
            }
            OptionKind::Combo { default, choices } => {
                write!(f, "combo default {default}")?;
                choices.iter().try_for_each(|choice| write!(f, " var {choice}"))
            }
            OptionKind::Button => f.write_str("button"),
            OptionKind::String { default } => write!(f, "string default {default}"),
        }
    }
}
