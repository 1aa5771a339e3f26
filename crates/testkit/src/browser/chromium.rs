//! Chromium, driven through its DevTools protocol.

use std::{env, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Gesture, Point, Size, Tab, WATCH_HASH};
use crate::{
    process::{RunningProgram, find_program},
    socket::Socket,
};

/// No window, and no network use of its own.
const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    // Nothing but this machine can be reached by name.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

#[derive(Debug)]
pub(super) struct Chromium {
    devtools: Socket,
    /// The DevTools session of the tab. `None` until the tab is open.
    session_id: Option<Value>,
    last_call_id: u64,
    process: RunningProgram,
    _profile: TempDir,
}

impl Chromium {
    pub(super) fn start() -> Chromium {
        let on_path =
            || ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(find_program);
        let program = env::var_os("CHROMIUM").map(Into::into).or_else(on_path);
        let mut command =
            Command::new(program.expect("this test needs chromium; `make test` installs it"));
        let profile = tempfile::tempdir().unwrap();
        command.args(FLAGS).arg("--remote-debugging-port=0");
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        if rustix::process::geteuid().is_root() {
            command.arg("--no-sandbox");
        }
        let process = RunningProgram::start(&mut command);
        let announced = process.wait_for_log("DevTools listening on ws://");
        let (address, path) = announced.split_once("ws://").unwrap().1.split_once('/').unwrap();
        let devtools = Socket::connect(address, &format!("/{path}")).unwrap();

        let mut tab =
            Chromium { devtools, session_id: None, last_call_id: 0, process, _profile: profile };
        let target = tab.call("Target.createTarget", json!({ "url": "about:blank" }));
        let params = json!({ "targetId": target["targetId"], "flatten": true });
        tab.session_id = Some(tab.call("Target.attachToTarget", params)["sessionId"].take());
        tab.call("Runtime.enable", json!({}));
        tab.call("Page.enable", json!({}));
        tab.call(
            "Page.addScriptToEvaluateOnNewDocument",
            json!({ "source": format!("({WATCH_HASH})()") }),
        );
        tab
    }

    fn use_mouse(&mut self, kind: &str, at: Point, count: u8) {
        let event =
            json!({ "type": kind, "x": at.x, "y": at.y, "button": "left", "clickCount": count });
        self.call("Input.dispatchMouseEvent", event);
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.try_call(method, params).unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    fn try_call(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_call_id += 1;
        let mut call = json!({ "id": self.last_call_id, "method": method, "params": params });
        if let Some(session_id) = &self.session_id {
            call["sessionId"] = session_id.clone();
        }
        self.devtools.send(&call.to_string());
        loop {
            let mut message: Value =
                self.devtools.receive().expect("the browser ended").parse().unwrap();
            assert!(
                message["method"] != "Runtime.exceptionThrown",
                "an error in the page: {message}"
            );
            if message["id"] == self.last_call_id {
                return if message["error"].is_null() {
                    Ok(message["result"].take())
                } else {
                    Err(message)
                };
            }
        }
    }
}

impl Tab for Chromium {
    fn navigate(&mut self, url: &str) {
        self.call("Page.navigate", json!({ "url": url }));
    }

    fn reload(&mut self) {
        self.call("Page.reload", json!({}));
    }

    fn evaluate(&mut self, expression: &str) -> Option<Value> {
        let params = json!({ "expression": expression, "returnByValue": true });
        let mut outcome = self.try_call("Runtime.evaluate", params).ok()?;
        assert!(outcome["exceptionDetails"].is_null(), "{expression}: {outcome}");
        Some(outcome["result"]["value"].take())
    }

    fn set_window(&mut self, Size { width, height }: Size, scheme: &str) {
        let window = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600 });
        self.call("Emulation.setDeviceMetricsOverride", window);
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        self.call("Emulation.setEmulatedMedia", features);
    }

    fn perform(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Click { at, times } => {
                for count in 1..=times {
                    self.use_mouse("mousePressed", at, count);
                    self.use_mouse("mouseReleased", at, count);
                }
            }
            Gesture::Drag { from, to } => {
                for (kind, at) in
                    [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)]
                {
                    self.use_mouse(kind, at, 1);
                }
            }
            Gesture::Swipe { from, to } => {
                let [from, to] = [from, to].map(|at| json!([{ "x": at.x, "y": at.y }]));
                for (kind, points) in
                    [("touchStart", from), ("touchMove", to), ("touchEnd", json!([]))]
                {
                    self.call(
                        "Input.dispatchTouchEvent",
                        json!({ "type": kind, "touchPoints": points }),
                    );
                }
            }
        }
    }

    fn press(&mut self, key: &str) {
        // With its text, a key also types and presses buttons.
        let text = match key {
            "Enter" => "\r",
            _ if key.chars().count() == 1 => key,
            _ => "",
        };
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key, "text": text }));
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyUp", "key": key }));
    }

    fn insert_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    fn screenshot(&mut self) -> String {
        self.call("Page.captureScreenshot", json!({}))["data"].as_str().unwrap().into()
    }
}

impl Drop for Chromium {
    /// Asks the browser to close. After a kill, its child processes would go on writing files.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.devtools.send(&json!({ "id": 0, "method": "Browser.close" }).to_string());
            self.process.wait();
        }
    }
}
