//! Arrays with an entry for each sphere, read as the columns of one table. Only the entries that
//! are needed are looked at, so a fault in any other never matters.

use std::borrow::Cow;

use super::roles::Columns;
use super::units::array_name_and_unit;
use super::{ambiguous, contradict_the_guess};
use crate::error::{Problem, Result, quote};
use crate::raw::RawFrame;
use crate::{ReadOptions, number};

/// A wider array is no column. A tensor has 9 components.
pub(crate) const MAX_COMPONENTS: usize = 64;
const PREVIEWED_ROWS: usize = 20;

pub(crate) enum Entry<'a> {
    Number(f64),
    Text(Cow<'a, str>),
    /// With the cause and the remedy, to follow the name of the array.
    Unreadable(&'static str),
}

/// An array with `components` entries for each sphere.
pub struct Array {
    /// Empty for the centres.
    pub name: String,
    pub components: usize,
    pub entries: Entries,
}

pub enum Entries {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

impl Array {
    pub(crate) fn of_numbers(name: String, components: usize, numbers: Vec<f64>) -> Self {
        Self {
            name,
            components,
            entries: Entries::Numbers(numbers),
        }
    }

    /// None if it holds text.
    pub(crate) fn numbers(&self) -> &[f64] {
        match &self.entries {
            Entries::Numbers(numbers) => numbers,
            Entries::Texts(_) => &[],
        }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.entries {
            Entries::Numbers(numbers) => numbers.len(),
            Entries::Texts(texts) => texts.len(),
        }
    }
}

/// The columns of an array that has `width` entries for each sphere. Each keeps the array's unit.
pub(crate) fn component_names(written: &str, width: usize) -> Vec<String> {
    let (name, unit) = array_name_and_unit(written);
    let component = |part: String| match (name, unit) {
        ("", _) => part,
        (_, "") => format!("{name}.{part}"),
        _ => format!("{name}.{part} ({unit})"),
    };
    match width {
        1 => vec![written.to_owned()],
        3 => Vec::from(["x", "y", "z"].map(String::from).map(component)),
        _ => (0..width).map(|k| component(k.to_string())).collect(),
    }
}

/// `misfit` says what is wrong with an array of another length than `count` spheres need.
pub(crate) fn read_arrays(
    arrays: &[Array],
    count: usize,
    misfit: &'static str,
    options: &ReadOptions,
) -> Result<RawFrame> {
    let (mut names, mut places) = (Vec::new(), Vec::new());
    for array in (arrays.iter()).filter(|array| array.components <= MAX_COMPONENTS) {
        names.extend(component_names(&array.name, array.components));
        places.extend((0..array.components).map(|component| (array, component)));
    }
    let entry = |row: usize, column: usize| {
        let (array, component) = places[column];
        let place = row * array.components + component;
        match &array.entries {
            _ if array.len() != count * array.components => Entry::Unreadable(misfit),
            Entries::Numbers(numbers) => Entry::Number(numbers[place]),
            Entries::Texts(texts) => Entry::Text(texts[place].as_str().into()),
        }
    };
    read_entries(&names, count, entry, options)
}

/// Reads `count` rows, from the entry in each row and column. Names may be empty.
pub(crate) fn read_entries<'a>(
    names: &[String],
    count: usize,
    entry: impl Fn(usize, usize) -> Entry<'a>,
    options: &ReadOptions,
) -> Result<RawFrame> {
    let columns = Columns::chosen(options, names.len(), || match Columns::named(names) {
        Some(columns) => Ok(columns),
        None => guess(names, count, &entry, options),
    })?;
    let refusal = |column: usize, cause: &str| {
        Problem::new(format!("the array {} {cause}", quote(&names[column])))
    };
    let row = |row: usize| {
        let number = |column: usize, what: &str| match entry(row, column) {
            Entry::Number(number) => Ok(number),
            Entry::Text(text) => number::parse(&text).ok_or_else(|| {
                let cause = format!("has {} for {what}; give numbers", quote(&text));
                refusal(column, &cause)
            }),
            Entry::Unreadable(cause) => Err(refusal(column, cause)),
        };
        let text = |column: usize| match entry(row, column) {
            Entry::Number(number) => Some(number.to_string().into()),
            Entry::Text(text) => Some(text),
            Entry::Unreadable(_) => None,
        };
        columns.build(None, number, text)
    };
    let mut frame = columns.frame(None);
    frame.rows = (0..count).map(row).collect::<Result<_>>()?;
    Ok(frame)
}

/// `x y z radius`, unless something speaks against it.
fn guess<'a>(
    names: &[String],
    count: usize,
    entry: impl Fn(usize, usize) -> Entry<'a>,
    options: &ReadOptions,
) -> Result<Columns> {
    let is_whole = |column| {
        (0..count).all(|row| matches!(entry(row, column), Entry::Number(x) if x.fract() == 0.0))
    };
    let starts_with_id = || count > 3 && is_whole(0) && !is_whole(1);
    let width = names.len();
    if (width == 3 || width == 4 && !starts_with_id()) && !contradict_the_guess(names, options) {
        return Ok(Columns::guessed(width));
    }
    let cell = |row, column| match entry(row, column) {
        Entry::Number(number) => format!("{number:?}"),
        Entry::Text(text) => text.into_owned(),
        Entry::Unreadable(_) => "?".to_owned(),
    };
    let cells = |row| Vec::from_iter((0..width).map(|column| cell(row, column)));
    let mut rows = Vec::from_iter((0..count.min(PREVIEWED_ROWS)).map(cells));
    let has_names = names.iter().any(|name| !name.is_empty());
    if has_names {
        rows.insert(0, names.to_vec());
    }
    let mut message = ambiguous(&rows);
    if !has_names && matches!(count, 3 | 4) {
        message += ". If each column is a sphere, name the rows with --columns instead";
    }
    Err(Problem::new(message))
}
