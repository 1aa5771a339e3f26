//! A limit on the work for a text, so that none takes much longer to read than its size suggests.
//!
//! The work is counted in steps of a few nanoseconds, and never timed. So a text gives the same games
//! on every machine.

use core::cell::Cell;

/// What each byte adds to the budget. Real games in other languages, with remarks, need about 50.
const STEPS_PER_BYTE: u64 = 250;
/// The most that is saved from easy text, for a hard game after it. A reader begins with as much.
pub(super) const MAX_SAVED_STEPS: u64 = 16_000_000;
/// Other piece letters are tried only while this much is left for the games that follow.
const RESERVED_STEPS: u64 = 500_000;

/// Taking any token into the game.
pub(super) const STEPS_FOR_A_TOKEN: u64 = 30;
/// Reading one word as a move, and playing it.
pub(super) const STEPS_FOR_A_MOVE: u64 = 60;
/// The same in a variant.
pub(super) const STEPS_FOR_A_VARIANT_MOVE: u64 = 600;
/// Beginning to read a game with the letters of one language.
pub(super) const STEPS_FOR_AN_ATTEMPT: u64 = 200;

pub(super) struct Budget<'a> {
    /// Half of what the passages before this one have left. The other half is for those after it.
    share: u64,
    spent: Cell<u64>,
    /// How far the passage has been read.
    bytes_read: Cell<usize>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    /// The budget for a passage, with the steps that those before it have `saved`.
    pub(super) fn new(saved: u64, is_cancelled: &'a dyn Fn() -> bool) -> Budget<'a> {
        Budget { share: saved / 2, spent: Cell::new(0), bytes_read: Cell::new(0), is_cancelled }
    }

    pub(super) fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get() + steps);
    }

    /// The caller may look at each byte, and ask whether the first and the last are letters, which
    /// beyond ASCII is slow.
    pub(super) fn spend_on_text(&self, text: &str) {
        let has_ascii_ends =
            [text.bytes().next(), text.bytes().next_back()].iter().flatten().all(u8::is_ascii);
        self.spend(text.len() as u64 / 2 + if has_ascii_ends { 4 } else { 40 });
    }

    /// Adds the steps for the passage's first `bytes`, unless they have been added.
    pub(super) fn earn_up_to(&self, bytes: usize) {
        self.bytes_read.set(self.bytes_read.get().max(bytes));
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.left() == 0
    }

    pub(super) fn allows_another_attempt(&self) -> bool {
        self.left() > RESERVED_STEPS
    }

    /// The steps that are left after a passage of `bytes`, to begin the next one with.
    pub(super) fn after_passage(&self, bytes: usize) -> u64 {
        self.earn_up_to(bytes);
        (self.share + self.left()).min(MAX_SAVED_STEPS)
    }

    fn left(&self) -> u64 {
        if (self.is_cancelled)() {
            return 0;
        }
        (self.share + STEPS_PER_BYTE * self.bytes_read.get() as u64)
            .saturating_sub(self.spent.get())
    }
}
