//! Prints the first request for a source such as `lichess:NAME` or `chess.com:NAME`.

use std::{env, error::Error};

use game_sites::{Download, Filter, Source};

fn main() -> Result<(), Box<dyn Error>> {
    let text = env::args().nth(1).unwrap_or("lichess:Someone".into());
    let source = Source::parse(&text, "https://lichess.org").ok_or("that names no site")??;
    let site = source.site();
    let request = Download::new(source, Filter::default()).next_request().ok_or("no request")?;
    println!("GET {} at {site}, accepting {}", request.path, request.accept);
    Ok(())
}
