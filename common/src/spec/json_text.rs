//! Reads the text of a JSON request without losing a repeated key or the place of an error.

use std::fmt;

use serde::Deserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde_json::{Map, Value};

use super::error::SpecError;
use super::limits::MAX_REQUEST_BYTES;
use super::wording::shorten;

pub(super) fn parse(text: &[u8]) -> Result<Value, SpecError> {
    if text.len() > MAX_REQUEST_BYTES {
        let message = "is larger than the limit of 1 MiB; split it into several campaigns";
        return Err(SpecError::new("request", message));
    }
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let mut open_key = None;
    let mut deserializer = serde_json::Deserializer::from_slice(text);
    let parsed = (deserializer.deserialize_map(Request(&mut open_key)))
        .and_then(|request| deserializer.end().map(|()| request));
    parsed.map_err(|error| match open_key {
        Some(key) if error.is_data() => SpecError::new(shorten(&key), error.to_string()),
        Some(key) => {
            let message = format!("is not valid JSON ({error}); numbers must be finite, not NaN");
            SpecError::new(shorten(&key), message)
        }
        None if error.is_data() => SpecError::new(
            "request",
            "expected keys and values, such as {\"phi\": 0.3}",
        ),
        None => SpecError::new("request", format!("is not valid JSON ({error})")),
    })
}

/// Holds the key whose value is being read.
struct Request<'a>(&'a mut Option<String>);

impl<'de> Visitor<'de> for Request<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut request = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            *self.0 = Some(key.clone());
            if request.insert(key, entries.next_value()?).is_some() {
                return Err(A::Error::custom("is given twice; remove the second one"));
            }
            *self.0 = None;
        }
        Ok(Value::Object(request))
    }
}
