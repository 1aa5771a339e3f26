//! Opening a page in the user's browser.

use std::time::Duration;

use service::client::{Remote, Reuse, exchange};

/// A provider that systemd starts on demand may first have to start its engine.
const PAGE_TIMEOUT: Duration = Duration::from_secs(30);
const MAX_PAGE_BYTES: usize = 1 << 20;
const END_OF_TITLE: &str = "uci-provider</title>";

/// A failure is only a warning, since the user can still type the address.
pub(crate) fn open(page: &str) {
    match open::that_detached(page) {
        Ok(()) => tracing::info!("if no browser opens, go to {page}"),
        Err(cause) => tracing::warn!("cannot start a browser, so go to {page} yourself: {cause}"),
    }
}

/// Whether what listens at this address is a provider.
pub(crate) async fn is_provider(address: &str) -> bool {
    let Ok(endpoint) = format!("http://{address}").parse() else { return false };
    let Ok(remote) = Remote::new(&endpoint, Reuse::Nothing) else { return false };
    let reply = exchange(remote.request("GET", "/", None).timeout(PAGE_TIMEOUT), MAX_PAGE_BYTES);
    reply.await.is_ok_and(|(_, page)| String::from_utf8_lossy(&page).contains(END_OF_TITLE))
}
