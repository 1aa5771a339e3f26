//! A stream gives the same frames in pieces of any size, and frames and messages are written so
//! that they read the same.
#![no_main]

use lch_wire::{ConsoleMessage, Decoder, Frame, FrameTooLong, GatewayMessage};

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let (frames, end) = read([stream]);
    assert_eq!(read(stream.chunks(1 + stream.len() % 7)), (frames.clone(), end));

    let mut written = Vec::new();
    for frame in &frames {
        frame.encode(&mut written);
    }
    assert_eq!(read([&written[..]]), (frames.clone(), Ok(())));

    for frame in frames {
        let Frame::Data(payload) = frame else { continue };
        if let Ok(message) = ConsoleMessage::decode(&payload) {
            assert_eq!(ConsoleMessage::decode(&message.encode()), Ok(message));
        }
        if let Ok(message) = GatewayMessage::decode(&payload) {
            assert_eq!(GatewayMessage::decode(&message.encode()), Ok(message));
        }
    }
});

fn read<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> (Vec<Frame>, Result<(), FrameTooLong>) {
    let (mut decoder, mut frames) = (Decoder::default(), Vec::new());
    for mut piece in pieces {
        loop {
            match decoder.decode(&mut piece) {
                Ok(Some(frame)) => frames.push(frame),
                Ok(None) => break,
                Err(too_long) => return (frames, Err(too_long)),
            }
        }
        assert!(piece.is_empty());
    }
    (frames, Ok(()))
}
