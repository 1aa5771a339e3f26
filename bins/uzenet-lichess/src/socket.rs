//! The socket between UzeNet and the gateway. It is all that this program needs Unix for.

use std::{
    fs, io,
    os::unix::fs::{FileTypeExt, PermissionsExt},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use service::Misconfigured;
use tokio::net::UnixListener;
pub(crate) use tokio::net::{
    UnixStream as Stream,
    unix::{ReadHalf, WriteHalf},
};

/// Whoever can connect can log in as any user, so only the owner and the group may connect.
const SOCKET_MODE: u32 = 0o660;

/// Dropping this removes the socket's file.
pub(crate) struct Socket {
    listener: UnixListener,
    path: PathBuf,
}

impl Socket {
    pub(crate) async fn bind(path: &Path) -> Result<Socket> {
        remove_stale_socket(path).await?;
        match listen(path) {
            Ok(listener) => Ok(Socket { listener, path: path.into() }),
            Err(cause) => bail!(Misconfigured(format!(
                "cannot listen on {}: {cause}; choose another with --socket",
                path.display()
            ))),
        }
    }

    /// Cancelling the wait loses no connection.
    pub(crate) async fn accept(&self) -> Stream {
        let (stream, _address) = service::accept(|| self.listener.accept()).await;
        stream
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        // If the file stays, the next start replaces it.
        let _ = fs::remove_file(&self.path);
    }
}

/// Removes a socket on which nobody listens. Anything else at `path` is an error.
async fn remove_stale_socket(path: &Path) -> Result<()> {
    let name = path.display();
    let Ok(file) = fs::symlink_metadata(path) else { return Ok(()) };
    if !file.file_type().is_socket() {
        bail!(Misconfigured(format!("{name} exists and is not a socket")));
    }
    match Stream::connect(path).await {
        Err(cause) if cause.kind() == io::ErrorKind::ConnectionRefused => {
            fs::remove_file(path).with_context(|| format!("cannot remove the stale socket {name}"))
        }
        _ => bail!("{name} is in use; is another gateway running?"),
    }
}

fn listen(path: &Path) -> io::Result<UnixListener> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let listener = UnixListener::bind(path)?;
    fs::set_permissions(path, fs::Permissions::from_mode(SOCKET_MODE))?;
    Ok(listener)
}
