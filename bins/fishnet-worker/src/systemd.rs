//! The `systemd` and `systemd-user` commands.

use std::{env, ffi::OsString};

use anyhow::{Context, Result, bail};
use service::{Misconfigured, Status};

use crate::{config::Settings, run};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    System,
    User,
}

/// A unit that repeats this command line, with `run` as the command, in this folder.
pub(crate) fn unit(scope: Scope, settings: &Settings) -> Result<String> {
    if !cfg!(target_os = "linux") {
        bail!(Misconfigured(
            "systemd is for Linux; on Windows, the Task Scheduler can start `fishnet-worker run`"
                .into()
        ));
    }
    run::check_key(settings)?;
    let words = command_line(scope)?;
    warn_of_secrets_and_variables(&words, settings);
    let (target, advice) = match scope {
        Scope::System => (
            "multi-user.target",
            "/etc/systemd/system/fishnet.service, then: systemctl enable --now fishnet",
        ),
        Scope::User => (
            "default.target",
            "~/.config/systemd/user/fishnet.service, then: systemctl --user enable --now fishnet",
        ),
    };
    // A user's own service manager cannot always build a sandbox.
    let sandbox =
        if scope == Scope::System { "ProtectSystem=full\nPrivateDevices=yes\n" } else { "" };
    Ok(format!(
        "# Save as {advice}
[Unit]
Description=fishnet worker
Wants=network-online.target
After=network-online.target

[Service]
ExecStart={command_line}
WorkingDirectory={folder}
{user}{data_home}KillMode=mixed
Restart=on-failure
RestartSec=10
# A wrong setting, or a key or version that the server refuses.
RestartPreventExitStatus={usage} {rejected}
NoNewPrivileges=yes
{sandbox}
[Install]
WantedBy={target}
",
        command_line = words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "),
        folder = unit_text(env::current_dir()?.into())?.replace('%', "%%"),
        user = user_line(scope)?,
        data_home = data_home_line()?,
        usage = Status::Usage as u8,
        rejected = Status::Rejected as u8,
    ))
}

fn command_line(scope: Scope) -> Result<Vec<String>> {
    let program = env::current_exe().context("cannot find this program's own path")?;
    let mut words = vec![unit_text(program.into())?];
    for argument in env::args_os().skip(1) {
        words.push(unit_text(argument)?);
    }
    let command = if scope == Scope::System { "systemd" } else { "systemd-user" };
    if let Some(word) = words.iter_mut().rfind(|word| *word == command) {
        *word = "run".into();
    }
    Ok(words)
}

fn warn_of_secrets_and_variables(words: &[String], settings: &Settings) {
    if let Some(key) = &settings.client.key
        && words[1..].iter().any(|word| word.ends_with(key.reveal()))
    {
        tracing::warn!("the key is in the unit, which every user can read; prefer --key-file");
    }
    let has_variables =
        env::vars_os().any(|(name, _)| name.to_string_lossy().starts_with("FISHNET_"));
    if has_variables || words.iter().any(|word| word == "--no-conf") {
        tracing::warn!("the unit repeats the flags only, not the variables");
    }
}

/// Under sudo, the worker should still run as the user who asked.
fn user_line(scope: Scope) -> Result<String> {
    let user = ["SUDO_USER", "USER", "LOGNAME"].into_iter().find_map(env::var_os);
    match user {
        Some(name) if scope == Scope::System => Ok(format!("User={}\n", unit_text(name)?)),
        _ => Ok(String::new()),
    }
}

/// The service must find the engines that this user has installed.
fn data_home_line() -> Result<String> {
    let Some(folder) = env::var_os("XDG_DATA_HOME").filter(|folder| !folder.is_empty()) else {
        return Ok(String::new());
    };
    // In `Environment=`, a dollar sign is not special.
    let assignment = quoted(&format!("XDG_DATA_HOME={}", unit_text(folder)?)).replace("$$", "$");
    Ok(format!("Environment={assignment}\n"))
}

fn unit_text(text: OsString) -> Result<String> {
    match text.into_string() {
        Ok(text) if !text.contains(char::is_control) => Ok(text),
        _ => bail!("a unit cannot hold control characters or text that is not UTF-8"),
    }
}

/// One word of a command line, safe from systemd's splitting, variables and specifiers.
fn quoted(word: &str) -> String {
    let escaped =
        word.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%").replace('$', "$$");
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-=:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) { escaped } else { format!("\"{escaped}\"") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_stays_one_word() {
        assert_eq!(super::quoted("--cores=2"), "--cores=2");
        assert_eq!(super::quoted(r#"/my "dir"/100%$HOME\"#), r#""/my \"dir\"/100%%$$HOME\\""#);
    }
}
