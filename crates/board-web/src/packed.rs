//! Data that a page unpacks only when it needs it.

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde::Serialize;

/// Each is a level of zlib.
pub(crate) enum Effort {
    Quick = 2,
    Small = 9,
}

/// JSON, packed with zlib, in Base64.
pub(crate) fn pack(data: &impl Serialize, effort: Effort) -> String {
    // It fails only for keys that are not strings.
    let json = serde_json::to_vec(data).unwrap_or_default();
    BASE64_STANDARD.encode(compress_to_vec_zlib(&json, effort as u8))
}
