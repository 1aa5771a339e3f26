//! A headless browser, used as a person would.

mod chromium;
mod firefox;

use std::{fmt::Debug, fs, path::Path};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::process::eventually;

/// A page learns of a new hash only in a later task, which the next key or click can overtake.
const WATCH_HASH: &str = "() => {
    window.handledHash = location.hash;
    addEventListener('hashchange', () => (window.handledHash = location.hash));
    const replace = history.replaceState.bind(history);
    history.replaceState = (...parts) => (replace(...parts), (window.handledHash = location.hash));
}";
const LAYOUT_FAULTS: &str = include_str!("../../../board-web/web/test/layout-faults.js");
/// The windows in which a screen is looked at: a name, a size and a colour scheme.
const WINDOWS: [(&str, Size, &str); 4] = [
    ("narrow", Size { width: 320, height: 640 }, "light"),
    ("phone", PHONE, "dark"),
    ("desktop", Size { width: 1100, height: 860 }, "dark"),
    ("laptop", LAPTOP, "light"),
];

/// What a phone's browser leaves for the page.
pub const PHONE: Size = Size { width: 390, height: 720 };
/// The same on a small laptop. A browser starts with this size.
pub const LAPTOP: Size = Size { width: 1366, height: 650 };

/// A window's size, in CSS pixels.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    width: u32,
    height: u32,
}

/// Which browser to start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Brand {
    /// The program in `CHROMIUM`, or else the one on `PATH`.
    Chromium,
    /// The program in `FIREFOX`, or else the one on `PATH`.
    Firefox,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    x: f64,
    y: f64,
}

/// What a mouse or a finger does.
#[derive(Clone, Copy, Debug)]
enum Gesture {
    Click { at: Point, times: u8 },
    Drag { from: Point, to: Point },
    Swipe { from: Point, to: Point },
}

/// One tab of a browser. An uncaught error in the page fails the test.
trait Tab: Debug {
    fn navigate(&mut self, url: &str);
    fn reload(&mut self);
    /// `None` if a navigation has taken the page away meanwhile.
    fn evaluate(&mut self, expression: &str) -> Option<Value>;
    fn set_window(&mut self, size: Size, scheme: &str);
    fn perform(&mut self, gesture: Gesture);
    fn press(&mut self, key: &str);
    fn insert_text(&mut self, text: &str);
    /// A PNG in Base64.
    fn screenshot(&mut self) -> String;
}

/// A browser with one tab.
#[derive(Debug)]
pub struct Browser(Box<dyn Tab>);

impl Browser {
    /// Starts Chromium at `url`.
    pub fn open(url: &str) -> Browser {
        Browser::open_in(Brand::Chromium, url)
    }

    /// Starts a browser at `url`.
    pub fn open_in(brand: Brand, url: &str) -> Browser {
        let mut browser = Browser(match brand {
            Brand::Chromium => Box::new(chromium::Chromium::start()),
            Brand::Firefox => Box::new(firefox::Firefox::start()),
        });
        browser.0.set_window(LAPTOP, "light");
        browser.0.navigate(url);
        browser.wait_for("location.href != 'about:blank' && document.readyState == 'complete'");
        browser
    }

    /// Sets the window's size, and in Chromium the colour scheme to `light` or `dark`.
    pub fn set_window(&mut self, size: Size, scheme: &str) {
        self.0.set_window(size, scheme);
        self.wait_for(&format!("innerWidth == {} && innerHeight == {}", size.width, size.height));
    }

    /// The value of a JavaScript expression.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        eventually(|| self.0.evaluate(expression), || expression.into())
    }

    /// Waits until an expression is true.
    pub fn wait_for(&mut self, condition: &str) {
        eventually(
            || (self.evaluate(&format!("!!({condition})")) == true).then_some(()),
            || condition.into(),
        );
    }

    /// Waits until the page has such an element.
    pub fn wait_for_element(&mut self, selector: &str) {
        self.wait_for(&find(selector));
    }

    /// Waits until an element's text contains `words`. A space stands for any kind.
    pub fn wait_for_text(&mut self, selector: &str, words: &str) {
        let text = format!("{}?.textContent.replace(/\\s+/g, ' ')", find(selector));
        self.wait_for(&format!("{text}.includes({})", json!(words)));
    }

    /// A property of an element, such as `value`.
    pub fn property(&mut self, selector: &str, name: &str) -> Value {
        self.wait_for_element(selector);
        self.evaluate(&format!("{}.{name}", find(selector)))
    }

    /// Whether all of an element is in the window.
    pub fn is_in_sight(&mut self, selector: &str) -> bool {
        let edges = self.property(selector, "getBoundingClientRect().toJSON()");
        let height = self.evaluate("innerHeight").as_f64();
        edges["height"] != 0
            && edges["top"].as_f64() >= Some(0.0)
            && edges["bottom"].as_f64() <= height
    }

    /// Clicks the middle of an element with the mouse.
    pub fn click(&mut self, selector: &str) {
        self.click_beside(selector, 0.0);
    }

    /// Clicks so many pixels to the right of that.
    pub fn click_beside(&mut self, selector: &str, pixels: f64) {
        let middle = self.middle_of(selector);
        self.perform(Gesture::Click { at: Point { x: middle.x + pixels, ..middle }, times: 1 });
    }

    /// Clicks twice, without moving the mouse.
    pub fn double_click(&mut self, selector: &str) {
        let at = self.middle_of(selector);
        self.perform(Gesture::Click { at, times: 2 });
    }

    /// Drags with the mouse, from the middle of one element to that of another.
    pub fn drag(&mut self, from: &str, to: &str) {
        let (from, to) = (self.middle_of(from), self.middle_of(to));
        self.perform(Gesture::Drag { from, to });
    }

    /// Like [`drag`](Browser::drag), with a finger.
    pub fn swipe(&mut self, from: &str, to: &str) {
        let (from, to) = (self.middle_of(from), self.middle_of(to));
        self.perform(Gesture::Swipe { from, to });
    }

    /// Drags a man on the board, as in `e2e4`, once the board takes moves.
    pub fn play(&mut self, uci: &str) {
        self.wait_for_element(".board.playable");
        self.drag(&square(&uci[..2]), &square(&uci[2..]));
    }

    /// Presses each of the keys, such as `ArrowRight n Space Enter`.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            self.0.press(if key == "Space" { " " } else { key });
            self.wait_for_new_hash_to_be_handled();
        }
    }

    /// Replaces what a field holds, as by pasting.
    pub fn paste(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.evaluate("document.activeElement.select()");
        self.0.insert_text(text);
    }

    /// Chooses an option of a `select` element by its value.
    pub fn select(&mut self, selector: &str, value: &str) {
        self.property(selector, &format!("value = {}", json!(value)));
        for event in ["input", "change"] {
            self.property(selector, &format!("dispatchEvent(new Event('{event}'))"));
        }
    }

    /// Loads the page again, and waits until its scripts have run.
    pub fn reload(&mut self) {
        self.evaluate("window.isOld = true");
        self.0.reload();
        self.wait_for("!window.isOld && document.readyState == 'complete'");
    }

    /// Goes back in the history, within the page.
    pub fn back(&mut self) {
        self.evaluate("window.hasGoneBack = false, addEventListener('popstate', () => (window.hasGoneBack = true)), history.back()");
        self.wait_for("window.hasGoneBack");
    }

    /// Checks in several windows that nothing overflows, no word is broken and all text has a
    /// contrast of 4.5. It leaves a screenshot of each in `folder`, for a person to look at.
    pub fn look_at(&mut self, folder: impl AsRef<Path>, screen: &str) {
        for (window, size, scheme) in WINDOWS {
            self.set_window(size, scheme);
            self.wait_for("document.getAnimations().length == 0");
            let picture = BASE64_STANDARD.decode(self.0.screenshot()).unwrap();
            fs::write(folder.as_ref().join(format!("{screen}-{window}.png")), picture).unwrap();
            let faults = self.evaluate(&format!(
                "{{ {} layoutFaults() }}",
                LAYOUT_FAULTS.replace("export ", "")
            ));
            assert_eq!(faults, json!([]), "{screen} in the window {window}");
        }
    }

    fn perform(&mut self, gesture: Gesture) {
        self.0.perform(gesture);
        self.wait_for_new_hash_to_be_handled();
    }

    fn wait_for_new_hash_to_be_handled(&mut self) {
        self.wait_for("window.handledHash === location.hash");
    }

    fn middle_of(&mut self, selector: &str) -> Point {
        // A hidden element has no position, so the click would go to the window's corner.
        let measure = format!(
            "{{
                const element = {};
                element?.scrollIntoView({{ block: 'nearest' }});
                const box = element?.getClientRects()[0];
                box ? [box.x + box.width / 2, box.y + box.height / 2] : null;
            }}",
            find(selector)
        );
        let measured = || {
            let middle = self.evaluate(&measure);
            Some(Point { x: middle[0].as_f64()?, y: middle[1].as_f64()? })
        };
        eventually(measured, || format!("{selector} is not shown"))
    }
}

/// Makes two tests of each function that takes a [`Brand`]. Only `make conformance` runs Firefox.
#[macro_export]
macro_rules! in_both_browsers {
    ($($test:ident),+ $(,)?) => {
        mod chromium {
            $(#[test]
            fn $test() {
                super::$test($crate::browser::Brand::Chromium);
            })+
        }
        mod firefox {
            $(#[test]
            #[ignore = "needs Firefox"]
            fn $test() {
                super::$test($crate::browser::Brand::Firefox);
            })+
        }
    };
}

/// The selector of a board's square, such as `e4`.
pub fn square(name: &str) -> String {
    format!("[data-square={name}]")
}

fn find(selector: &str) -> String {
    format!("document.querySelector({})", json!(selector))
}
