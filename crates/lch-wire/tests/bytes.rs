//! Every message, byte for byte.
#![cfg(test)]

use lch_wire::{ConsoleMessage as Console, GatewayMessage as Gateway, *};
use proptest::prelude::*;

fn promotion_move() -> Move {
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
fn each_console_message_has_its_bytes() {
    let window = Window { start: 258, count: 9 };
    for (message, bytes) in [
        (Console::Hello { version: 1, wanted: Capabilities::NONE }, vec![0x01, 1, 0, 0]),
        (Console::Hello { version: 2, wanted: Capabilities::VERSION_2 }, vec![0x01, 2, 7, 0]),
        (Console::NewGame(order()), vec![0x02, 0x85, 10, 5]),
        (Console::Move(promotion_move()), vec![0x03, 52, 60, 4]),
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
fn each_gateway_message_has_its_bytes() {
    let start =
        |side, id: &[u8]| Gateway::GameStart { order: order(), side, id: GameId::truncating(id) };
    for (message, bytes) in [
        (Gateway::Hello { version: 1, capabilities: Capabilities::VERSION_2 }, vec![0x81, 1, 7, 0]),
        (start(Some(Side::Black), b"Ab3dEf7h"), b"\x82\x85\x0a\x05\x01\x08Ab3dEf7h".to_vec()),
        (start(None, b"ab"), b"\x82\x85\x0a\x05\xff\x02ab\0\0\0\0\0\0".to_vec()),
        (Gateway::Move(promotion_move()), vec![0x83, 52, 60, 4]),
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
fn each_error_has_its_code_and_arguments() {
    for (error, [code, first, second]) in [
        (GatewayError::UnknownMessage { message_type: 0x55 }, [1, 0x55, 0]),
        (GatewayError::NoToken, [2, 0, 0]),
        (GatewayError::LichessUnavailable, [3, 1, 0]),
        (GatewayError::TokenRefused, [3, 2, 0]),
        (GatewayError::RateLimited { wait_seconds: 60 }, [3, 3, 60]),
        (GatewayError::RequestRefused, [3, 4, 0]),
        (GatewayError::AlreadyInGame, [4, 0, 0]),
        (GatewayError::NoGame, [5, 0, 0]),
        (GatewayError::BadMove, [6, 0, 0]),
        (GatewayError::RemoteClosed, [7, 0, 0]),
        (GatewayError::TooFast { min_minutes: 3 }, [8, 3, 0]),
        (GatewayError::OutOfRange, [9, 0, 0]),
        (GatewayError::OfferIgnored, [10, 1, 0]),
        (GatewayError::OfferTooEarly { wait_plies: 21 }, [10, 2, 21]),
        (GatewayError::NoDrawWithComputer, [10, 3, 0]),
        (GatewayError::OfferAlreadyOpen, [10, 4, 0]),
        (GatewayError::NoOpenOffer, [10, 5, 0]),
        (GatewayError::MoveBeforeClaim, [11, 0, 0]),
    ] {
        let bytes = [0x85, code, first, second];
        assert_eq!(*Gateway::from(error).encode(), bytes);
        assert_eq!(Gateway::decode(&bytes).unwrap().as_error(), Some(error));
    }
    let unknown_failure = Gateway::decode(&[0x85, 3, 99, 0]).unwrap();
    assert_eq!(unknown_failure.as_error(), Some(GatewayError::LichessUnavailable));
    let unknown_refusal = Gateway::decode(&[0x85, 10, 99, 0]).unwrap();
    assert_eq!(unknown_refusal.as_error(), Some(GatewayError::OfferIgnored));
    assert_eq!(Gateway::Pong(3).as_error(), None);
}

#[test]
fn results_reasons_and_logs_are_numbered_from_0() {
    use Reason::*;
    let results = [
        GameResult::Unknown,
        GameResult::Win,
        GameResult::Loss,
        GameResult::Draw,
        GameResult::Aborted,
    ];
    assert_eq!(results.map(|result| result as u8), [0, 1, 2, 3, 4]);
    let reasons = [
        None, Checkmate, Resign, Timeout, Stalemate, AgreedDraw, Repetition, FiftyMoves, Material,
        Aborted, Server, Left,
    ];
    assert_eq!(reasons.map(|reason| reason as u8), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    assert_eq!([Log::None, Log::Moves, Log::Chat].map(|log| log as u8), [0, 1, 2]);
}

#[test]
fn game_flags_hold_the_rating_the_side_and_the_level() {
    for (byte, is_rated, side, level) in [
        (0x00, false, None, None),
        (0x03, true, Some(Side::White), None),
        (0x14, false, Some(Side::Black), Some(1)),
        (0x81, true, None, Some(8)),
    ] {
        let flags = GameFlags(byte);
        assert_eq!(GameFlags::new(is_rated, side, level.unwrap_or(0)), flags);
        assert_eq!(
            (flags.is_rated(), flags.side(), flags.computer_level()),
            (is_rated, side, level)
        );
    }
    assert_eq!(GameFlags(0x06).side(), None);
}

#[test]
fn squares_are_numbered_from_0_to_63() {
    assert_eq!(Square::new(63).map(Square::index), Some(63));
    assert_eq!(Square::new(64), None);
    assert_eq!(Square::wrapping(76).index(), 12);
}

#[test]
fn only_the_messages_of_version_2_need_a_capability() {
    assert_eq!(Console::Resign.needs(), Capabilities::NONE);
    assert_eq!(Console::Draw(true).needs(), Capabilities::DRAWS);
    assert_eq!(Console::Takeback(true).needs(), Capabilities::TAKEBACKS);
    assert_eq!(Console::Claim(Claim::Win).needs(), Capabilities::OPPONENT_GONE);
    assert!(Capabilities::VERSION_2.contains(Capabilities::TAKEBACKS));
    assert!(!Capabilities::TAKEBACKS.contains(Capabilities::VERSION_2));
    assert!(!Capabilities::TAKEBACKS.contains(Capabilities::DRAWS));
}

#[test]
fn chat_ends_at_its_stated_length_at_the_end_of_the_payload_or_after_60_bytes() {
    let chat = |text: &[u8]| Ok(Console::Chat(ChatText::truncating(text)));
    assert_eq!(Console::decode(b"\x07\0\x02hidden"), chat(b"hi"));
    assert_eq!(Console::decode(b"\x07\0\xffhi"), chat(b"hi"));
    assert_eq!(Console::decode(&[&[7, 0, 99][..], &[b'x'; 61]].concat()), chat(&[b'x'; 60]));
}

#[test]
fn reserved_bits_are_ignored_and_an_unknown_promotion_is_a_queen() {
    assert_eq!(
        Gateway::decode(&[0x88, 0xfe, 1, 0, 2, 0]),
        Ok(Gateway::Clock { turn: Side::White, white_seconds: 1, black_seconds: 2 })
    );
    assert_eq!(
        Gateway::decode(b"\x89\xfe\x02hi"),
        Ok(Gateway::Chat { is_own_echo: false, text: ChatText::truncating(b"hi") })
    );
    assert_eq!(
        Console::decode(&[1, 1, 0xff, 0xff]),
        Ok(Console::Hello { version: 1, wanted: Capabilities::NONE })
    );
    assert_eq!(Console::decode(&[3, 52, 60, 9, 9]).unwrap().encode()[3], Promotion::Queen as u8);
}

#[test]
fn an_invalid_message_is_refused_with_its_cause() {
    assert_eq!(Gateway::decode(&[0x84, 9, 0, 0]), Err(MessageError::UnknownValue));
    assert_eq!(Gateway::decode(&[0x8e]), Err(MessageError::UnknownType(0x8e)));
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
fn frames_may_arrive_in_any_pieces() {
    // An unknown type and a short login lie between the three valid frames.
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
        let mut decoder = Decoder::default();
        let mut frames = Vec::new();
        for mut piece in stream.chunks(size) {
            while let Some(frame) = decoder.decode(&mut piece).unwrap() {
                frames.push(frame);
            }
        }
        assert_eq!(frames, expected);
    }
}

#[test]
fn pings_and_pongs_have_their_frame_types() {
    let payload = Payload::truncating(&[9]);
    for (frame, frame_type) in [(Frame::Ping(payload), 3), (Frame::Pong(payload), 4)] {
        let mut bytes = Vec::new();
        frame.encode(&mut bytes);
        assert_eq!(bytes, [frame_type, 0, 0, 1, 9]);
        assert_eq!(Decoder::default().decode(&mut &bytes[..]), Ok(Some(frame)));
    }
}

#[test]
fn a_frame_of_more_than_64_bytes_is_an_error() {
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
