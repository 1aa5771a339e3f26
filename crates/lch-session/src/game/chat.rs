//! Passes a game's chat on to its console.

use lch_wire::GatewayMessage;
use lichess_proto::ApiError;

use super::{Game, GameContext, GameOrigin};
use crate::{
    CallId,
    chat::{ChatLine, OWN_NAME},
    context::Reply,
};

impl Game {
    pub(super) fn handle_chat_line(&mut self, context: &mut GameContext<'_>, line: ChatLine) {
        let lines = self.incoming_chat.handle_stream_line(context.requester.now(), line);
        self.send_chat_lines(context, lines);
    }

    /// The computer does not chat, so its games need no request.
    pub(super) fn fetch_missed_chat(&mut self, context: &mut GameContext<'_>) {
        if self.started.as_ref().is_some_and(|started| !started.is_against_computer) {
            self.incoming_chat.fetch_missed_lines(&mut context.requester, &self.id);
        }
    }

    /// Call this for a reply that comes after the game's end. It may bring missed chat.
    pub(crate) fn handle_late_reply(
        &mut self,
        context: &mut GameContext<'_>,
        call: CallId,
        reply: Reply,
    ) {
        if let Reply::Ended(outcome) = reply
            && self.incoming_chat.awaits(call)
        {
            self.handle_chat_history(context, outcome);
        }
    }

    /// Call this when the console must get nothing more from this game.
    pub(crate) fn ignore_late_replies(&mut self) {
        self.incoming_chat.cancel_fetch();
    }

    pub(super) fn handle_chat_history(
        &mut self,
        context: &mut GameContext<'_>,
        outcome: Result<Vec<u8>, ApiError>,
    ) {
        let may_predate_login =
            self.origin == GameOrigin::Resumed && !self.incoming_chat.has_fetched();
        let mut lines = self.incoming_chat.handle_reply(&mut context.requester, outcome);
        if may_predate_login {
            // This connection has had no echo of what the player wrote on an earlier one.
            for line in &mut lines {
                if self.is_own_line(line) && !self.chat.contains(OWN_NAME, &line.text) {
                    line.user = OWN_NAME.into();
                }
            }
        }
        self.send_chat_lines(context, lines);
    }

    /// Leaves out the account's own lines, because the console got an echo when it sent them.
    pub(super) fn send_chat_lines(&mut self, context: &mut GameContext<'_>, lines: Vec<ChatLine>) {
        for line in lines {
            if !self.is_own_line(&line) {
                let text = self.chat.add(&line.user, &line.text);
                context.send(GatewayMessage::Chat { is_own_echo: false, text });
            }
        }
    }

    fn is_own_line(&self, line: &ChatLine) -> bool {
        let account = self.started.as_ref().and_then(|started| started.account_name.as_deref());
        account.is_some_and(|account| line.is_from(account))
    }
}
