//! A progress bar for the status line.

use std::{fmt::Display, time::Duration};

const BAR_WIDTH: usize = 20;

/// Such as `█████░░░░░░░░░░░░░░░ 25%, games 3 of 12, 4 min left`. `share` is from 0 to 1.
pub fn progress_line(share: f64, detail: impl Display, time_left: Option<Duration>) -> String {
    let share = share.clamp(0.0, 1.0);
    let bar = "█".repeat((share * BAR_WIDTH as f64) as usize);
    let line = format!("{bar:░<BAR_WIDTH$} {:.0}%, {detail}", share * 100.0);
    match time_left {
        Some(time) => format!("{line}, {} left", describe_time(time)),
        None => line,
    }
}

/// Such as `45 s`, `12 min` or `2 h 5 min`.
pub fn describe_time(time: Duration) -> String {
    match time.as_secs_f64().ceil() as u64 {
        seconds @ ..90 => format!("{seconds} s"),
        seconds @ 90..5400 => format!("{} min", seconds.div_ceil(60)),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_the_share_and_the_time_left_if_that_is_known() {
        let line = progress_line(0.25, "games 3", Some(Duration::from_secs(200)));
        assert_eq!(line, "█████░░░░░░░░░░░░░░░ 25%, games 3, 4 min left");
        assert_eq!(progress_line(7.0, "done", None), "████████████████████ 100%, done");
    }
}
