//! One column of a table, with its heading.

use crate::numbers;
use crate::spec::wording::shorten;
use crate::units::Dimension;

pub(super) const MOST_ROWS: usize = 2000;

/// A column whose cells are read only if it is needed.
pub(crate) struct Column {
    pub heading: Heading,
    /// Each with its place, such as `line 3`.
    pub(super) cells: Vec<(String, String)>,
}

pub(crate) struct Heading {
    /// As written, for messages.
    pub text: String,
    /// In lower case. A `%` counts as the word `percent`.
    pub words: Vec<String>,
    pub unit: String,
}

impl Heading {
    /// For a heading such as `q (1/nm)`, `q [nm^-1]`, `sieve size, mm`, `radius/nm` or `radius_nm`.
    pub(super) fn new(text: &str) -> Self {
        let text = text.trim();
        let lower = text.to_lowercase().replace('%', " percent ");
        let words = lower.split(|c: char| !c.is_alphabetic());
        let rest = text.trim_start_matches(char::is_alphabetic);
        let rest = rest.strip_prefix("(q)").unwrap_or(rest);
        let trimmed = |unit: &str| {
            unit.trim_matches([' ', '_', '/', '(', ')', '[', ']'])
                .to_owned()
        };
        // The longest ending that is a unit, or else all that follows the first word.
        let marks = rest.match_indices([' ', '_', ',', '/', '(', '[']).take(20);
        let mut endings = marks.map(|(place, _)| trimmed(&rest[place + 1..]));
        let unit = endings.find(|unit| is_unit(unit));
        Self {
            text: shorten(text),
            words: Vec::from_iter(words.filter(|word| !word.is_empty()).map(str::to_owned)),
            unit: unit.unwrap_or_else(|| trimmed(rest)),
        }
    }

    pub(crate) fn has_any(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    pub(crate) fn starts_with_any(&self, words: &[&str]) -> bool {
        (self.words.first()).is_some_and(|word| words.contains(&word.as_str()))
    }

    /// What turns its numbers into SI. Letter case does not matter, since the dimension is known.
    pub(crate) fn to_si(&self, dimension: Dimension) -> Result<impl Fn(f64) -> f64, String> {
        let to_si = (dimension.unit(&self.unit))
            .or_else(|fault| dimension.unit(&self.unit.to_lowercase()).or(Err(fault)));
        to_si.map_err(|fault| {
            let (_, unit) = numbers::split(dimension.example()).unwrap_or_default();
            let fault = fault.split(';').next().unwrap_or_default();
            let one = if unit.starts_with('/') { "1" } else { "" };
            let name = shorten(self.words.first().map_or("", String::as_str));
            let text = &self.text;
            format!("the column \"{text}\" {fault}; head it like \"{name} ({one}{unit})\"")
        })
    }
}

pub(super) fn is_unit(text: &str) -> bool {
    Dimension::of(text).is_some() || Dimension::of(&text.to_lowercase()).is_some()
}

impl Column {
    pub(crate) fn values(&self) -> Result<Vec<f64>, String> {
        self.values_with(|_| None)
    }

    /// The same, where some words stand for numbers.
    pub(crate) fn values_with(&self, word: fn(&str) -> Option<f64>) -> Result<Vec<f64>, String> {
        let heading = &self.heading.text;
        let value = |(place, cell): &(String, String)| {
            number(cell.strip_suffix(&self.heading.unit).unwrap_or(cell)).or_else(|| word(cell)).ok_or_else(|| {
                let fault = match cell.as_str() {
                    "" => "is empty".to_owned(),
                    _ => format!("is \"{}\", not a finite number", shorten(cell)),
                };
                format!(
                    "{place}: the cell under \"{heading}\" {fault}; correct it or remove the row"
                )
            })
        };
        self.cells.iter().map(value).collect()
    }

    pub(crate) fn in_si(&self, dimension: Dimension) -> Result<Vec<f64>, String> {
        let to_si = self.heading.to_si(dimension)?;
        Ok(self.values()?.into_iter().map(to_si).collect())
    }

    pub(crate) fn has_numbers(&self) -> bool {
        self.cells.iter().any(|(_, cell)| number(cell).is_some())
    }

    /// A warning for a column such as 600, 850 and 1,180, whose every mark may part thousands.
    pub(crate) fn thousands_warning(&self) -> Option<String> {
        let cells = || self.cells.iter().map(|(_, cell)| cell);
        let has_hundreds = cells().any(|cell| cell.len() == 3 && cell.parse::<u16>().is_ok());
        let ungrouped = |cell: &String| {
            let mut marks = [',', '.'].into_iter();
            marks.find_map(|mark| numbers::without_groups(cell, mark))
        };
        let marked = Vec::from_iter(cells().filter(|cell| cell.contains([',', '.'])));
        let (cell, meant) = (marked.first()?, ungrouped(marked.first()?)?);
        (has_hundreds && marked.iter().all(|cell| ungrouped(cell).is_some())).then(|| {
            format!(
                "\"{cell}\" under \"{}\" is read with a decimal mark. If that stands between \
                 thousands, write {meant}.",
                self.heading.text
            )
        })
    }
}

/// A `%` is the column's unit, and changes no number.
pub(super) fn number(cell: &str) -> Option<f64> {
    numbers::parse_cell(cell.trim_end_matches('%').trim()).filter(|number| number.is_finite())
}
