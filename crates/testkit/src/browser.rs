//! Headless Chromium, driven through its DevTools protocol.

use std::{env, fs, path::Path, process::Command};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    process::{RunningProgram, eventually, find_program},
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

/// A page learns of a new hash only in a later task, which the next key or click can overtake.
const WATCH_HASH: &str = "window.handledHash = location.hash;
    addEventListener('hashchange', () => (window.handledHash = location.hash))";

/// A browser with one tab. An uncaught error in the page fails the test.
#[derive(Debug)]
pub struct Browser {
    devtools: Socket,
    /// The DevTools session of the tab. `None` until the tab is open.
    session_id: Option<Value>,
    last_call_id: u64,
    process: RunningProgram,
    _profile: TempDir,
}

impl Browser {
    /// Starts the browser in `CHROMIUM`, or else the one on `PATH`, at `url`.
    pub fn open(url: &str) -> Browser {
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

        let mut browser =
            Browser { devtools, session_id: None, last_call_id: 0, process, _profile: profile };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let params = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session_id =
            Some(browser.call("Target.attachToTarget", params)["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Page.enable", json!({}));
        browser.call("Page.addScriptToEvaluateOnNewDocument", json!({ "source": WATCH_HASH }));
        browser.set_window(1100, "light");
        browser.call("Page.navigate", json!({ "url": url }));
        browser.wait_for("location.href != 'about:blank' && document.readyState == 'complete'");
        browser
    }

    /// Sets the window's width, and the colour scheme to `light` or `dark`.
    pub fn set_window(&mut self, width: u32, scheme: &str) {
        let window =
            json!({ "width": width, "height": 860, "deviceScaleFactor": 1, "mobile": width < 600 });
        self.call("Emulation.setDeviceMetricsOverride", window);
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        self.call("Emulation.setEmulatedMedia", features);
    }

    /// The value of a JavaScript expression.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let mut outcome = self
            .call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }));
        assert!(outcome["exceptionDetails"].is_null(), "{expression}: {outcome}");
        outcome["result"]["value"].take()
    }

    /// Waits until an expression is true.
    pub fn wait_for(&mut self, condition: &str) {
        eventually(
            || (self.evaluate(&format!("!!({condition})")) == true).then_some(()),
            || condition.into(),
        );
    }

    /// Waits until an element's text contains `words`.
    pub fn wait_for_text(&mut self, selector: &str, words: &str) {
        self.wait_for(&format!(
            "document.querySelector({})?.textContent.includes({})",
            json!(selector),
            json!(words)
        ));
    }

    /// Clicks the middle of an element with the mouse.
    pub fn click(&mut self, selector: &str) {
        let middle = self.middle_of(selector);
        self.use_mouse("mousePressed", &middle);
        self.use_mouse("mouseReleased", &middle);
    }

    /// Drags with the mouse, from the middle of one element to that of another.
    pub fn drag(&mut self, from: &str, to: &str) {
        let (from, to) = (self.middle_of(from), self.middle_of(to));
        self.use_mouse("mousePressed", &from);
        self.use_mouse("mouseMoved", &to);
        self.use_mouse("mouseReleased", &to);
    }

    /// Like [`drag`](Browser::drag), with a finger.
    pub fn swipe(&mut self, from: &str, to: &str) {
        let [from, to] = [from, to]
            .map(|selector| self.middle_of(selector))
            .map(|at| json!([{ "x": at[0], "y": at[1] }]));
        for (kind, points) in [("touchStart", from), ("touchMove", to), ("touchEnd", json!([]))] {
            self.call("Input.dispatchTouchEvent", json!({ "type": kind, "touchPoints": points }));
        }
        self.wait_for_new_hash_to_be_handled();
    }

    /// Loads the page again, and waits until its scripts have run.
    pub fn reload(&mut self) {
        self.evaluate("window.isOld = true");
        self.call("Page.reload", json!({}));
        self.wait_for("!window.isOld && document.readyState == 'complete'");
    }

    fn use_mouse(&mut self, kind: &str, at: &Value) {
        let event =
            json!({ "type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1 });
        self.call("Input.dispatchMouseEvent", event);
        self.wait_for_new_hash_to_be_handled();
    }

    fn wait_for_new_hash_to_be_handled(&mut self) {
        self.wait_for("window.handledHash === location.hash");
    }

    fn middle_of(&mut self, selector: &str) -> Value {
        let find = format!("document.querySelector({})", json!(selector));
        // A hidden element has no position, so the click would go to the window's corner.
        self.wait_for(&format!("{find}?.getClientRects().length"));
        self.evaluate(&format!(
            "{{
                const element = {find};
                element.scrollIntoView({{ block: 'nearest' }});
                const box = element.getBoundingClientRect();
                [box.x + box.width / 2, box.y + box.height / 2];
            }}"
        ))
    }

    /// Presses a key, such as `ArrowRight`.
    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key }));
        }
        self.wait_for_new_hash_to_be_handled();
    }

    /// Replaces what a field holds, as by pasting.
    pub fn paste(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.evaluate("document.activeElement.select()");
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Saves a PNG of the window, for a person to look at.
    pub fn screenshot(&mut self, path: &Path) {
        let picture = self.call("Page.captureScreenshot", json!({}));
        fs::write(path, BASE64_STANDARD.decode(picture["data"].as_str().unwrap()).unwrap())
            .unwrap();
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_call_id += 1;
        let mut call = json!({ "id": self.last_call_id, "method": method, "params": params });
        if let Some(session_id) = &self.session_id {
            call["sessionId"] = session_id.clone();
        }
        self.devtools.send(&call.to_string());
        loop {
            let mut message: Value =
                serde_json::from_str(&self.devtools.receive().expect("the browser ended")).unwrap();
            assert!(
                message["method"] != "Runtime.exceptionThrown",
                "an error in the page: {message}"
            );
            if message["id"] == self.last_call_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }
}

impl Drop for Browser {
    /// Asks the browser to close. After a kill, its child processes would go on writing files.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.devtools.send(&json!({ "id": 0, "method": "Browser.close" }).to_string());
            self.process.wait();
        }
    }
}
