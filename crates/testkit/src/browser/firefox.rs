//! Firefox, driven through WebDriver BiDi.

use std::{env, fs, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Gesture, Point, Size, Tab, WATCH_HASH};
use crate::{
    process::{RunningProgram, find_program},
    socket::Socket,
};

/// Nothing can be reached by name.
const SETTINGS: &str = r#"user_pref("network.dns.disabled", true);"#;
/// WebDriver's characters for the keys that have none.
const KEYS: [(&str, &str); 8] = [
    ("Enter", "\u{e007}"),
    ("Escape", "\u{e00c}"),
    ("End", "\u{e010}"),
    ("Home", "\u{e011}"),
    ("ArrowLeft", "\u{e012}"),
    ("ArrowUp", "\u{e013}"),
    ("ArrowRight", "\u{e014}"),
    ("ArrowDown", "\u{e015}"),
];

#[derive(Debug)]
pub(super) struct Firefox {
    remote: Socket,
    /// The tab's id.
    context: Value,
    last_call_id: u64,
    process: RunningProgram,
    _profile: TempDir,
}

impl Firefox {
    pub(super) fn start() -> Firefox {
        let on_path = || ["firefox-esr", "firefox"].into_iter().find_map(find_program);
        let program = env::var_os("FIREFOX").map(Into::into).or_else(on_path);
        let mut command =
            Command::new(program.expect("this test needs Firefox; `make conformance` installs it"));
        let profile = tempfile::tempdir().unwrap();
        fs::write(profile.path().join("user.js"), SETTINGS).unwrap();
        command.args(["--headless", "--no-remote", "--remote-debugging-port", "0", "--profile"]);
        let process =
            RunningProgram::start(command.arg(profile.path()).env("HOME", profile.path()));
        let announced = process.wait_for_log("WebDriver BiDi listening on ws://");
        let remote =
            Socket::connect(announced.split_once("ws://").unwrap().1.trim(), "/session").unwrap();

        let mut tab =
            Firefox { remote, context: Value::Null, last_call_id: 0, process, _profile: profile };
        tab.call("session.new", json!({ "capabilities": {} }));
        tab.context =
            tab.call("browsingContext.create", json!({ "type": "tab" }))["context"].take();
        tab.call(
            "session.subscribe",
            json!({ "events": ["log.entryAdded"], "contexts": [tab.context] }),
        );
        tab.call("script.addPreloadScript", json!({ "functionDeclaration": WATCH_HASH }));
        tab
    }

    fn act(&mut self, source: Value) {
        self.call("input.performActions", json!({ "context": self.context, "actions": [source] }));
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.try_call(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    fn try_call(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_call_id += 1;
        self.remote.send(
            &json!({ "id": self.last_call_id, "method": method, "params": params }).to_string(),
        );
        loop {
            let mut message: Value =
                self.remote.receive().expect("the browser ended").parse().unwrap();
            let is_uncaught =
                message["params"]["type"] == "javascript" && message["params"]["level"] == "error";
            assert!(!is_uncaught, "an error in the page: {message}");
            if message["id"] == self.last_call_id {
                return if message["type"] == "success" {
                    Ok(message["result"].take())
                } else {
                    Err(message)
                };
            }
        }
    }
}

impl Tab for Firefox {
    fn navigate(&mut self, url: &str) {
        self.call(
            "browsingContext.navigate",
            json!({ "context": self.context, "url": url, "wait": "complete" }),
        );
    }

    fn reload(&mut self) {
        self.call("browsingContext.reload", json!({ "context": self.context, "wait": "complete" }));
    }

    fn evaluate(&mut self, expression: &str) -> Option<Value> {
        let target = json!({ "context": self.context });
        let params = json!({ "expression": expression, "target": target, "awaitPromise": false });
        let outcome = self.try_call("script.evaluate", params).ok()?;
        assert_eq!(outcome["type"], "success", "{expression}: {outcome}");
        Some(plain(&outcome["result"]))
    }

    fn set_window(&mut self, Size { width, height }: Size, _scheme: &str) {
        let viewport = json!({ "width": width, "height": height });
        self.call(
            "browsingContext.setViewport",
            json!({ "context": self.context, "viewport": viewport }),
        );
    }

    fn perform(&mut self, gesture: Gesture) {
        let go = |at: Point| json!({ "type": "pointerMove", "x": at.x.round(), "y": at.y.round() });
        let [down, up] =
            ["pointerDown", "pointerUp"].map(|kind| json!({ "type": kind, "button": 0 }));
        let actions = match gesture {
            Gesture::Click { at, times } => {
                let clicks = (0..times).flat_map(|_| [down.clone(), up.clone()]);
                [go(at)].into_iter().chain(clicks).collect()
            }
            Gesture::Drag { from, to } | Gesture::Swipe { from, to } => {
                vec![go(from), down, go(to), up]
            }
        };
        let kind = if matches!(gesture, Gesture::Swipe { .. }) { "touch" } else { "mouse" };
        self.act(json!({ "type": "pointer", "id": kind, "parameters": { "pointerType": kind }, "actions": actions }));
        // Otherwise two clicks at one place count as a double click.
        self.call("input.releaseActions", json!({ "context": self.context }));
    }

    fn press(&mut self, key: &str) {
        let value = KEYS.iter().find(|(name, _)| *name == key).map_or(key, |(_, value)| value);
        let actions = ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": value }));
        self.act(json!({ "type": "key", "id": "keys", "actions": actions }));
    }

    fn insert_text(&mut self, text: &str) {
        self.evaluate(&format!("document.execCommand('insertText', false, {})", json!(text)));
    }

    fn screenshot(&mut self) -> String {
        let picture =
            self.call("browsingContext.captureScreenshot", json!({ "context": self.context }));
        picture["data"].as_str().unwrap().into()
    }
}

impl Drop for Firefox {
    /// Asks the browser to close. After a kill, its child processes would go on writing files.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.remote
                .send(&json!({ "id": 0, "method": "browser.close", "params": {} }).to_string());
            self.process.wait();
        }
    }
}

/// BiDi gives each value with its type.
fn plain(typed: &Value) -> Value {
    let items = typed["value"].as_array().into_iter().flatten();
    match typed["type"].as_str() {
        Some("array") => items.map(plain).collect(),
        Some("object") => items.map(|pair| (pair[0].as_str().unwrap(), plain(&pair[1]))).collect(),
        _ => typed["value"].clone(),
    }
}
