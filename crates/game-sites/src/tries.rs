//! How often one request is sent again, and after how long.

use std::time::Duration;

use backoff::{Backoff, Policy};

use crate::{Error, Site};

/// Lichess asks for at least this pause after a 429.
const USUAL_PAUSE: Duration = Duration::from_secs(60);
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(15 * 60);
const MAX_RATE_LIMITS: u8 = 3;
/// The pauses come to 31 s. Lichess answers 503 for 20 s after each restart.
const MAX_FAULTS: u8 = 5;
/// The pauses come to 7 s. Without one month the download can go on.
const MAX_FAULTS_OF_A_MONTH: u8 = 3;
const MAX_REDIRECTS: u8 = 5;

/// What has happened to the current request.
#[derive(Debug)]
pub(crate) struct Tries {
    rate_limits: u8,
    faults: u8,
    backoff: Backoff,
    redirects: u8,
    /// Where it has been redirected to.
    pub(crate) path: Option<String>,
}

impl Default for Tries {
    fn default() -> Tries {
        let backoff = Backoff::new(Policy::Double, SHORTEST_PAUSE, USUAL_PAUSE);
        Tries { rate_limits: 0, faults: 0, backoff, redirects: 0, path: None }
    }
}

impl Tries {
    pub(crate) fn pause_after_429(
        &mut self,
        site: Site,
        retry_after: Option<&str>,
    ) -> Result<Duration, Error> {
        self.rate_limits = self.rate_limits.saturating_add(1);
        let shortest = if site == Site::Lichess { USUAL_PAUSE } else { SHORTEST_PAUSE };
        let pause = asked_pause(retry_after).unwrap_or(USUAL_PAUSE).max(shortest);
        let is_bearable = self.rate_limits <= MAX_RATE_LIMITS && pause <= LONGEST_PAUSE;
        if is_bearable { Ok(pause) } else { Err(Error::RateLimited(site)) }
    }

    /// `None` if it has failed too often, or the site asks for too long a pause.
    pub(crate) fn pause_after_fault(
        &mut self,
        is_month: bool,
        retry_after: Option<&str>,
    ) -> Option<Duration> {
        self.faults = self.faults.saturating_add(1);
        let most = if is_month { MAX_FAULTS_OF_A_MONTH } else { MAX_FAULTS };
        let pause = self.backoff.next_wait().max(asked_pause(retry_after).unwrap_or_default());
        (self.faults <= most && pause <= LONGEST_PAUSE).then_some(pause)
    }

    /// Returns whether the redirect is followed.
    pub(crate) fn redirect(&mut self, path: String) -> bool {
        self.redirects = self.redirects.saturating_add(1);
        self.path = Some(path);
        self.redirects <= MAX_REDIRECTS
    }
}

fn asked_pause(retry_after: Option<&str>) -> Option<Duration> {
    retry_after?.trim().parse().ok().map(Duration::from_secs)
}
