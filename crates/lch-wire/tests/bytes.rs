//! Every message, byte for byte.
#![cfg(test)]

use lch_wire::{ConsoleMessage as Console, GatewayMessage as Gateway, *};
use proptest::prelude::*;

fn promotion() -> Move {
    Move {
        from: Square::new(52).unwrap(),
        to: Square::new(60).unwrap(),
        promotion: Some(Promotion::Knight),
    }
}

fn order() -> GameOrder {
    GameOrder { flags: GameFlags::new(true, Some(Side::Black), 8), minutes: 10, increment: 5 }
}

fn padded(start: &[u8]) -> Vec<u8> {
    [start, &[0; 63][start.len()..]].concat()
}

#[test]
fn console_messages() {
    let window = Window { start: 258, count: 9 };
    for (message, bytes) in [
        (Console::Hello { version: 1, wanted: Capabilities::NONE }, vec![0x01, 1, 0, 0]),
        (Console::Hello { version: 2, wanted: Capabilities::VERSION_2 }, vec![0x01, 2, 7, 0]),
        (Console::NewGame(order()), vec![0x02, 0x85, 10, 5]),
        (Console::Move(promotion()), vec![0x03, 52, 60, 4]),
        (Console::Resign, vec![0x04]),
        (Console::Abort, vec![0x05]),
        (Console::Ping(9), vec![0x06, 9, 0, 0]),
        (Console::Chat(ChatText::truncating(b"hi")), padded(b"\x07\0\x02hi")),
        (Console::RequestMoves(window), vec![0x08, 1, 2, 9]),
        (Console::RequestChat(window), vec![0x09, 1, 2, 9]),
        (Console::Draw(true), vec![0x0a, 1, 0, 0]),
        (Console::Takeback(false), vec![0x0b, 0, 0, 0]),
        (Console::Claim(Claim::Draw), vec![0x0c, 1, 0, 0]),
    ] {
        assert_eq!((&*message.encode(), Console::decode(&bytes)), (&*bytes, Ok(message)));
    }
}

#[test]
fn gateway_messages() {
    let start =
        |side, id: &[u8]| Gateway::GameStart { order: order(), side, id: GameId::truncating(id) };
    for (message, bytes) in [
        (Gateway::Hello { version: 1, capabilities: Capabilities::VERSION_2 }, vec![0x81, 1, 7, 0]),
        (start(Some(Side::Black), b"Ab3dEf7h"), b"\x82\x85\x0a\x05\x01\x08Ab3dEf7h".to_vec()),
        (start(None, b"ab"), b"\x82\x85\x0a\x05\xff\x02ab\0\0\0\0\0\0".to_vec()),
        (Gateway::Move(promotion()), vec![0x83, 52, 60, 4]),
        (
            Gateway::GameEnd { result: GameResult::Draw, reason: Reason::FiftyMoves },
            vec![0x84, 3, 7, 0],
        ),
        (Gateway::Error { code: ErrorCode::LichessHttp, arguments: [3, 60] }, vec![0x85, 3, 3, 60]),
        (Gateway::Pong(9), vec![0x86, 9, 0, 0]),
        (Gateway::Info { log: Log::Chat, total: 258 }, vec![0x87, 2, 1, 2]),
        (
            Gateway::Clock { turn: Side::Black, white_seconds: 600, black_seconds: 595 },
            vec![0x88, 1, 0x58, 2, 0x53, 2],
        ),
        (
            Gateway::Chat { is_own_echo: true, text: ChatText::truncating(b"hi") },
            padded(b"\x89\x01\x02hi"),
        ),
        (Gateway::DrawOffers(Offers { opponent: true, own: false }), vec![0x8a, 1, 0, 0]),
        (Gateway::TakebackOffers(Offers { opponent: false, own: true }), vec![0x8b, 2, 0, 0]),
        (Gateway::TakenBack { plies: 258 }, vec![0x8c, 0, 1, 2]),
        (Gateway::OpponentGone(Some(20)), vec![0x8d, 1, 0, 20]),
        (Gateway::OpponentGone(None), vec![0x8d, 0, 0, 0]),
    ] {
        assert_eq!((&*message.encode(), Gateway::decode(&bytes)), (&*bytes, Ok(message)));
    }
}

#[test]
fn odd_messages() {
    let chat = |text: &[u8]| Ok(Console::Chat(ChatText::truncating(text)));
    assert_eq!(Console::decode(b"\x07\0\x02hidden"), chat(b"hi"));
    assert_eq!(Console::decode(b"\x07\0\xffhi"), chat(b"hi"));
    assert_eq!(Console::decode(&[&[7, 0, 99][..], &[b'x'; 61]].concat()), chat(&[b'x'; 60]));
    assert_eq!(
        Console::decode(&[1, 1, 0xff, 0xff]),
        Ok(Console::Hello { version: 1, wanted: Capabilities::NONE })
    );
    assert_eq!(Console::decode(&[3, 52, 60, 9, 9]).unwrap().encode()[3], Promotion::Queen as u8);
    assert_eq!(Console::decode(&[3, 64, 0, 0]), Err(MessageError::Square));
    assert_eq!(Console::decode(&[3, 12, 28]), Err(MessageError::TooShort));
    assert_eq!(Console::decode(&[0x81]), Err(MessageError::UnknownType(0x81)));
}

#[test]
fn a_login_is_little_endian_unless_told_otherwise() {
    let mut bytes = Vec::new();
    Frame::Login(UserId(258).to_bytes(ByteOrder::default())).encode(&mut bytes);
    assert_eq!(bytes, [1, 0, 0, 4, 2, 1, 0, 0]);
    assert_eq!(UserId::from_bytes([2, 1], ByteOrder::Big), UserId(513));
}

#[test]
fn defect_13_frames_may_arrive_in_any_pieces() {
    // An unknown type and a short login lie between the three that count.
    let stream = [
        &[1, 0xff, 0, 4, 2, 1, 9, 9][..],
        &[9, 0, 0, 1, 7],
        &[3, 0, 0, 0],
        &[1, 0, 0, 2, 0, 0],
        &[2, 0, 0, 64],
        &[5; 64],
    ]
    .concat();
    let expected = [
        Frame::Login([2, 1]),
        Frame::Ping(Payload::truncating(&[])),
        Frame::Data(Payload::truncating(&[5; 64])),
    ];
    for size in 1..=stream.len() {
        let (mut decoder, mut frames) = (Decoder::default(), Vec::new());
        for mut piece in stream.chunks(size) {
            frames.extend(std::iter::from_fn(|| decoder.decode(&mut piece).unwrap()));
        }
        assert_eq!(frames, expected);
    }
    assert_eq!(Decoder::default().decode(&mut &[2, 0, 0, 65][..]).unwrap_err().0, 65);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5000))]

    #[test]
    fn whatever_decodes_encodes_to_the_same_message(kind in 0..16u8, rest in prop::collection::vec(0..70u8, 0..66)) {
        if let Ok(message) = Console::decode(&[&[kind][..], &rest].concat()) {
            prop_assert_eq!(Console::decode(&message.encode()), Ok(message));
        }
        if let Ok(message) = Gateway::decode(&[&[0x80 + kind][..], &rest].concat()) {
            prop_assert_eq!(Gateway::decode(&message.encode()), Ok(message));
        }
    }
}
