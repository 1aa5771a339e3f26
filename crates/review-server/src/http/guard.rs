//! Who gets in, and how much one link may ask for.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use gm_proto::facts::Key;
use gm_store::records::{Role, Secret};
use hyper::{
    HeaderMap, StatusCode, Uri,
    header::{HOST, ORIGIN},
    http::uri::Authority,
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{App, Audience, Problem, app::lock, problem::Result};

/// For each link at once, as is the next.
const MAX_REQUESTS: usize = 64;
/// Sockets, verdicts and saved files together.
const MAX_LONG_WORK: usize = 8;
/// A board with a key held down and the engine on sends about 500.
const PUPIL_REQUESTS_PER_PERIOD: u32 = 1500;
const PERIOD: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Visitor {
    /// The one person, who also decides on this machine's engine.
    Owner,
    Coach,
    Pupil(Key),
}

impl Visitor {
    pub(super) fn may_manage(self) -> bool {
        !matches!(self, Visitor::Pupil(_))
    }
}

/// It has an entry only for those who have had a valid link.
#[derive(Debug, Default)]
pub(crate) struct Visitors(Mutex<HashMap<Visitor, Usage>>);

#[derive(Debug)]
struct Usage {
    requests: Arc<Semaphore>,
    long_work: Arc<Semaphore>,
    period_start: Instant,
    in_period: u32,
}

impl Visitors {
    pub(super) fn begin_request(&self, visitor: Visitor) -> Result<OwnedSemaphorePermit> {
        self.take(visitor, |usage| {
            if usage.period_start.elapsed() > PERIOD {
                (usage.period_start, usage.in_period) = (Instant::now(), 0);
            }
            usage.in_period = usage.in_period.saturating_add(1);
            (visitor.may_manage() || usage.in_period <= PUPIL_REQUESTS_PER_PERIOD)
                .then(|| usage.requests.clone())
        })
    }

    pub(super) fn begin_long_work(&self, visitor: Visitor) -> Result<OwnedSemaphorePermit> {
        self.take(visitor, |usage| Some(usage.long_work.clone()))
    }

    fn take(
        &self,
        visitor: Visitor,
        choose: impl FnOnce(&mut Usage) -> Option<Arc<Semaphore>>,
    ) -> Result<OwnedSemaphorePermit> {
        let new = || Usage {
            requests: Semaphore::new(MAX_REQUESTS).into(),
            long_work: Semaphore::new(MAX_LONG_WORK).into(),
            period_start: Instant::now(),
            in_period: 0,
        };
        let permit = choose(lock(&self.0).entry(visitor).or_insert_with(new))
            .and_then(|room| room.try_acquire_owned().ok());
        permit.ok_or_else(|| {
            Problem::new(
                StatusCode::TOO_MANY_REQUESTS,
                "This link asks for too much at once. Close some of its pages.",
            )
        })
    }
}

impl App {
    /// An unknown link and a revoked one get the same answer.
    pub(super) async fn admit(&self, text: &str) -> Result<(Secret, Visitor)> {
        let refusal = || {
            Problem::missing(match self.config.audience {
                Audience::OnePerson(_) => {
                    "This address is not valid. Start the app again, and it opens its page."
                }
                Audience::Club(_) => {
                    "This link is not valid, or no longer. Ask your coach for a new one."
                }
            })
        };
        let secret = Secret::parse(text).ok_or_else(refusal)?;
        let visitor = match &self.config.audience {
            Audience::OnePerson(own) => (*own == secret).then_some(Visitor::Owner),
            Audience::Club(_) => self.records().role(&secret).await?.map(|role| match role {
                Role::Coach => Visitor::Coach,
                Role::Pupil(name) => Visitor::Pupil(name),
            }),
        };
        Ok((secret, visitor.ok_or_else(refusal)?))
    }
}

/// A page elsewhere can make its own name lead to this machine, but it cannot have an IP address or
/// `localhost` as its name.
pub(super) fn check_host_and_origin(audience: &Audience, headers: &HeaderMap) -> Result<()> {
    let public = match audience {
        Audience::Club(Some(address)) => address.to_string().parse::<Uri>().ok(),
        _ => None,
    };
    let is_known = |host: &Authority| {
        let (name, is_club) = (host.host(), matches!(audience, Audience::Club(_)));
        service::is_loopback_host(name)
            || is_club && name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || public
                .as_ref()
                .and_then(Uri::host)
                .is_some_and(|public| public.eq_ignore_ascii_case(name))
    };
    let host = headers.get(HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let Some(host) = host.filter(|host| !host.as_str().contains('@') && is_known(host)) else {
        let words = "The server does not know itself by this name. A club's server is told its name with --web-url.";
        return Err(Problem::new(StatusCode::FORBIDDEN, words));
    };
    let is_own = |origin: Uri| {
        let is_public = public.as_ref().is_some_and(|public| {
            (public.scheme(), public.authority()) == (origin.scheme(), origin.authority())
        });
        is_public || origin.scheme().is_some() && origin.authority() == Some(&host)
    };
    // A script sends no origin, and has the secret anyway.
    if headers
        .get_all(ORIGIN)
        .iter()
        .all(|origin| Uri::try_from(origin.as_bytes()).is_ok_and(is_own))
    {
        Ok(())
    } else {
        Err(Problem::new(StatusCode::FORBIDDEN, "Other pages may not use this address."))
    }
}
