//! Campaign files: TOML or JSON, as people type and save them.

mod tidy;

use serde_json::Value;
use stokesd_common::{MAX_REQUEST_BYTES, is_campaign_key};

use crate::error::{Problem, Result, quote};
use crate::source::Source;
use crate::text::{self, Lines};
use tidy::Syntax;

pub(crate) fn read(source: &Source) -> Result<Value> {
    // UTF-16 doubles the size of a request.
    if source.excess.is_some() || source.bytes.len() > 2 * MAX_REQUEST_BYTES + 2 {
        return Err(Problem::new(
            "is larger than the limit of 1 MiB; split it into several campaigns",
        ));
    }
    let text = text::decode(&source.bytes);
    let (text, syntax) = without_titles(&text)?;
    let tidy = tidy::tidy(&text, syntax)?;
    let refuse = |line: usize, name: &str, cause: &str| {
        let written = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        let cause = cause.replace(char::is_control, " ");
        Problem::at(
            line,
            format!("{} is not valid {name}: {cause}", quote(written.trim())),
        )
    };
    match syntax {
        Syntax::Json => serde_json::from_str(&tidy).map_err(|error| {
            let cause = error.to_string();
            refuse(
                error.line(),
                "JSON",
                cause.split(" at line").next().unwrap_or_default(),
            )
        }),
        Syntax::Toml => {
            let table: toml::Table = tidy.parse().map_err(|error: toml::de::Error| {
                let before = tidy.bytes().take(error.span().map_or(0, |span| span.start));
                refuse(
                    1 + before.filter(|&byte| byte == b'\n').count(),
                    "TOML",
                    error.message(),
                )
            })?;
            // NaN becomes null, which the campaign refuses under the name of its key.
            serde_json::to_value(table).map_err(|error| Problem::new(error.to_string()))
        }
    }
}

pub(crate) fn table_text(source: &Source) -> Result<String> {
    if source.excess.is_some() || source.bytes.len() > MAX_REQUEST_BYTES / 2 {
        return Err(Problem::new(
            "is larger than the limit of 512 KiB; use fewer rows",
        ));
    }
    let text = text::decode(&source.bytes);
    if !text.trim().contains('\n') {
        return Err(Problem::new(
            "has one line; a table needs headings, and then rows of numbers",
        ));
    }
    Ok(text.into_owned())
}

/// Blanks the titles above the first key, and code fences. Lines keep their numbers.
fn without_titles(text: &str) -> Result<(String, Syntax)> {
    for line in Lines::new(text) {
        if line.text.starts_with('#') || line.text.starts_with("//") {
            continue;
        }
        let syntax = if line.text.starts_with(['{', '/']) {
            Syntax::Json
        } else if line.text.contains('=') && !line.text.starts_with("==")
            || line.text.starts_with('[')
        {
            Syntax::Toml
        } else {
            // A setting that lacks its = must not vanish as a title.
            let first_word = line
                .text
                .split(|c: char| c.is_whitespace() || ":;,".contains(c))
                .next();
            let before_colon = line.text.split(':').next();
            let mut starts = [first_word, before_colon].into_iter().flatten();
            if starts.any(|start| is_campaign_key(start.trim_matches('"'))) {
                return Err(line.problem(format!(
                    "{} looks like a setting; write it as key = value, or start a title with #",
                    quote(line.text)
                )));
            }
            continue;
        };
        let keep = |(text, number): (_, usize)| {
            let is_blanked = number < line.number || str::starts_with(text, "```");
            if is_blanked { "" } else { text }
        };
        let kept: Vec<&str> = text.lines().zip(1..).map(keep).collect();
        return Ok((kept.join("\n"), syntax));
    }
    Err(Problem::new(
        "is neither a campaign nor a packing in a known layout; a campaign in TOML or JSON needs \
         at least phi = 0.3",
    ))
}
