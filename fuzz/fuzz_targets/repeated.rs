//! No parser takes long over a fragment that is repeated. The fuzzer's own inputs are too short to
//! show quadratic time; at this size, a quadratic parser exceeds the time limit for one input.
#![no_main]

use rookery_fuzz::parsers;

const TEXT_BYTES: usize = 200 << 10;
const MAX_FRAGMENT_BYTES: usize = 40;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut chars = input.chars();
    let (Some(choice), fragment) = (chars.next(), chars.as_str()) else { return };
    if (1..=MAX_FRAGMENT_BYTES).contains(&fragment.len()) {
        let (_, parse) = parsers::ALL[choice as usize % parsers::ALL.len()];
        parse(&fragment.repeat(TEXT_BYTES / fragment.len()));
    }
});
