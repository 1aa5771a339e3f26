//! The `configure` dialog.

use std::{
    io::{self, BufRead, Read, Write},
    ops::ControlFlow,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use fishnet_proto::wire::{Client, Key, KeyCheck, KeyVerdict, Protocol, RequestError};
use service::{Misconfigured, Signals, Status, read_small_file};
use uci_engine::machine::Cores;

use crate::{
    cli::Options,
    config::{Settings, ini},
    engines::choice,
    http::Server,
};

const MAX_ANSWER_BYTES: u64 = 4096;

/// Asks three questions and saves the answers. The rest of an existing file is kept.
pub(crate) async fn dialog(options: &Options) -> Result<()> {
    if options.no_conf {
        bail!(Misconfigured("configure writes a file, which --no-conf forbids".into()));
    }
    let path = options.conf_path();
    let (settings, mut text) = if path.exists() {
        (Settings::load(options, &[])?, read_small_file(path)?)
    } else {
        (Settings::default().with_flags(options)?, String::new())
    };
    let mut set = |name, value: &str| text = ini::with_entry(&text, name, value);

    print(&format!("Setting up a worker for {}. Enter keeps the default.\n", settings.endpoint))?;
    if options.endpoint.is_some() {
        set("Endpoint", &settings.endpoint.to_string());
    }
    if let Some(key) = ask_for_key(&settings).await? {
        set("Key", key.reveal());
    }
    set("Cores", &ask_for_cores(settings.engines.cores)?);
    let has_backlog = settings.system_backlog > Duration::ZERO;
    let question = "Stay idle unless the server has a backlog? Fewer jobs, less heat";
    let wants_backlog = ask_yes_or_no(question, has_backlog)?;
    if wants_backlog != has_backlog {
        set("UserBacklog", if wants_backlog { "short" } else { "0" });
        set("SystemBacklog", if wants_backlog { "long" } else { "0" });
    }

    service::keep_private(path);
    service::replace_file(path, text.as_bytes())
        .with_context(|| format!("cannot write {}", path.display()))?;
    print(&format!("Saved in {}.\n", path.display()))?;
    Ok(())
}

/// The settings are saved by now, so a missing engine is only a warning.
pub(crate) async fn offer_engine(settings: &Settings) -> Result<Status> {
    let offer = choice::offer_for_server(settings);
    let choosing = choice::main_program(&settings.engines, &offer);
    if let Some(Err(cause)) = Signals::listen()?.unless_stopped(choosing).await {
        tracing::warn!("{cause}");
    }
    Ok(Status::Success)
}

async fn ask_for_key(settings: &Settings) -> Result<Option<Key>> {
    let server = Server::new(&settings.endpoint)?;
    let is_required = settings.endpoint.is_lichess();
    let hint = match settings.client.key {
        Some(_) => "default: keep the present one",
        None if is_required => "from https://lichess.org/get-fishnet",
        None => "default: none",
    };
    let mut unlisted = None;
    loop {
        let mut client = settings.client.clone();
        match ask(&format!("Fishnet key ({hint})"))?.as_str() {
            "" if client.key.is_some() => {}
            "" if !is_required => return Ok(None),
            answer => match answer.parse() {
                Ok(key) => client.key = Some(key),
                Err(cause) => {
                    print(&format!("That is not a key: {cause}.\n"))?;
                    continue;
                }
            },
        }
        match check_key(&server, &client).await {
            KeyVerdict::Refused(reason) => {
                print(&format!("The server refuses this key: {reason}\n"))?
            }
            // A development server accepts keys that it does not list, so the user may insist.
            KeyVerdict::Unlisted if is_required || unlisted != client.key => {
                let advice = if is_required { "" } else { " Enter it again to keep it anyway." };
                print(&format!("The server does not know this key.{advice}\n"))?;
                unlisted = client.key;
            }
            KeyVerdict::Unknown(cause) => {
                print(&format!("Keeping the key, which could not be checked: {cause}\n"))?;
                return Ok(client.key);
            }
            _ => return Ok(client.key),
        }
    }
}

async fn check_key(server: &Server, client: &Client) -> KeyVerdict {
    if client.protocol == Protocol::Y2016 {
        return KeyVerdict::Unsupported;
    }
    let mut question = KeyCheck::default();
    loop {
        let reply = match server.ask(client, question.request()).await {
            Ok(reply) => reply,
            Err(cause) => return KeyVerdict::Unknown(RequestError::unavailable(cause)),
        };
        match question.answer(client, &reply) {
            ControlFlow::Continue(next) => question = next,
            ControlFlow::Break(verdict) => return verdict,
        }
    }
}

fn ask_for_cores(present: Cores) -> Result<String> {
    let available = Cores::available();
    let default = match present {
        Cores::Auto => "auto".into(),
        Cores::All => "all".into(),
        Cores::Count(count) => count.to_string(),
    };
    loop {
        let answer = ask(&format!(
            "Cores: 1 to {available}, all, or auto for all but one (default: {default})"
        ))?;
        match answer.parse::<Cores>() {
            _ if answer.is_empty() => return Ok(default),
            Ok(Cores::Count(count)) if count > available => {
                print(&format!("There are only {available}.\n"))?
            }
            Ok(_) => return Ok(answer),
            Err(cause) => print(&format!("Sorry, {cause}.\n"))?,
        }
    }
}

fn ask_yes_or_no(question: &str, default: bool) -> Result<bool> {
    loop {
        let prompt = format!("{question} (default: {})", if default { "yes" } else { "no" });
        match ask(&prompt)?.to_lowercase().as_str() {
            "" => return Ok(default),
            "y" | "yes" => return Ok(true),
            "n" | "no" => return Ok(false),
            _ => print("Please answer yes or no.\n")?,
        }
    }
}

fn ask(question: &str) -> Result<String> {
    print(&format!("{question}: "))?;
    let mut answer = Vec::new();
    if io::stdin().lock().take(MAX_ANSWER_BYTES).read_until(b'\n', &mut answer)? == 0 {
        print("\n")?;
        bail!(Misconfigured("the input ended before the last question; nothing was saved".into()));
    }
    Ok(saved_text::decode(&answer).trim().to_owned())
}

fn print(text: &str) -> io::Result<()> {
    io::stderr().write_all(text.as_bytes())
}
