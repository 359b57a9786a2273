//! The keys that hold a user's measurements: `size_table`, `q` and `measured`.

use serde_json::Value;
use stokesd_physics::Distribution;

use super::columns::{self, Column, Heading};
use super::error::SpecError;
use super::fields::Fields;
use super::size_table::SizeTable;
use super::wording::{as_typed, shorten};
use crate::Measurement;
use crate::units::Dimension;

const MOST_WAVENUMBERS: usize = 2000;

#[derive(Default)]
pub(super) struct Measurements {
    pub size_table: Option<SizeTable>,
    pub q: Vec<f64>,
    pub measured: Option<Measurement>,
}

impl Measurements {
    pub(super) fn read(fields: &Fields) -> Result<Self, SpecError> {
        Ok(Self {
            size_table: fields.with("size_table", SizeTable::read)?,
            q: fields.with("q", wavenumbers)?.unwrap_or_default(),
            measured: fields.with("measured", measured)?,
        })
    }

    /// How many rows each point has to store.
    pub(super) fn rows(&self) -> usize {
        let sizes = match self.size_table.as_ref().map(|table| &table.distribution) {
            Some(Distribution::Table { radii, .. }) => radii.len(),
            _ => 0,
        };
        sizes + self.q.len() + self.measured.as_ref().map_or(0, |own| own.q.len())
    }
}

fn wavenumbers(list: &Value) -> Result<Vec<f64>, String> {
    let items = list
        .as_array()
        .map_or(std::slice::from_ref(list), Vec::as_slice);
    if !(1..=MOST_WAVENUMBERS).contains(&items.len()) {
        return Err(format!("give from 1 to {MOST_WAVENUMBERS} values"));
    }
    let value = |text: String| match Dimension::Wavenumber.parse(&text) {
        Ok(q) if q > 0.0 && q.is_finite() => Ok(q),
        Ok(_) => Err("must be above 0".to_owned()),
        Err(fault) => Err(format!("\"{}\" {fault}", shorten(&text))),
    };
    items.iter().map(as_typed).map(value).collect()
}

fn measured(table: &Value) -> Result<Measurement, String> {
    const EXAMPLE: &str = "q (1/nm), D (um2/s), error";
    const ROLES: [&[&str]; 3] = [&["q"], &["d", "diffusivity"], &["error", "stderr"]];
    let is_known = |heading: &Heading| heading.starts_with_any(&ROLES.concat());
    let columns = columns::read(table, is_known, EXAMPLE)?;
    // Other numbers may be the errors, under a name that is not known.
    let mut unknown = columns.iter().filter(|own| !is_known(&own.heading));
    if let Some(column) = unknown.find(|column| column.has_numbers()) {
        return Err(format!(
            "the heading \"{}\" is none of {}; start with a line like \"{EXAMPLE}\"",
            column.heading.text,
            ROLES.concat().join(", ")
        ));
    }
    let [q, values, errors] =
        ROLES.map(|names| columns::only(&columns, |heading| heading.starts_with_any(names)));
    let (Some(q), Some(values), errors) = (q?, values?, errors?) else {
        return Err(format!(
            "needs a column of q and one of D, as in \"{EXAMPLE}\""
        ));
    };
    let in_si = |errors: &Column| -> Result<Vec<f64>, String> {
        let has_unit = !errors.heading.unit.is_empty();
        let heading = &if has_unit { errors } else { values }.heading;
        let to_si = heading.to_si(Dimension::Diffusivity)?;
        Ok(errors.values()?.into_iter().map(to_si).collect())
    };
    let measurement = Measurement {
        q: q.in_si(Dimension::Wavenumber)?,
        diffusivities: values.in_si(Dimension::Diffusivity)?,
        errors: errors.map(in_si).transpose()?,
    };
    let Measurement {
        q,
        diffusivities,
        errors,
    } = &measurement;
    let mut numbers = q.iter().chain(diffusivities).chain(errors.iter().flatten());
    if numbers.all(|x| (1e-30..1e30).contains(x)) {
        Ok(measurement)
    } else {
        Err("every q, D and error must be above 0, and of a size that a sample can have".to_owned())
    }
}
