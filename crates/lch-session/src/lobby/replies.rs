//! Acting on the replies to a wish's requests.

use super::{
    Lobby, News,
    wish::{Stage, Wish, cancel, open_challenge, seek},
};
use crate::context::{Line, Quota};
use lch_wire::{ErrorCode, GatewayMessage};
use lichess_proto::{
    ApiError,
    board::{self, Created, GameInfo, Playing},
};
use std::time::Duration;

/// How long after Lichess has closed a seek its match may still show as an event.
const MATCH_DELAY: Duration = Duration::from_secs(3);
/// A seek that lasted this long has just expired, and is made again.
const EXPIRY: Duration = Duration::from_secs(60);

impl Lobby {
    /// The stage that follows a reply.
    pub(super) fn step(
        &mut self,
        line: &mut Line<'_>,
        index: usize,
        outcome: Result<Vec<u8>, ApiError>,
    ) -> Result<Stage, GatewayMessage> {
        let Wish { console, order, seat, ref stage } = self.wishes[index];
        let (stage, is_wanted) = (stage.clone(), console.is_some());
        let complaint = outcome.as_ref().err().map(|cause| line.complaint(Quota::NewGames, cause));
        let nonsense = line.complaint(Quota::NewGames, &ApiError::Trouble(String::new()));
        let body = outcome.as_deref().unwrap_or_default();
        let created = || {
            serde_json::from_slice::<Created>(body)
                .map(|made| made.id)
                .map_err(|_| complaint.unwrap_or(nonsense))
        };
        Ok(match (stage, &outcome) {
            (Stage::Listing(_), Ok(_) | Err(ApiError::Rejected(_))) => {
                self.known.extend(running(body).into_iter().map(|game| game.id));
                seek(line, order)
            }
            (Stage::Seeking { since, .. }, Ok(_) | Err(ApiError::Trouble(_))) => Stage::Settling {
                until: line.wake_in(MATCH_DELAY),
                has_expired: since + EXPIRY <= line.now(),
            },
            (Stage::Checking { has_expired, .. }, _) => {
                running(body).into_iter().for_each(|game| self.notice_game(line, game));
                match self.wishes[index].console {
                    None => Stage::Done,
                    Some(_) if has_expired => seek(line, order),
                    Some(_) => {
                        return Err(
                            complaint.unwrap_or(GatewayMessage::error(ErrorCode::RemoteClosed))
                        );
                    }
                }
            }
            (Stage::ChallengingComputer(_), _) => self.start(line, index, created()?, None, false),
            // With a token, and only then, an open challenge needs a scope of its own.
            (Stage::Opening { has_token: true, .. }, Err(ApiError::Token(_))) if is_wanted => {
                Stage::Opening {
                    call: line.call_without_token(Quota::NewGames, open_challenge(order)),
                    has_token: false,
                }
            }
            (Stage::Opening { .. }, _) if !is_wanted => cancel(line, &created()?),
            (Stage::Opening { .. }, _) => {
                let challenge = created()?;
                Stage::Seating(
                    line.call(Quota::Account, board::take_seat(&challenge, seat)),
                    challenge,
                )
            }
            (Stage::Seating(_, challenge), Ok(_)) if is_wanted => {
                self.news.extend(
                    console.map(|console| (console, News::Invited(challenge.clone(), seat))),
                );
                Stage::Inviting(challenge)
            }
            (Stage::Seating(_, challenge), _) => {
                cancel(line, &challenge);
                return Err(complaint.unwrap_or(nonsense));
            }
            _ => return Err(complaint.unwrap_or(nonsense)),
        })
    }
}

fn running(body: &[u8]) -> Vec<GameInfo> {
    serde_json::from_slice::<Playing>(body).unwrap_or_default().games
}
