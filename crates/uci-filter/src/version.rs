//! Reading the version out of a Stockfish's name.

/// A date, written as the number `YYYYMMDD`.
type Date = u32;

/// The date of each release, to find the release that a development build follows.
const STOCKFISH_RELEASES: &[(Date, EngineVersion)] = &[
    (20210219, EngineVersion::new(13, 0)),
    (20210702, EngineVersion::new(14, 0)),
    (20211028, EngineVersion::new(14, 1)),
    (20220418, EngineVersion::new(15, 0)),
    (20221204, EngineVersion::new(15, 1)),
    (20230630, EngineVersion::new(16, 0)),
    (20240224, EngineVersion::new(16, 1)),
    (20240906, EngineVersion::new(17, 0)),
    (20250330, EngineVersion::new(17, 1)),
    (20260131, EngineVersion::new(18, 0)),
    (20260905, EngineVersion::new(19, 0)),
];
const FAIRY_STOCKFISH_RELEASES: &[(Date, EngineVersion)] = &[(20211201, EngineVersion::new(14, 0))];

/// A version of Stockfish or Fairy-Stockfish. A development build sorts between the release
/// before it and the one after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EngineVersion {
    major: u32,
    minor: u32,
    built: Option<Date>,
}

impl EngineVersion {
    /// A release, such as 17.1.
    pub const fn new(major: u32, minor: u32) -> EngineVersion {
        EngineVersion { major, minor, built: None }
    }

    pub(crate) fn major(self) -> u32 {
        self.major
    }

    pub(crate) fn from_name(name: &str) -> Option<EngineVersion> {
        let mut words = name.split_whitespace();
        let releases = match words.next()? {
            "Stockfish" => STOCKFISH_RELEASES,
            "Fairy-Stockfish" => FAIRY_STOCKFISH_RELEASES,
            _ => return None,
        };
        let version = words.next()?;
        // A Lite build has a release's number, but a far smaller network.
        if name.split([' ', '-', '_']).any(|word| word.eq_ignore_ascii_case("lite")) {
            return None;
        }
        if let Some(date) = build_date(version) {
            let (_, release) = releases.iter().rfind(|(released, _)| *released <= date)?;
            return Some(EngineVersion { built: Some(date), ..*release });
        }
        let mut numbers = version.split('.');
        let major = numbers.next()?.parse().ok()?;
        let minor = numbers.next().and_then(|minor| minor.parse().ok()).unwrap_or(0);
        Some(EngineVersion::new(major, minor))
    }
}

/// The date in the name of a development build.
fn build_date(version: &str) -> Option<Date> {
    if let Some(build) = version.strip_prefix("dev-") {
        return build.split('-').next()?.parse().ok();
    }
    // Fairy-Stockfish, and Stockfish until late 2022, write day, month and year in six digits.
    if version.len() != 6 {
        return None;
    }
    let ddmmyy: u32 = version.parse().ok()?;
    let (day, month, year) = (ddmmyy / 10_000, ddmmyy / 100 % 100, 2000 + ddmmyy % 100);
    Some(year * 10_000 + month * 100 + day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_sort_by_age() {
        let names = [
            "Fairy-Stockfish 11.1 LB 64",
            "Fairy-Stockfish 14.0.1 XQ",
            "Fairy-Stockfish 010723 LB",
            "Stockfish 15.1",
            "Stockfish 17",
            "Stockfish dev-20250101-0a1b2c3d",
            "Stockfish 17.1",
            "Stockfish 18",
            "Stockfish dev-20260720-0a1b2c3d",
            "Stockfish 19 WASM",
            "Stockfish dev-20261001-0a1b2c3d",
        ];
        let versions = names.map(|name| EngineVersion::from_name(name).unwrap());
        assert!(versions.is_sorted_by(|older, newer| older < newer));
        assert_eq!(versions.map(EngineVersion::major)[7..], [18, 18, 19, 19]);
    }

    #[test]
    fn six_digits_are_day_month_and_year() {
        assert_eq!(build_date("291122"), Some(20221129));
        assert_eq!(build_date("17"), None);
    }

    #[test]
    fn lite_builds_and_other_engines_have_no_version() {
        for name in ["Stockfish 19 Lite WASM", "Stockfish 17.1 LITE", "Ethereal 12.00", "Stockfish"]
        {
            assert_eq!(EngineVersion::from_name(name), None, "{name}");
        }
    }
}
