//! Splits a streamed reply into lines.

/// The longest game that Lichess allows fills about 3 KB.
const MAX_LINE_BYTES: usize = 128 << 10;

/// The error for a line of more than 128 KiB. Close the stream after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a line is longer than {MAX_LINE_BYTES} bytes")]
#[non_exhaustive]
pub struct LineTooLong;

/// Collects lines from pieces of any size, and drops the empty keep-alive lines.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    unfinished: Vec<u8>,
}

impl Lines {
    /// Call this with each piece of the stream. Returns the lines that `piece` completes, each with
    /// its line feed.
    pub fn push(&mut self, piece: &[u8]) -> Result<Vec<Vec<u8>>, LineTooLong> {
        let mut lines = Vec::new();
        for part in piece.split_inclusive(|&byte| byte == b'\n') {
            if self.unfinished.len() + part.len() > MAX_LINE_BYTES {
                return Err(LineTooLong);
            }
            self.unfinished.extend_from_slice(part);
            if part.ends_with(b"\n") {
                lines.push(std::mem::take(&mut self.unfinished));
            }
        }
        lines.retain(|line| !line.trim_ascii().is_empty());
        Ok(lines)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_joined_into_lines_of_limited_length() {
        let mut lines = Lines::default();
        assert_eq!(lines.push(b"\n\r\na\nb").unwrap(), [b"a\n"]);
        assert_eq!(lines.push(b"c\n").unwrap(), [b"bc\n"]);
        assert_eq!(lines.push(&[b'x'; 131_072]), Ok(Vec::new()));
        assert_eq!(lines.push(b"x"), Err(LineTooLong));
    }
}
