//! What a profile and a policy say about an engine's options.
#![cfg(test)]

use chess_core::Variant;
use uci_filter::{EngineProfile, Limits, Output, Policy, Setting};

const REPLY_TO_UCI: &str = "option name Threads type spin default 1 min 1 max 2
    option name Hash type spin default 16 min 0 max 4096
    option name Ponder type check default false
    option name UCI_Chess960 type check default false
    option name UCI_Variant type combo default atomic var chess var atomic
    option name SyzygyPath type string default";

fn profile(reply: &str) -> EngineProfile {
    reply.lines().map(Output::parse).collect()
}

fn policy(reply: &str, presets: &[Setting]) -> Policy {
    let limits = Limits::new(4.try_into().unwrap(), 256.try_into().unwrap());
    Policy::new(profile(reply), limits, presets)
}

#[test]
fn a_value_is_checked_against_the_type_of_its_option() {
    let profile = profile(REPLY_TO_UCI);
    for (name, good, bad, expected) in [
        ("Ponder", "true", "yes", "true or false"),
        ("Threads", "2", "3", "a whole number from 1 to 2"),
        ("Threads", "1", "many", "a whole number from 1 to 2"),
        ("UCI_Variant", "Atomic", "horde", "one of chess, atomic"),
    ] {
        let option = profile.option(name).unwrap();
        assert_eq!(option.check(good), Ok(()));
        let error = option.check(bad).unwrap_err();
        assert_eq!(error.to_string(), format!("option {name} takes {expected}"));
    }
    assert_eq!(profile.option("SyzygyPath").unwrap().check("anything"), Ok(()));
}

#[test]
fn the_value_of_an_option_is_its_last_setting_or_else_its_default() {
    let mut profile = profile(REPLY_TO_UCI);
    profile.settings =
        vec![Setting::new("Hash", 32), Setting::new("hash", 64), Setting::new("Unknown", 1)];
    assert_eq!(profile.value("Hash").as_deref(), Some("64"));
    assert_eq!(profile.value("Threads").as_deref(), Some("1"));
    assert_eq!(profile.value("Unknown"), None);
}

#[test]
fn a_profile_keeps_at_most_a_thousand_options() {
    assert_eq!(profile(&"option name A type button\n".repeat(1001)).options.len(), 1000);
}

#[test]
fn a_client_gets_the_lower_of_the_owners_limit_and_the_engines() {
    let policy = policy(REPLY_TO_UCI, &[]);
    assert_eq!((policy.max_threads(), policy.max_hash()), (2, 256));
    assert_eq!(policy.variants(), [Variant::Standard, Variant::Atomic]);
}

#[test]
fn an_engine_without_options_has_one_thread_16_mib_and_standard_chess() {
    let policy = policy("", &[]);
    assert_eq!((policy.max_threads(), policy.max_hash()), (1, 16));
    assert_eq!(policy.variants(), [Variant::Standard]);
}

#[test]
fn presets_become_the_defaults_but_the_default_variant_is_always_chess() {
    let presets = [
        Setting::new("Hash", 32),
        Setting::new("Hash", 64),
        Setting::new("Ponder", true),
        Setting::new("UCI_Variant", "atomic"),
    ];
    let policy = policy(REPLY_TO_UCI, &presets);
    let options: Vec<_> = policy.options().iter().map(ToString::to_string).collect();
    assert_eq!(
        options,
        [
            "option name UCI_Variant type combo default chess var chess var atomic",
            "option name UCI_Chess960 type check default false",
            "option name Threads type spin default 1 min 1 max 2",
            "option name Hash type spin default 64 min 1 max 256",
            "option name Ponder type check default true",
        ]
    );
}
