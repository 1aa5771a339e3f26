//! Typed access to a request's fields.

use serde_json::{Map, Value};

use crate::{Refusal, RefusalKind};

pub(crate) struct Fields(Map<String, Value>);

impl Fields {
    /// A C client may count its string's closing zero, and an editor may add a byte-order mark.
    pub(crate) fn parse(body: &[u8]) -> Result<Fields, Refusal> {
        let text = str::from_utf8(body).map_err(|cause| RefusalKind::Json.because(cause))?;
        match serde_json::from_str(text.trim_start_matches('\u{feff}').trim_end_matches('\0')) {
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

    pub(crate) fn switch(&self, name: &'static str) -> Result<bool, Refusal> {
        let value = self.0.get(name).and_then(Value::as_bool);
        value.ok_or_else(|| RefusalKind::MissingField(name).because("it must be true or false"))
    }

    pub(crate) fn id(&self, name: &'static str) -> Result<i64, Refusal> {
        let id = self.0.get(name).and_then(Value::as_i64);
        id.ok_or_else(|| RefusalKind::MissingField(name).because("it must be a 64-bit integer"))
    }

    pub(crate) fn count(&self, name: &'static str) -> Result<u32, Refusal> {
        let count = self
            .0
            .get(name)
            .and_then(Value::as_u64)
            .map(|count| count.try_into().unwrap_or(u32::MAX));
        count.ok_or_else(|| {
            RefusalKind::MissingField(name).because("it must be an integer from 0 up")
        })
    }

    /// A `null` counts as absent.
    pub(crate) fn optional<'a, T>(
        &'a self,
        name: &'static str,
        read: fn(&'a Fields, &'static str) -> Result<T, Refusal>,
    ) -> Result<Option<T>, Refusal> {
        self.0.get(name).filter(|value| !value.is_null()).map(|_| read(self, name)).transpose()
    }
}
