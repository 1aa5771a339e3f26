//! Copying a package from the web or from a file, and hashing it on the way.

use std::{
    error::Error,
    fs::File,
    io::{Read, Write},
    iter,
    net::IpAddr,
    path::Path,
    time::Duration,
};

use reqwest::{Client, Response, Url, header::LOCATION, redirect::Policy};
use sha2::Digest;

use super::{InstallError, Sha256, Source, source::Location};

/// Stockfish 19 has 82 MB.
pub(super) const MAX_PACKAGE_BYTES: u64 = 512 << 20;
/// GitHub uses one or two redirects.
const MAX_REDIRECTS: usize = 10;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// There is no limit on the whole download, so that a slow connection works too.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(60);

/// How far a download has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes so far.
    pub received: u64,
    /// All of them, if that is known.
    pub total: Option<u64>,
}

struct HashingWriter<'a, F> {
    path: &'a Path,
    file: File,
    hasher: sha2::Sha256,
    progress: Progress,
    report: F,
}

/// Writes the package to `path`, and returns its hash.
pub(super) async fn fetch(
    source: &Source,
    path: &Path,
    report: impl FnMut(Progress),
) -> Result<Sha256, InstallError> {
    let file = File::create(path).map_err(InstallError::writing(path))?;
    let progress = Progress { received: 0, total: None };
    let mut writer = HashingWriter { path, file, hasher: sha2::Sha256::new(), progress, report };
    match &source.0 {
        Location::Web(url) => writer.download(url).await?,
        Location::File(original) => writer.read_file(original).await?,
    }
    Ok(Sha256(writer.hasher.finalize().into()))
}

impl<F: FnMut(Progress)> HashingWriter<'_, F> {
    async fn download(&mut self, url: &Url) -> Result<(), InstallError> {
        let mut response = get(url).await.map_err(InstallError::Unavailable)?;
        self.progress.total = response.content_length();
        loop {
            match response.chunk().await {
                Ok(Some(chunk)) => self.write(&chunk)?,
                Ok(None) => return Ok(()),
                Err(cause) => {
                    let (received, cause) = (self.progress.received, innermost(cause));
                    return Err(InstallError::Cut { received, cause });
                }
            }
        }
    }

    async fn read_file(&mut self, path: &Path) -> Result<(), InstallError> {
        let unreadable = |cause: std::io::Error| InstallError::Unavailable(cause.to_string());
        if !path.exists() || path.is_dir() {
            let cause = if path.is_dir() {
                "that is a folder, not a file"
            } else {
                "there is no such file, and an address would start with http:// or https://"
            };
            return Err(InstallError::Unavailable(cause.into()));
        }
        let mut file = File::open(path).map_err(unreadable)?;
        self.progress.total = file.metadata().ok().map(|file| file.len()).filter(|&len| len > 0);
        let mut buffer = vec![0; 1 << 20];
        loop {
            match file.read(&mut buffer).map_err(unreadable)? {
                0 => return Ok(()),
                len => self.write(&buffer[..len])?,
            }
            // This lets a signal be noticed.
            tokio::task::yield_now().await;
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), InstallError> {
        self.progress.received += bytes.len() as u64;
        if self.progress.received.max(self.progress.total.unwrap_or(0)) > MAX_PACKAGE_BYTES {
            return Err(InstallError::TooLarge);
        }
        self.file.write_all(bytes).map_err(InstallError::writing(self.path))?;
        self.hasher.update(bytes);
        (self.report)(self.progress);
        Ok(())
    }
}

/// Follows redirects to any host, since the hash is what is trusted. Each step gets a client of
/// its own, because TLS and the proxy depend on the address.
async fn get(url: &Url) -> Result<Response, String> {
    let mut url = url.clone();
    for _ in 0..=MAX_REDIRECTS {
        let host = url.host_str().unwrap_or_default().to_owned();
        tracing::debug!("asking {}", Source(Location::Web(url.clone())));
        let response = client(&url)?.get(url.clone()).send().await;
        let response =
            response.map_err(|cause| format!("no reply from {host}: {}", innermost(cause)))?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
        match location.and_then(|location| url.join(location).ok()) {
            Some(next) if status.is_redirection() => url = next,
            _ => return Err(format!("{host} answered HTTP {status}")),
        }
    }
    Err(format!("more than {MAX_REDIRECTS} redirects"))
}

fn client(url: &Url) -> Result<Client, String> {
    let builder = || {
        let builder = Client::builder()
            .connect_timeout(CONNECT_TIMEOUT)
            .read_timeout(SILENCE_TIMEOUT)
            .user_agent("Rookery")
            .redirect(Policy::none());
        if is_loopback(url) { builder.no_proxy() } else { builder }
    };
    match builder().build() {
        // Plain HTTP also works on a machine without CA certificates.
        Err(_) if url.scheme() == "http" => builder().tls_certs_only([]).build(),
        built => built,
    }
    .map_err(|cause| {
        format!("cannot set up HTTPS; are CA certificates installed? {}", innermost(cause))
    })
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

/// The innermost cause is the most useful one. It has no URL, where a secret may be.
fn innermost(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes = iter::successors(Some(&error as &dyn Error), |&cause| cause.source());
    causes.last().map(ToString::to_string).unwrap_or_default()
}
