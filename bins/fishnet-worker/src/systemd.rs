//! The `systemd` and `systemd-user` commands.

use std::{env, ffi::OsString};

use anyhow::{Context, Result, anyhow};

use service::Status;

use crate::{config::Settings, run};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    System,
    User,
}

/// A unit that repeats this command line, with `run` as the command, in this folder.
pub(crate) fn unit(scope: Scope, settings: &Settings) -> Result<String> {
    run::check_key(settings)?;
    let text = |name: OsString| {
        let name = name.into_string().ok().filter(|name| !name.contains(char::is_control));
        name.ok_or_else(|| {
            anyhow!("a unit cannot hold control characters or text that is not UTF-8")
        })
    };
    let program = env::current_exe().context("cannot find this program's own path")?;
    let mut words = vec![text(program.into())?];
    for argument in env::args_os().skip(1) {
        words.push(text(argument)?);
    }
    let command = if scope == Scope::System { "systemd" } else { "systemd-user" };
    if let Some(word) = words.iter_mut().rfind(|word| *word == command) {
        *word = "run".into();
    }
    let key = settings.client.key.as_ref().map(|key| key.reveal());
    if key.is_some_and(|key| words[1..].iter().any(|word| word.ends_with(key))) {
        tracing::warn!("the key is in the unit, which every user can read; prefer --key-file");
    }

    let has_variables =
        env::vars_os().any(|(name, _)| name.to_string_lossy().starts_with("FISHNET_"));
    if has_variables || words.iter().any(|word| word == "--no-conf") {
        tracing::warn!("the unit repeats the flags only, not the variables");
    }

    let (account, target, advice) = match scope {
        Scope::System => (
            // Under sudo, the worker should still run as the user who asked.
            ["SUDO_USER", "USER", "LOGNAME"]
                .into_iter()
                .find_map(env::var_os)
                .map(text)
                .transpose()?,
            "multi-user.target",
            "/etc/systemd/system/fishnet.service, then: systemctl enable --now fishnet",
        ),
        Scope::User => (
            None,
            "default.target",
            "~/.config/systemd/user/fishnet.service, then: systemctl --user enable --now fishnet",
        ),
    };
    // The service must find the engines that this user has installed.
    let data_home = match env::var_os("XDG_DATA_HOME").filter(|folder| !folder.is_empty()) {
        Some(folder) => {
            // Here a dollar sign is not special.
            let assignment = quoted(&format!("XDG_DATA_HOME={}", text(folder)?)).replace("$$", "$");
            format!("Environment={assignment}\n")
        }
        None => String::new(),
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
        folder = text(env::current_dir()?.into())?.replace('%', "%%"),
        user = account.map(|name| format!("User={name}\n")).unwrap_or_default(),
        usage = Status::Usage as u8,
        rejected = Status::Rejected as u8,
    ))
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
