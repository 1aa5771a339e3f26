//! Reads the fields of a request, and checks their types.

use serde_json::{Map, Value};

use crate::{GameId, Level, PlayerId, Refusal, RefusalKind, bulk::Alias};

pub(crate) struct Fields(Map<String, Value>);

impl Fields {
    pub(crate) fn parse(body: &[u8]) -> Result<Fields, Refusal> {
        let text = str::from_utf8(body).map_err(|cause| RefusalKind::Json.because(cause))?;
        // An editor may add a byte-order mark, and a C client may send its string's final zero.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0');
        match serde_json::from_str(text) {
            Ok(Value::Object(fields)) => Ok(Fields(fields)),
            Ok(_) => Err(RefusalKind::NoKind.because("a request must be a JSON object")),
            Err(cause) => Err(RefusalKind::Json.because(cause)),
        }
    }

    pub(crate) fn kind(&self) -> Result<&str, Refusal> {
        let kind = self.0.get("kind").and_then(Value::as_str);
        kind.ok_or_else(|| {
            RefusalKind::NoKind.because("\"kind\" must be a string, such as \"new_game\"")
        })
    }

    pub(crate) fn text(&self, name: &'static str) -> Result<&str, Refusal> {
        let text = self.0.get(name).and_then(Value::as_str);
        text.ok_or_else(|| RefusalKind::MissingField(name).because("it must be a string"))
    }

    pub(crate) fn boolean(&self, name: &'static str) -> Result<bool, Refusal> {
        let value = self.0.get(name).and_then(Value::as_bool);
        value.ok_or_else(|| RefusalKind::MissingField(name).because("it must be true or false"))
    }

    pub(crate) fn game_id(&self, name: &'static str) -> Result<GameId, Refusal> {
        self.id(name).map(GameId)
    }

    pub(crate) fn player_id(&self, name: &'static str) -> Result<PlayerId, Refusal> {
        self.id(name).map(PlayerId)
    }

    pub(crate) fn alias(&self, name: &'static str) -> Result<Alias, Refusal> {
        self.text(name)?.parse()
    }

    pub(crate) fn id(&self, name: &'static str) -> Result<i64, Refusal> {
        let id = self.0.get(name).and_then(Value::as_i64);
        id.ok_or_else(|| RefusalKind::MissingField(name).because("it must be a 64-bit integer"))
    }

    /// A number that is too large for a `u32` is read as `u32::MAX`.
    pub(crate) fn count(&self, name: &'static str) -> Result<u32, Refusal> {
        match self.0.get(name).and_then(Value::as_u64) {
            Some(count) => Ok(count.try_into().unwrap_or(u32::MAX)),
            None => Err(RefusalKind::MissingField(name).because("it must be an integer from 0 up")),
        }
    }

    pub(crate) fn level(&self, name: &'static str) -> Result<Level, Refusal> {
        let number = self.count(name).ok().and_then(|number| number.try_into().ok());
        let level = number.and_then(Level::new);
        level.ok_or_else(|| RefusalKind::MissingField(name).because("it must be from 1 to 8"))
    }

    /// Reads an array of up to `max_len` items. `what` names them for the error.
    pub(crate) fn list<'a, T>(
        &'a self,
        name: &'static str,
        max_len: usize,
        what: &str,
        read: fn(&'a Value) -> Option<T>,
    ) -> Result<Vec<T>, Refusal> {
        let items =
            self.0.get(name).and_then(Value::as_array).filter(|items| items.len() <= max_len);
        items.and_then(|items| items.iter().map(read).collect()).ok_or_else(|| {
            RefusalKind::MissingField(name)
                .because(format_args!("it must be a list of up to {max_len} {what}"))
        })
    }

    /// Reads a field with `read`, unless it is missing or null.
    pub(crate) fn optional<'a, T>(
        &'a self,
        name: &'static str,
        read: fn(&'a Fields, &'static str) -> Result<T, Refusal>,
    ) -> Result<Option<T>, Refusal> {
        if self.has(name) { read(self, name).map(Some) } else { Ok(None) }
    }

    /// A field that is null counts as missing.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| !value.is_null())
    }
}
