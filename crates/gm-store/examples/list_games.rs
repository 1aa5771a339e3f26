//! Prints the first page of a database's games, as the gm protocol sends it.

use std::{env, error::Error, path::PathBuf};

use gm_proto::{Listing, Request, frame};
use gm_store::{Database, Store};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let place = PathBuf::from(env::args_os().nth(1).ok_or("usage: list_games PATH|URL")?);
    let (store, driver) = Store::open(&Database::locate(&place)?).await?;
    let listing = async move { store.answer(Request::ListGames(Listing::default())).await };
    let (reply, ()) = tokio::join!(listing, driver.run(|_| {}));
    let reply = reply?;
    println!("{}", String::from_utf8_lossy(frame::decode(reply.frame())?.unwrap_or_default()));
    Ok(())
}
