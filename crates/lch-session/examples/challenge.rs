//! What a gateway does when a console logs in and asks to play the computer.

use std::{error::Error, time::Instant};

use lch_session::{Config, Event, Gateway};
use lch_wire::{ConsoleMessage, GameFlags, GameOrder, UserId};

fn main() -> Result<(), Box<dyn Error>> {
    let mut config = Config::default();
    config.shared_token = Some("lip_example".parse()?);
    let mut gateway = Gateway::new(Instant::now(), config);
    let console = gateway.connect();
    let order = GameOrder { flags: GameFlags::new(false, None, 3), minutes: 10, increment: 0 };
    for event in [
        Event::Login { console, user: UserId(7), token: None },
        Event::Message(console, ConsoleMessage::NewGame(order).encode()),
    ] {
        println!("{event:?}");
        gateway.handle(Instant::now(), event);
        while let Some(action) = gateway.poll_action() {
            println!("    {action:?}");
        }
    }
    Ok(())
}
