//! A command is written as one line that reads the same.
#![no_main]

use rookery_fuzz::assert_one_line;
use uci_filter::Command;

libfuzzer_sys::fuzz_target!(|line: &str| {
    match line.parse::<Command>() {
        Ok(command) => {
            assert_one_line(&command.to_string());
            assert_eq!(command.to_string().parse(), Ok(command));
        }
        Err(error) => assert_one_line(&error.to_string()),
    }
});
