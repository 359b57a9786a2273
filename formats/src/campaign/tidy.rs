//! Rewrites what people type into strict TOML or JSON, line for line, leaving strings alone.

use std::collections::HashSet;

use stokesd_common::numbers;

use crate::error::{Problem, Result, quote};
use crate::number;

const MARKS: &str = "=:,;[]{}";
/// A campaign nests four deep. The parsers recurse, and some do so without a limit.
const MAX_DEPTH: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Space,
    Comment,
    /// In quotes.
    Text,
    /// One of [`MARKS`].
    Mark,
    Word,
}

#[derive(Debug, Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    text: &'a str,
    line: usize,
}

pub(super) fn tidy(text: &str, syntax: Syntax) -> Result<String> {
    let tokens = tokens(text);
    check_structure(&tokens)?;
    let has_decimal_commas = uses_decimal_commas(&tokens);
    let mut tidy = String::new();
    let mut index = 0;
    let mut open = Vec::new();
    while let Some(token) = tokens.get(index) {
        let rest = &tokens[index + 1..];
        let next = || significant(rest).next().map_or("", |token| token.text);
        index += 1;
        match (token.kind, token.text) {
            (Kind::Space | Kind::Comment, text) => {
                tidy.extend(text.chars().map(|c| if c == '\n' { c } else { ' ' }));
            }
            (Kind::Text, text) => match text.strip_prefix('“') {
                Some(inside) => tidy += &format!("\"{}\"", inside.trim_end_matches('”')),
                None => tidy += text,
            },
            (Kind::Mark, "," | ";") if matches!(next(), "]" | "}") => {}
            (Kind::Mark, ";") => tidy += if open.is_empty() { "" } else { "," },
            (Kind::Mark, mark) => {
                match mark {
                    "[" | "{" => open.push(mark),
                    "]" | "}" => drop(open.pop()),
                    _ => {}
                }
                tidy += mark;
            }
            (Kind::Word, word) if next() == "=" && !word.is_ascii() => {
                tidy += &format!("\"{word}\"")
            }
            (Kind::Word, word) if next() == "=" => tidy += word,
            (Kind::Word, word) => {
                let starts_value = open.is_empty() && tidy.trim_end().ends_with('=');
                if let Some((text, count)) = starts_value
                    .then(|| unquoted(&tokens[index - 1..]))
                    .flatten()
                {
                    tidy += &serde_json::Value::from(text).to_string();
                    index += count - 1;
                    continue;
                }
                let in_list = open.last() == Some(&"[");
                match comma_fraction(&tokens[index - 1..]) {
                    Some(fraction)
                        if has_decimal_commas || !in_list && word == "0" && fraction != "1" =>
                    {
                        tidy += &value(&format!("{word}.{fraction}"), syntax);
                        index += 2;
                    }
                    Some(fraction)
                        if !in_list
                            || is_spaced_apart(&rest[2..])
                            || has_leading_zero(fraction) =>
                    {
                        return Err(ambiguous(token.line, word, fraction));
                    }
                    _ => tidy += &value(word, syntax),
                }
            }
        }
    }
    Ok(tidy)
}

fn ambiguous(line: usize, whole: &str, fraction: &str) -> Problem {
    let typed = format!("{whole},{fraction}");
    let mut advice = format!(
        "write {} for one number",
        numbers::respellings(&typed).join(" or ")
    );
    if !has_leading_zero(fraction) {
        advice += &format!(", or [{whole}, {fraction}] for two");
    }
    Problem::at(
        line,
        format!("the comma in {} is ambiguous; {advice}", quote(&typed)),
    )
}

/// Such digits are no number of their own, in TOML or JSON.
fn has_leading_zero(digits: &str) -> bool {
    matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// The rest of a line such as `salt = 0.1, 1, 10 mM`, which TOML wants in quotes, and how many
/// tokens it has. The campaign reads it as it reads a flag.
fn unquoted(tokens: &[Token]) -> Option<(String, usize)> {
    let is_on_line = |token: &&Token| token.kind != Kind::Comment && !token.text.contains('\n');
    let line = Vec::from_iter(tokens.iter().take_while(is_on_line).map(|token| token.text));
    let text = line.concat();
    let text = text.trim_end().trim_end_matches(';').trim_end();
    let is_text = numbers::split(text).is_some()
        && !text.contains(['=', '[', ']', '{', '}', '"'])
        && number::parse(text).is_none()
        && format!("key = {text}").parse::<toml::Table>().is_err();
    is_text.then(|| (text.to_owned(), line.len()))
}

fn significant<'a, 'b>(tokens: &'b [Token<'a>]) -> impl Iterator<Item = &'b Token<'a>> {
    tokens
        .iter()
        .filter(|token| !matches!(token.kind, Kind::Space | Kind::Comment))
}

/// The digits after the comma, if the tokens start as in `1,5` or `1,5e-3`.
fn comma_fraction<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let [whole, comma, fraction, ..] = tokens else {
        return None;
    };
    let is_number = || number::parse(&format!("{}.{}", whole.text, fraction.text)).is_some();
    let has_digits = fraction.text.starts_with(|c: char| c.is_ascii_digit());
    (comma.text == "," && whole.kind == Kind::Word && has_digits && is_number())
        .then_some(fraction.text)
}

/// Whether a comma and a space follow, as after the 5 in `[1,5, 2,5]`.
fn is_spaced_apart(tokens: &[Token]) -> bool {
    matches!(tokens, [comma, space, ..] if comma.text == "," && space.text == " ")
}

/// Semicolons between numbers, and no decimal point anywhere, show that commas are decimal.
fn uses_decimal_commas(tokens: &[Token]) -> bool {
    let tokens: Vec<&Token> = significant(tokens).collect();
    let is_number = |token: &Token| token.kind == Kind::Word && number::parse(token.text).is_some();
    let separates =
        |three: &[&Token]| three[1].text == ";" && is_number(three[0]) && is_number(three[2]);
    tokens.windows(3).any(separates)
        && !tokens
            .iter()
            .any(|token| is_number(token) && token.text.contains('.'))
}

/// A bare word in the spelling that the parser wants.
fn value(word: &str, syntax: Syntax) -> String {
    let lower = word.to_lowercase();
    match number::parse(word) {
        // A seed may have more digits than a float holds.
        Some(_) if word.bytes().all(|byte| byte.is_ascii_digit()) => lower,
        Some(number) if number.is_finite() => format!("{number:?}"),
        Some(_) if syntax == Syntax::Json => "null".to_owned(),
        Some(_) => "nan".to_owned(),
        None if matches!(lower.trim_matches('.'), "true" | "false") => {
            lower.trim_matches('.').to_owned()
        }
        None if numbers::parse(word).is_some() => format!("\"{word}\""),
        None => word.to_owned(),
    }
}

/// Refuses what the parsers would take in silence, or die of.
fn check_structure(tokens: &[Token]) -> Result<()> {
    let tokens: Vec<&Token> = significant(tokens).collect();
    let mut keys = vec![HashSet::new()];
    for (index, token) in tokens.iter().enumerate() {
        let refuse = |message: String| Err(Problem::at(token.line, message));
        let is_key =
            token.kind == Kind::Text && tokens.get(index + 1).is_some_and(|next| next.text == ":");
        match token.text {
            text if text.contains(char::REPLACEMENT_CHARACTER) => {
                return refuse(format!(
                    "{} is not in the encoding UTF-8 or UTF-16; save the file as UTF-8",
                    quote(text.trim_matches('"'))
                ));
            }
            "[" | "{" if keys.len() > MAX_DEPTH => {
                return refuse("brackets are nested too deeply; close the ones above".to_owned());
            }
            "[" | "{" => keys.push(HashSet::new()),
            "]" | "}" if keys.len() > 1 => drop(keys.pop()),
            key if is_key && keys.last_mut().is_some_and(|seen| !seen.insert(key)) => {
                return refuse(format!(
                    "{} is given twice; keep one",
                    quote(key.trim_matches('"'))
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    while let Some(first) = text.chars().next() {
        let until = |ends: &dyn Fn(char) -> bool| text.find(ends).unwrap_or(text.len());
        let (kind, length) = if first.is_whitespace() {
            (Kind::Space, until(&|c| !c.is_whitespace()))
        } else if first == '#' || text.starts_with("//") {
            (Kind::Comment, until(&|c| c == '\n'))
        } else if let Some(inside) = text.strip_prefix("/*") {
            (
                Kind::Comment,
                inside.find("*/").map_or(text.len(), |end| end + 4),
            )
        } else if let Some(length) = quoted_length(text) {
            (Kind::Text, length)
        } else if MARKS.contains(first) {
            (Kind::Mark, 1)
        } else {
            (
                Kind::Word,
                until(&|c| c.is_whitespace() || c == '#' || MARKS.contains(c)),
            )
        };
        let (token, rest) = text.split_at(length);
        tokens.push(Token {
            kind,
            text: token,
            line,
        });
        line += token.matches('\n').count();
        text = rest;
    }
    tokens
}

/// The length of the string that starts here, quotes included. An open one takes all the rest.
fn quoted_length(text: &str) -> Option<usize> {
    let quotes = [
        ("\"\"\"", "\"\"\""),
        ("'''", "'''"),
        ("\"", "\""),
        ("'", "'"),
        ("“", "”"),
    ];
    let (open, close) = quotes
        .into_iter()
        .find(|(open, _)| text.starts_with(open))?;
    let mut characters = text.char_indices().skip(open.chars().count());
    while let Some((index, character)) = characters.next() {
        if text[index..].starts_with(close) {
            return Some(index + close.len());
        } else if character == '\\' && open.starts_with('"') {
            characters.next();
        }
    }
    Some(text.len())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Toml,
    Json,
}
