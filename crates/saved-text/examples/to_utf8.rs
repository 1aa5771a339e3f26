//! Copies standard input to standard output as UTF-8 with LF line endings, a piece at a time.

use std::io::{self, BufRead, Write};

fn main() -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut decoder = saved_text::Decoder::default();
    loop {
        let piece = input.fill_buf()?;
        if piece.is_empty() {
            break;
        }
        let len = piece.len();
        output.write_all(decoder.push(piece).as_bytes())?;
        input.consume(len);
    }
    output.write_all(decoder.finish().as_bytes())
}
