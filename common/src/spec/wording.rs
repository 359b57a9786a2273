//! How a message quotes a user's values.

use serde_json::Value;

/// The longest piece of the user's text that a message repeats.
const QUOTED_CHARS: usize = 40;

/// How the advice for a percentage without its sign starts.
pub(super) const PERCENT_HINT: &str = "; it is a fraction";

/// A text without its quotes, or any other value as JSON.
pub(super) fn as_typed(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

pub(super) fn percent_hint(value: f64, highest: f64) -> String {
    let fraction = value / 100.0;
    if value < 2.0 || fraction > highest {
        return String::new();
    }
    let decimals = if value.fract() == 0.0 { 2 } else { 3 };
    format!("{PERCENT_HINT}, so for {value}% give {fraction:.decimals$}")
}

pub(super) fn describe(value: &Value) -> String {
    match value {
        // Most JSON writers turn NaN into null, so null cannot stand for the default.
        Value::Null => "null or NaN; leave the key out to get its default".to_owned(),
        Value::String(text) => format!("the text \"{}\"", shorten(text)),
        Value::Array(items) if items.is_empty() => "an empty list".to_owned(),
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "a table of keys".to_owned(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
    }
}

/// The start of the user's text, fit to be shown on a terminal.
pub(super) fn shorten(text: &str) -> String {
    let printable = text
        .chars()
        .map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let mut short: String = printable.take(QUOTED_CHARS).collect();
    if text.chars().nth(QUOTED_CHARS).is_some() {
        short.push('…');
    }
    short
}
