//! The sentences that the text console shows for the gateway's messages.

use lch_wire::{GameResult, GatewayError, GatewayMessage, Offers, Reason, Side};

pub(super) const HELP: &str =
    "Type a move, say TEXT, draw, takeback, no, claim, resign, abort, new or quit.";

/// Returns `None` for a message that needs no note, such as a move. Errors have [`for_error`].
pub(super) fn for_message(message: GatewayMessage) -> Option<String> {
    Some(match message {
        GatewayMessage::GameStart { side, id, .. } => {
            let side = if side == Some(Side::Black) { "Black" } else { "White" };
            format!("Game {}: you are {side}.", id.escape_ascii())
        }
        GatewayMessage::GameEnd { result, reason } => {
            format!("{}{}. Type `new` for another game.", result_text(result), reason_text(reason))
        }
        GatewayMessage::Chat { text, .. } => {
            String::from_utf8_lossy(&text).replace(char::is_control, " ")
        }
        GatewayMessage::DrawOffers(Offers { opponent: true, .. }) => {
            "Your opponent offers a draw: `draw` or `no`.".into()
        }
        GatewayMessage::DrawOffers(Offers { own: true, .. }) => "You have offered a draw.".into(),
        GatewayMessage::DrawOffers(_) => "The draw offer is no longer open.".into(),
        GatewayMessage::TakebackOffers(Offers { opponent: true, .. }) => {
            "Your opponent asks for a takeback: `takeback` or `no`.".into()
        }
        GatewayMessage::TakebackOffers(Offers { own: true, .. }) => {
            "You have asked for a takeback.".into()
        }
        GatewayMessage::TakebackOffers(_) => "The takeback request is no longer open.".into(),
        GatewayMessage::TakenBack { .. } => "Taken back.".into(),
        GatewayMessage::OpponentGone(Some(seconds)) => {
            format!(
                "Your opponent has left. In {seconds} s you can `claim` the win, on their turn."
            )
        }
        GatewayMessage::OpponentGone(None) => "Your opponent is back.".into(),
        _ => return None,
    })
}

fn result_text(result: GameResult) -> &'static str {
    match result {
        GameResult::Win => "You win",
        GameResult::Loss => "You lose",
        GameResult::Draw => "Draw",
        GameResult::Aborted => "Aborted",
        GameResult::Unknown => "Game over",
    }
}

fn reason_text(reason: Reason) -> &'static str {
    match reason {
        Reason::Checkmate => " by checkmate",
        Reason::Resign => " by resignation",
        Reason::Timeout => " on time",
        Reason::Stalemate => " by stalemate",
        Reason::AgreedDraw => " by agreement",
        Reason::Repetition => " by repetition",
        Reason::FiftyMoves => " by the fifty-move rule",
        Reason::Material => " by insufficient material",
        Reason::Left => ", as a player left",
        _ => "",
    }
}

/// For an order that must wait. The gateway keeps the user's turn only for a short time.
pub(super) fn for_postponed_order(wait_seconds: u8) -> String {
    format!("No game can start yet; type `new` in {wait_seconds} s.")
}

pub(super) fn for_error(error: GatewayError) -> String {
    match error {
        GatewayError::NoToken => "The gateway has no Lichess token for you.".into(),
        GatewayError::TokenRefused => {
            "Lichess refuses your token; it needs the scope board:play.".into()
        }
        GatewayError::RateLimited { wait_seconds } => {
            format!("Too many requests; try again in {wait_seconds} s.")
        }
        GatewayError::RequestRefused => "Lichess refuses that.".into(),
        GatewayError::LichessUnavailable => "Lichess cannot be reached.".into(),
        GatewayError::AlreadyInGame => {
            "You have asked for a game already; `abort` takes that back.".into()
        }
        GatewayError::NoGame => "No game is running.".into(),
        GatewayError::BadMove => "That move was refused.".into(),
        GatewayError::RemoteClosed => "The connection to Lichess has been cut.".into(),
        GatewayError::TooFast { min_minutes } => {
            format!("Too fast: minutes + 2/3 of the increment must come to {min_minutes} or more.")
        }
        GatewayError::OutOfRange => "Lichess offers no such time control.".into(),
        GatewayError::OfferIgnored => "Lichess does not allow that offer now.".into(),
        GatewayError::OfferTooEarly { wait_plies: 1 } => {
            "You can offer that after the next move.".into()
        }
        GatewayError::OfferTooEarly { wait_plies } => {
            format!("You can offer that after {wait_plies} more moves, counting both sides'.")
        }
        GatewayError::NoDrawWithComputer => "The computer takes no draw offers.".into(),
        GatewayError::OfferAlreadyOpen => "Your offer is still open.".into(),
        GatewayError::NoOpenOffer => "There is no offer to answer.".into(),
        GatewayError::MoveBeforeClaim => "Make your move first, and then `claim`.".into(),
        _ => "The gateway did not understand that.".into(),
    }
}
