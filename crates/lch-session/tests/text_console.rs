//! The text console on a simulated clock, with the test as the gateway and the person.
#![cfg(test)]

use std::time::{Duration, Instant};

use chess_core::UciMove;
use lch_session::{BoardStyle, TextConsole};
use lch_wire::{
    ByteOrder, ChatText, Claim, ConsoleMessage, Decoder, Frame, GameId, GameOrder, GameResult,
    GatewayError, GatewayMessage, Offers, Reason, Side, UserId,
};

const ORDER: GameOrder = GameOrder { flags: lch_wire::GameFlags(0), minutes: 10, increment: 5 };
const OPPONENT_OFFERS: Offers = Offers { opponent: true, own: false };

struct TestConsole {
    console: TextConsole,
    now: Instant,
}

impl TestConsole {
    /// A console that has ordered a game, with its first output and notes taken.
    fn waiting() -> TestConsole {
        let mut console = TextConsole::new(UserId(7), ByteOrder::Little, ORDER);
        console.take_output();
        console.take_notes();
        TestConsole { console, now: Instant::now() }
    }

    /// A console in a game in which `moves` have been played.
    fn playing(side: Side, moves: &str) -> TestConsole {
        let mut test = TestConsole::waiting();
        test.receive(game_start(side));
        for uci in moves.split_whitespace() {
            test.receive(GatewayMessage::Move(wire_move(uci)));
        }
        test
    }

    /// Delivers a message one byte at a time, and returns the notes that it gives.
    fn receive(&mut self, message: impl Into<GatewayMessage>) -> Vec<String> {
        let mut bytes = Vec::new();
        Frame::Data(message.into().encode()).encode(&mut bytes);
        for byte in bytes {
            self.console.handle_bytes(self.now, &[byte]).unwrap();
        }
        self.console.take_notes()
    }

    /// Types a line, and returns the message that it sends.
    fn type_line(&mut self, line: &str) -> Option<ConsoleMessage> {
        self.console.handle_line(line);
        let output = self.console.take_output();
        let frame = Decoder::default().decode(&mut &output[..]).unwrap()?;
        let Frame::Data(payload) = frame else { panic!("{frame:?} is not a data frame") };
        Some(ConsoleMessage::decode(&payload).unwrap())
    }

    fn rows(&self) -> Vec<String> {
        self.console.draw(self.now, BoardStyle::Ascii)
    }

    /// The moves that are shown beside the board.
    fn notation(&self) -> String {
        const NOTATION_COLUMN: usize = 30;
        let rows = self.rows();
        let lines: Vec<_> = rows.iter().filter_map(|row| row.get(NOTATION_COLUMN..)).collect();
        lines.join(" ")
    }

    /// The opponent's clock and the player's, `seconds` after they were received.
    fn clocks_after(&self, seconds: u64) -> [String; 2] {
        let rows = self.console.draw(self.now + Duration::from_secs(seconds), BoardStyle::Ascii);
        [rows[0].trim().into(), rows[10].trim().into()]
    }
}

fn wire_move(uci: &str) -> lch_wire::Move {
    let Ok(UciMove::Normal { from, to, .. }) = uci.parse() else { panic!("{uci} is not a move") };
    let square = |square| lch_wire::Square::wrapping(square as u8);
    lch_wire::Move { from: square(from), to: square(to), promotion: None }
}

fn game_start(side: Side) -> GatewayMessage {
    GatewayMessage::GameStart { order: ORDER, side: Some(side), id: GameId::truncating(b"Ab3d") }
}

fn clock(turn: Side) -> GatewayMessage {
    GatewayMessage::Clock { turn, white_seconds: 600, black_seconds: 65 }
}

fn game_end(result: GameResult, reason: Reason) -> GatewayMessage {
    GatewayMessage::GameEnd { result, reason }
}

#[test]
fn it_begins_with_a_login_a_hello_for_version_2_and_the_order() {
    let mut console = TextConsole::new(UserId(7), ByteOrder::Big, ORDER);
    let frames = [[1, 0, 0, 4, 0, 7, 0, 0], [2, 0, 0, 4, 1, 2, 7, 0], [2, 0, 0, 4, 2, 0, 10, 5]];
    assert_eq!(console.take_output(), frames.concat());
    assert_eq!(console.take_notes()[1..], ["Asking for a game..."]);
    assert!(console.take_output().is_empty() && console.take_notes().is_empty());
}

#[test]
fn each_command_sends_its_message() {
    let mut test = TestConsole::playing(Side::White, "");
    for (line, message) in [
        (" RESIGN \r\n", ConsoleMessage::Resign),
        ("abort", ConsoleMessage::Abort),
        ("draw", ConsoleMessage::Draw(true)),
        ("takeback", ConsoleMessage::Takeback(true)),
        ("claim", ConsoleMessage::Claim(Claim::Win)),
        ("say Good luck", ConsoleMessage::Chat(ChatText::truncating(b"Good luck"))),
        ("Nf3", ConsoleMessage::Move(wire_move("g1f3"))),
    ] {
        assert_eq!(test.type_line(line), Some(message));
    }
    assert_eq!(test.type_line(""), None);
    assert!(test.console.take_notes().is_empty() && !test.console.has_quit());
    assert_eq!(test.type_line("quit"), None);
    assert!(test.console.has_quit());
}

#[test]
fn no_declines_a_takeback_if_one_is_asked_for_and_otherwise_a_draw() {
    let mut test = TestConsole::playing(Side::White, "");
    test.receive(GatewayMessage::TakebackOffers(OPPONENT_OFFERS));
    assert_eq!(test.type_line("no"), Some(ConsoleMessage::Takeback(false)));
    test.receive(GatewayMessage::TakebackOffers(Offers::default()));
    assert_eq!(test.type_line("no"), Some(ConsoleMessage::Draw(false)));
}

#[test]
fn a_line_that_cannot_be_used_sends_nothing_and_gives_a_note() {
    for (side, line, note) in [
        (Side::White, "help", "Type a move"),
        (Side::White, "hello", "Try `help`"),
        (Side::White, "e5", "e5"),
        (Side::White, "new", "Finish this game first"),
        (Side::Black, "e4", "It is not your move"),
    ] {
        let mut test = TestConsole::playing(side, "");
        assert_eq!(test.type_line(line), None);
        let notes = test.console.take_notes();
        assert!(notes.len() == 1 && notes[0].contains(note), "{notes:?}");
    }
}

#[test]
fn after_a_game_no_move_is_sent_and_new_starts_another() {
    let mut test = TestConsole::playing(Side::White, "e2e4 e7e5");
    test.receive(clock(Side::White));
    test.receive(game_end(GameResult::Win, Reason::Resign));
    assert_eq!(test.type_line("Nf3"), None);
    assert_eq!(test.type_line("new"), Some(ConsoleMessage::NewGame(ORDER)));
    assert!(test.console.has_clocks());
    test.receive(game_start(Side::Black));
    assert!(!test.console.has_clocks());
    assert_eq!(test.notation(), "");
    assert_eq!(test.clocks_after(0), ["White -:--  to move", "Black -:--"]);
}

#[test]
fn a_refused_move_is_undone_once() {
    for error in [
        GatewayError::BadMove,
        GatewayError::NoGame,
        GatewayError::LichessUnavailable,
        GatewayError::TokenRefused,
        GatewayError::RateLimited { wait_seconds: 60 },
        GatewayError::RequestRefused,
    ] {
        let mut test = TestConsole::playing(Side::Black, "e2e4");
        test.type_line("c5");
        // This clock is older than the move, and so does not confirm it.
        test.receive(clock(Side::Black));
        assert_eq!(test.notation(), "1. e4 c5");
        test.receive(error);
        test.receive(error);
        assert_eq!(test.notation(), "1. e4", "{error:?}");
    }
}

#[test]
fn an_error_does_not_undo_a_move_that_the_gateway_has_confirmed_or_taken_back() {
    for (message, notation) in [
        (clock(Side::White), "1. e4 c5"),
        (GatewayMessage::Move(wire_move("g1f3")), "1. e4 c5 2. Nf3"),
        (GatewayMessage::TakenBack { plies: 1 }, "1. e4"),
    ] {
        let mut test = TestConsole::playing(Side::Black, "e2e4");
        test.type_line("c5");
        test.receive(message);
        test.receive(GatewayError::LichessUnavailable);
        assert_eq!(test.notation(), notation);
    }
}

#[test]
fn a_clock_runs_for_the_side_to_move_from_the_second_ply_until_the_end() {
    let mut test = TestConsole::playing(Side::White, "e2e4");
    test.receive(clock(Side::Black));
    assert_eq!(test.clocks_after(9), ["Black 1:05  to move", "White 10:00"]);
    test.receive(GatewayMessage::Move(wire_move("e7e5")));
    assert_eq!(test.clocks_after(9), ["Black 1:05", "White 9:51  to move"]);
    assert_eq!(test.clocks_after(999), ["Black 1:05", "White 0:00  to move"]);
    test.receive(game_end(GameResult::Draw, Reason::AgreedDraw));
    assert_eq!(test.clocks_after(9), ["Black 1:05", "White 10:00  to move"]);
}

#[test]
fn a_token_error_is_final_only_outside_a_game() {
    for error in [GatewayError::NoToken, GatewayError::TokenRefused] {
        let mut waiting = TestConsole::waiting();
        waiting.receive(GatewayError::LichessUnavailable);
        assert!(!waiting.console.lacks_token());
        waiting.receive(error);
        assert!(waiting.console.lacks_token());

        let mut playing = TestConsole::playing(Side::White, "");
        playing.receive(error);
        assert!(!playing.console.lacks_token());
    }
}

#[test]
fn the_refusal_of_the_first_order_is_hidden_when_a_game_was_resumed() {
    assert_eq!(TestConsole::waiting().receive(GatewayError::AlreadyInGame).len(), 1);
    assert!(TestConsole::playing(Side::White, "").receive(GatewayError::AlreadyInGame).is_empty());
}

#[test]
fn messages_become_notes_without_control_characters() {
    let chat =
        GatewayMessage::Chat { is_own_echo: false, text: ChatText::truncating(b"Bo:\x1b[2J") };
    for (message, note) in [
        (game_start(Side::Black), "Game Ab3d: you are Black."),
        (chat, "Bo: [2J"),
        (GatewayMessage::DrawOffers(OPPONENT_OFFERS), "Your opponent offers a draw"),
        (GatewayMessage::OpponentGone(Some(20)), "Your opponent has left. In 20 s"),
        (game_end(GameResult::Loss, Reason::Timeout), "You lose on time."),
        (
            GatewayError::RateLimited { wait_seconds: 9 }.into(),
            "No game can start yet; type `new` in 9 s",
        ),
    ] {
        let notes = TestConsole::waiting().receive(message);
        assert!(notes.len() == 1 && notes[0].starts_with(note), "{notes:?}");
    }
}

#[test]
fn in_a_game_a_rate_limit_states_the_wait() {
    let mut test = TestConsole::playing(Side::White, "");
    let notes = test.receive(GatewayError::RateLimited { wait_seconds: 9 });
    assert_eq!(notes, ["Too many requests; try again in 9 s."]);
}

#[test]
fn a_refused_offer_or_claim_gives_its_reason_and_undoes_no_move() {
    for (error, note) in [
        (GatewayError::OfferIgnored, "does not allow"),
        (GatewayError::OfferTooEarly { wait_plies: 1 }, "after the next move"),
        (GatewayError::OfferTooEarly { wait_plies: 21 }, "after 21 more moves"),
        (GatewayError::NoDrawWithComputer, "The computer"),
        (GatewayError::OfferAlreadyOpen, "still open"),
        (GatewayError::NoOpenOffer, "no offer"),
        (GatewayError::MoveBeforeClaim, "move first"),
    ] {
        let mut test = TestConsole::playing(Side::White, "");
        test.type_line("e4");
        let notes = test.receive(error);
        assert!(notes.len() == 1 && notes[0].contains(note), "{notes:?}");
        assert_eq!(test.notation(), "1. e4");
    }
}

#[test]
fn the_end_of_an_offer_gives_a_note_unless_a_takeback_was_granted() {
    let mut test = TestConsole::playing(Side::White, "e2e4 e7e5");
    for message in [GatewayMessage::DrawOffers, GatewayMessage::TakebackOffers] {
        test.receive(message(OPPONENT_OFFERS));
        assert!(test.receive(message(Offers::default()))[0].ends_with("no longer open."));
    }
    test.receive(GatewayMessage::TakebackOffers(OPPONENT_OFFERS));
    test.receive(GatewayMessage::TakenBack { plies: 1 });
    assert!(test.receive(GatewayMessage::TakebackOffers(Offers::default())).is_empty());
}

#[test]
fn a_takeback_request_does_not_outlast_its_game() {
    let mut test = TestConsole::playing(Side::White, "");
    test.receive(GatewayMessage::TakebackOffers(OPPONENT_OFFERS));
    test.receive(game_start(Side::Black));
    assert_eq!(test.type_line("no"), Some(ConsoleMessage::Draw(false)));
}

#[test]
fn only_the_newest_notes_are_kept() {
    let mut test = TestConsole::waiting();
    for number in 0..1000 {
        test.type_line(&format!("nonsense {number}"));
    }
    let notes = test.console.take_notes();
    assert!(notes.len() == 256 && notes[255].contains("nonsense 999"));
}

#[test]
fn the_board_is_drawn_from_the_players_side() {
    assert_eq!(
        TestConsole::playing(Side::Black, "e2e4 c7c5 g1f3").rows(),
        [
            "   White -:--",
            " 1  R  .  B  K  Q  B  N  R    1. e4 c5",
            " 2  P  P  P  .  P  P  P  P    2. Nf3",
            " 3  .  .  N  .  .  .  .  .",
            " 4  .  .  .  P  .  .  .  .",
            " 5  .  .  .  .  .  p  .  .",
            " 6  .  .  .  .  .  .  .  .",
            " 7  p  p  p  p  p  .  p  p",
            " 8  r  n  b  k  q  b  n  r",
            "    h  g  f  e  d  c  b  a ",
            "   Black -:--  to move",
        ]
    );
    assert_eq!(TestConsole::playing(Side::White, "").rows()[1], " 8  r  n  b  q  k  b  n  r");
}

#[test]
fn only_the_last_six_moves_are_shown() {
    let notation = TestConsole::playing(Side::White, &"g1f3 g8f6 f3g1 f6g8 ".repeat(4)).notation();
    assert!(notation.starts_with("3. Nf3 Nf6") && notation.ends_with("8. Ng1 Ng8"), "{notation}");
}

#[test]
fn the_ansi_style_colours_the_squares_the_pieces_and_the_last_move() {
    let test = TestConsole::playing(Side::White, "a2a3");
    let rows = test.console.draw(test.now, BoardStyle::Ansi);
    assert!(rows[1].starts_with(" 8 \x1b[48;5;137;38;5;16m ♜ \x1b[0m\x1b[48;5;95;38;5;16m ♞ "));
    assert!(rows[6].starts_with(" 3 \x1b[48;5;142;38;5;231m ♟ "));
    assert!(rows[7].starts_with(" 2 \x1b[48;5;142;38;5;16m   "));
}
