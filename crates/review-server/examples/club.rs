//! Serves the games of a SQLite file to a coach: `cargo run --example club -- gm.sqlite`.

use std::{error::Error, future::pending, path::PathBuf};

use clap::Parser;
use gm_store::{Database, Store, records::Role};
use review_server::{App, Audience, Config};
use service::sites::SiteFlags;
use tokio::net::TcpListener;

#[derive(Parser)]
struct Flags {
    database: PathBuf,
    #[command(flatten)]
    sites: SiteFlags,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let flags = Flags::parse();
    let (store, driver) = Store::open(&Database::locate(&flags.database)?).await?;
    let serve = async move {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let secret = store.records().add_link(Role::Coach).await?;
        println!("http://{}/{}/", listener.local_addr()?, secret.reveal());
        let app = App::new(store, Config::new(Audience::Club(None), flags.sites));
        app.serve(listener, pending()).await;
        Ok(())
    };
    tokio::join!(serve, driver.run(|_| {})).0
}
