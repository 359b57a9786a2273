//! Typed text, such as `8%` or `0.1, 1, 10 mM`, as the value of a key.
//!
//! Flags, files, the form and Python all hand their text to this reader. A comma always separates
//! values, and one that may stand inside a number leaves a [`Doubt`].

use std::ops::RangeBounds;

use serde_json::{Map, Value};

use super::error::SpecError;
use super::keys::{Count, Key, Kind};
use super::spelling::canonical_key;
use super::wording::{PERCENT_HINT, as_typed, shorten};
use crate::numbers;
use crate::units::LONGEST_UNIT;

/// No list is taken for a number as large as this: `50,100,200` is three values.
const LARGEST_GROUPED: f64 = 1e7;
/// These have one value for each species, so a comma too many is an error.
const SPECIES_LISTS: [&str; 5] = ["radii", "shares", "order", "density_ratio", "contrasts"];
/// Its plain numbers take the last unit even where that is ambiguous, as released programs expect.
const WAVENUMBERS: &str = "q";

/// A text that may not mean what it was read as.
#[derive(Debug, Clone)]
pub(super) struct Doubt {
    /// As in an error, such as `points[2].charge`.
    field: String,
    typed: String,
    /// The values that it was read as.
    values: Vec<String>,
    /// How to write what may have been meant.
    spellings: Vec<String>,
    /// Whether it is likely enough for a warning, where the request is valid.
    is_likely: bool,
}

impl Doubt {
    pub(super) fn warning(&self) -> Option<String> {
        let Self { field, typed, .. } = self;
        let (values, meant) = (shorten(&self.values.join(", ")), self.meant());
        self.is_likely.then(|| match self.values.len() {
            1 => format!(
                "`{field}`: \"{typed}\" is read with a decimal point. If the point stands between \
                 thousands, write {meant}."
            ),
            count => format!(
                "`{field}`: \"{typed}\" is read as a list of {count} values. If you meant no such \
                 list, write {meant}. If you did, write \"{values}\", which gets no warning."
            ),
        })
    }

    /// The refusal of this field, or of a point that inherits it, with the right spelling.
    pub(super) fn explain(&self, error: &SpecError) -> Option<SpecError> {
        let key = error.field.rsplit('.').next();
        if error.field != self.field && key != Some(&self.field) {
            return None;
        }
        let (typed, meant, fault) = (&self.typed, self.meant(), &error.message);
        // Advice on a piece of a number, such as 0.05 for the 5 of 0,5, would mislead.
        let cause = fault.split(PERCENT_HINT).next().unwrap_or_default();
        let message = match self.values.len() {
            1 => format!("{cause}; for \"{typed}\" write {meant}"),
            _ => format!(
                "\"{typed}\" is read as the list {}, and then: {cause}. If you meant no such list, \
                 write {meant}",
                shorten(&self.values.join(", "))
            ),
        };
        Some(SpecError::new(&error.field, message))
    }

    fn meant(&self) -> String {
        Vec::from_iter(self.spellings.iter().map(|text| shorten(text))).join(" or ")
    }
}

/// Reads the text under the keys of a request and of its points. Ranges stay text.
pub(super) fn read_request(request: &mut Map<String, Value>) -> Result<Vec<Doubt>, SpecError> {
    let mut doubts = read_object(request, "")?;
    let points = (request.iter_mut()).filter(|(key, _)| canonical_key(key) == "points");
    let points = points.filter_map(|(_, points)| points.as_array_mut());
    for (index, point) in points.flatten().enumerate() {
        if let Value::Object(point) = point {
            doubts.extend(read_object(point, &format!("points[{index}]."))?);
        }
    }
    // Whoever writes the list 0.1,0.2 does not mean one number by the 1,2 beside it.
    if request.values().any(is_list_with_points) {
        for doubt in &mut doubts {
            doubt.is_likely &= doubt.spellings.iter().any(|text| !text.contains('.'));
        }
    }
    Ok(doubts)
}

fn read_object(object: &mut Map<String, Value>, prefix: &str) -> Result<Vec<Doubt>, SpecError> {
    let mut all = Vec::new();
    for (written, value) in object {
        let Some(key) = Key::of_any_request(&canonical_key(written)) else {
            continue;
        };
        let field = format!("{prefix}{}", key.name);
        let doubts = read(key, value, &field);
        all.extend(doubts.map_err(|fault| SpecError::new(field, fault))?);
    }
    Ok(all)
}

fn is_list_with_points(value: &Value) -> bool {
    let items = items(value);
    let has_point = |item: &Value| item.as_f64().is_some_and(|x| x.fract() != 0.0);
    let is_range_with_point = |text: &str| text.matches(':').count() == 2 && text.contains('.');
    (items.len() > 1 && items.iter().any(has_point))
        || (items.iter().filter_map(Value::as_str)).any(is_range_with_point)
}

fn items(value: &Value) -> &[Value] {
    (value.as_array()).map_or(std::slice::from_ref(value), Vec::as_slice)
}

impl Key {
    /// The value for the text of a flag. A doubtful text stays as it is, for validation to warn of.
    pub fn read(&self, text: &str) -> Result<Value, String> {
        let mut value = Value::from(text);
        let doubts = read(self, &mut value, self.name)?;
        let is_doubtful = !doubts.is_empty();
        Ok(if is_doubtful { text.into() } else { value })
    }
}

fn read(key: &Key, value: &mut Value, field: &str) -> Result<Vec<Doubt>, String> {
    let is_list = key.count == Count::Several;
    match key.kind {
        Kind::Number | Kind::Whole | Kind::Amount(_) => {}
        Kind::Choice(_) if is_list => {}
        _ => return Ok(Vec::new()),
    }
    let (mut values, mut doubts) = (Vec::new(), Vec::new());
    for item in items(value) {
        let Value::String(text) = item else {
            values.push(item.clone());
            continue;
        };
        let words = words(key, text);
        let doubt = doubt(key, text, &words, field);
        match (read_words(key, words, doubt.is_some()), &doubt) {
            (Ok(own), _) => values.extend(own),
            (Err(fault), None) => return Err(fault),
            (Err(fault), Some(doubt)) => return Err(format!("{fault}; write {}", doubt.meant())),
        }
        doubts.extend(doubt);
    }
    if matches!(key.kind, Kind::Amount(_)) {
        share_unit(key, &mut values)?;
    }
    *value = match (value.is_array(), values.len()) {
        (false, 1) => values.remove(0),
        _ => values.into(),
    };
    Ok(doubts)
}

/// The text of each value. A space separates values too, unless they have units.
fn words(key: &Key, text: &str) -> Vec<String> {
    if key.count == Count::One {
        return vec![text.trim().to_owned()];
    }
    let has_units = matches!(key.kind, Kind::Amount(_));
    let mut words: Vec<String> = Vec::new();
    for word in text.split(|c: char| c == ',' || c == ';' || (c.is_whitespace() && !has_units)) {
        match (words.last_mut(), word.trim()) {
            (_, "") => {}
            (Some(last), word) if !has_units && continues(last, word) => *last += word,
            (_, word) => words.push(word.to_owned()),
        }
    }
    words
}

/// As in `8 %` and `1 : 3 : 1`.
fn continues(last: &str, word: &str) -> bool {
    last.ends_with(':') || word.starts_with([':', '%'])
}

fn read_words(key: &Key, mut words: Vec<String>, is_doubtful: bool) -> Result<Vec<Value>, String> {
    let Some((last, others)) = words.split_last_mut() else {
        return Err("is empty; give a value, or leave it out".to_owned());
    };
    let mut bare = Vec::from_iter(others.iter_mut().filter(|word| unit(word) == Some("")));
    if let Some(unit) = unit(last).filter(|unit| !unit.is_empty() && !bare.is_empty()) {
        if is_doubtful && key.name != WAVENUMBERS {
            return Err(format!(
                "\"{}\" may hold a comma inside a number (a list needs a space after each comma)",
                shorten(&words.join(","))
            ));
        }
        if unit == "%" && !matches!(key.kind, Kind::Amount(_)) {
            let is_fraction =
                |word: &str| numbers::split(word).is_some_and(|(x, _)| x > 0.0 && x < 1.0);
            if let Some(word) = bare.iter().find(|word| is_fraction(word)) {
                return Err(format!(
                    "{} may be a fraction or a percentage; give each value its %, or none",
                    shorten(word)
                ));
            }
            bare.iter_mut().for_each(|word| word.push('%'));
        }
    }
    words.iter().map(|word| read_word(key, word)).collect()
}

fn read_word(key: &Key, word: &str) -> Result<Value, String> {
    let is_range = key.count == Count::Several && word.contains(':');
    let is_text = match key.kind {
        Kind::Number | Kind::Whole => is_range,
        Kind::Amount(_) => is_range || (unit(word) != Some("") && !word.contains(',')),
        _ => true,
    };
    if is_text {
        return Ok(word.into());
    }
    // A seed may have more digits than a float holds.
    let number = (word.parse::<u64>().ok().map(Value::from))
        .or_else(|| numbers::parse(word).map(Value::from));
    number.ok_or_else(|| format!("\"{}\" is not a finite number", shorten(word)))
}

/// What follows a number or a range.
fn unit(word: &str) -> Option<&str> {
    Some(numbers::split(word.rsplit(':').next()?)?.1)
}

/// Gives the unit of the last value to those that have none.
fn share_unit(key: &Key, values: &mut [Value]) -> Result<(), String> {
    let texts = Vec::from_iter(values.iter().map(as_typed));
    let units = Vec::from_iter(texts.iter().map(|text| unit(text)));
    let Some(&Some(last)) = units.last() else {
        return Ok(());
    };
    if !(1..=LONGEST_UNIT).contains(&last.len()) || !units.contains(&Some("")) {
        return Ok(());
    }
    let is_other = |own: &&str| !own.is_empty() && *own != last;
    if key.name != WAVENUMBERS && units.iter().flatten().any(is_other) {
        return Err("has several units, so each value needs its own".to_owned());
    }
    for (value, text) in values.iter_mut().zip(&texts) {
        if unit(text) == Some("") {
            *value = format!("{text} {last}").into();
        }
    }
    Ok(())
}

fn doubt(key: &Key, text: &str, values: &[String], field: &str) -> Option<Doubt> {
    let mut spellings = numbers::respellings(text);
    spellings.extend(without_thousands_point(key, text));
    let fits = |spelling: &String| words(key, spelling).iter().all(|word| could_be(key, word));
    // A single value with a comma is refused in any case, so any spelling is a help.
    if key.count == Count::Several || spellings.iter().any(fits) {
        spellings.retain(fits);
    }
    if key.kind == Kind::Whole {
        spellings.retain(|spelling| !spelling.contains('.'));
    }
    (!spellings.is_empty()).then(|| Doubt {
        field: field.to_owned(),
        typed: shorten(text.trim()),
        values: values.to_vec(),
        spellings,
        is_likely: !SPECIES_LISTS.contains(&key.name) && !is_usual_pair_of_ratios(key, text),
    })
}

/// Two rising digits, as in `1,2` or `2,4`. But `1,5` and `2,5` are more often halves.
fn is_usual_pair_of_ratios(key: &Key, text: &str) -> bool {
    let is_pair = matches!(
        *text.trim().as_bytes(),
        [first @ b'1'..=b'9', b',', second @ b'1'..=b'9'] if first < second && second != b'5'
    );
    key.name == "lambda" && is_pair
}

/// `1200` for `1.200`, where nobody would give three decimals.
fn without_thousands_point(key: &Key, text: &str) -> Option<String> {
    let (text, (_, unit)) = (text.trim(), numbers::split(text)?);
    let number = text.strip_suffix(unit)?.trim_end();
    let digits = number.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.');
    (key.kind == Kind::Whole || key.name == "charge" || unit == "nm")
        .then(|| Some(text.replacen(digits, &numbers::without_groups(digits, '.')?, 1)))?
}

/// Whether someone may have meant this value, or this range.
fn could_be(key: &Key, word: &str) -> bool {
    let first = word.split(':').next().unwrap_or_default();
    let value = match key.kind {
        Kind::Amount(dimension) => dimension.parse(word).ok(),
        _ => numbers::parse(word),
    };
    let is_within = value.is_none_or(|value| key.range.contains(&value));
    let is_typable = |(number, _): (f64, &str)| number.abs() < LARGEST_GROUPED;
    word.starts_with("0.") || (is_within && numbers::split(first).is_some_and(is_typable))
}
