//! Any bytes decode to the same text in pieces of any size, and a text comes back from each way to
//! save it in Unicode.
#![no_main]

use saved_text::{Decoder, decode};

fn in_pieces(mut decoder: Decoder, file: &[u8], size: usize) -> String {
    let text: String = file.chunks(size).map(|piece| decoder.push(piece)).collect();
    text + &decoder.finish()
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let decoders: [fn() -> Decoder; 3] = [Decoder::default, Decoder::guessing, || {
        Decoder::with_encoding("shift_jis".parse().unwrap())
    }];
    for decoder in decoders {
        let whole = in_pieces(decoder(), file, usize::MAX);
        assert_eq!(in_pieces(decoder(), file, 1 + file.len() % 7), whole);
    }

    // With these, a file would look as if it had been saved in another way.
    let text = String::from_utf8_lossy(file).replace(['\0', '\u{feff}'], "");
    let expected = decode(text.as_bytes());
    let marked = format!("\u{feff}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for saved in [marked.as_bytes(), &little, &big] {
        assert_eq!(decode(saved), expected);
        assert_eq!(in_pieces(Decoder::guessing(), saved, 5), expected);
    }
});
