//! The bytes with which a console logs in, asks for a game and plays 1. e4.

use lch_wire::{
    ByteOrder, ConsoleMessage, Frame, GameFlags, GameOrder, Move, Side, Square, UserId,
};

fn main() {
    let computer_at_level_3 = GameFlags::new(false, Some(Side::White), 3);
    let messages = [
        ConsoleMessage::NewGame(GameOrder {
            flags: computer_at_level_3,
            minutes: 10,
            increment: 0,
        }),
        ConsoleMessage::Move(Move {
            from: Square::wrapping(12),
            to: Square::wrapping(28),
            promotion: None,
        }),
    ];
    let user = UserId(7);
    show(Frame::Login(user.to_bytes(ByteOrder::Little)), &user);
    for message in messages {
        show(Frame::Data(message.encode()), &message);
    }
}

fn show(frame: Frame, meaning: &impl std::fmt::Debug) {
    let mut bytes = Vec::new();
    frame.encode(&mut bytes);
    println!("{bytes:02x?}  {meaning:?}");
}
