//! The hash that a package must have.

use std::{fmt, str::FromStr};

/// A SHA-256 hash. It is written as 64 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sha256(pub(super) [u8; 32]);

/// A text is not a [`Sha256`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 64 hexadecimal digits, as `sha256sum` prints them")]
#[non_exhaustive]
pub struct InvalidSha256;

impl FromStr for Sha256 {
    type Err = InvalidSha256;

    /// Also takes capitals, and the `sha256:` that GitHub shows in front.
    fn from_str(text: &str) -> Result<Sha256, InvalidSha256> {
        let text = text.trim().to_ascii_lowercase();
        let digits = text.strip_prefix("sha256:").unwrap_or(&text).chars();
        let digits: Option<Vec<u32>> = digits.map(|digit| digit.to_digit(16)).collect();
        let digits = digits.filter(|digits| digits.len() == 64).ok_or(InvalidSha256)?;
        Ok(Sha256(std::array::from_fn(|at| (digits[2 * at] * 16 + digits[2 * at + 1]) as u8)))
    }
}

impl fmt::Display for Sha256 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_is_read_as_people_paste_it() {
        let digits = "0f".repeat(32);
        for text in [digits.clone(), format!(" SHA256:{}\r\n", digits.to_uppercase())] {
            assert_eq!(text.parse::<Sha256>().unwrap().to_string(), digits);
        }
        for text in [&digits[1..], &"é".repeat(32), &"+f".repeat(32)] {
            assert_eq!(text.parse::<Sha256>(), Err(InvalidSha256));
        }
    }
}
