//! A measured size distribution: a histogram, or the curve of a sieve analysis.

use serde_json::Value;
use stokesd_physics::Distribution;

use super::columns::{self, Column, Heading};
use super::sieves::{self, Curve, Row};
use crate::units::Dimension;

const EXAMPLE: &str = "radius (nm), number";
const RADII: [&str; 2] = ["radius", "radii"];
const DIAMETERS: [&str; 2] = ["diameter", "diameters"];
const OPENINGS: [&str; 4] = ["sieve", "opening", "aperture", "mesh"];
/// What a weight may measure, and the power of the size that turns a number of spheres into it.
const BASES: [(&[&str], usize); 3] = [
    (&["number", "count", "counts"], 0),
    (&["volume", "vol", "mass", "wt"], 3),
    (&["intensity"], 6),
];
const PASSING: [&str; 4] = ["passing", "passed", "finer", "undersize"];
const COARSER: [&str; 2] = ["coarser", "oversize"];
const CUMULATIVE: [&str; 5] = ["cumulative", "cumulated", "accumulated", "cumul", "cum"];
const NOT_CUMULATIVE: [&str; 3] = ["each", "individual", "non"];

pub(super) struct SizeTable {
    /// Its radii stay in their own unit, which has no bearing on the packing.
    pub distribution: Distribution,
    /// The metres in that unit, if there is one.
    pub metres: Option<f64>,
    pub warnings: Vec<String>,
}

impl SizeTable {
    pub(super) fn read(table: &Value) -> Result<Self, String> {
        let columns = columns::read(table, |own| is_size(own) || is_weight(own), EXAMPLE)?;
        let (sizes, weights) = needed(&columns)?;
        let is_sieved = sizes.heading.has_any(&OPENINGS);
        let curve = curve(&weights.heading).or(is_sieved.then_some(Curve::Retained));
        let metres = metres(&sizes.heading, curve.is_some())?;
        let pan = |cell: &str| cell.eq_ignore_ascii_case("pan").then_some(0.0);
        let rows = sizes.values_with(pan)?.into_iter().zip(weights.values()?);
        let mut rows = Vec::from_iter(rows.map(|(size, weight)| Row { size, weight }));
        // As released versions rounded it: it enters the mean radius, and so a charged recipe.
        let first = rows[0].size;
        let metres = metres.map(|to_si| {
            if first > 0.0 {
                to_si(first) / first
            } else {
                to_si(1.0)
            }
        });
        rows.sort_by(|a, b| a.size.total_cmp(&b.size));

        let mut warnings = Vec::from_iter(
            [sizes, weights]
                .into_iter()
                .filter_map(Column::thousands_warning),
        );
        match curve {
            Some(curve) => {
                let (bins, warning) = sieves::bins(&rows, curve, &weights.heading)?;
                rows = bins;
                warnings.extend(warning);
            }
            None => warnings.extend(cumulative_warning(&rows, &weights.heading)),
        }
        let power = power(&weights.heading, is_sieved)?;
        let half = if sizes.heading.has_any(&RADII) {
            1.0
        } else {
            0.5
        };
        let number = |row: &Row| (0..power).fold(row.weight, |number, _| number / row.size);
        let distribution = Distribution::Table {
            radii: rows.iter().map(|row| row.size * half).collect(),
            numbers: rows.iter().map(number).collect(),
        };
        distribution.moments().map_err(|_| sieves::BAD_ROWS)?;
        Ok(Self {
            distribution,
            metres,
            warnings,
        })
    }
}

fn is_size(heading: &Heading) -> bool {
    let names = [&RADII[..], &DIAMETERS, &OPENINGS, &["size"]].concat();
    // "Number of this diameter" and "mass retained on each sieve" are weights.
    heading.starts_with_any(&names) || (heading.has_any(&names) && !names_weight(heading))
}

fn is_weight(heading: &Heading) -> bool {
    names_weight(heading) && !is_size(heading)
}

fn names_weight(heading: &Heading) -> bool {
    basis(heading).is_some() || curve(heading).is_some()
}

/// The columns of sizes and of weights. Any others are left alone.
fn needed(columns: &[Column]) -> Result<(&Column, &Column), String> {
    let any = |test: &dyn Fn(&Heading) -> bool| columns.iter().any(|own| test(&own.heading));
    // A laboratory's sheet has the sieve's number beside its opening, and derives the share that
    // passes from the masses retained.
    let is_length = |own: &Heading| is_size(own) && own.to_si(Dimension::Length).is_ok();
    let is_passing = |own: &Heading| is_weight(own) && curve(own) == Some(Curve::Passing);
    let sizes = columns::only(columns, if any(&is_length) { is_length } else { is_size })?;
    let weights = columns::only(
        columns,
        if any(&is_passing) {
            is_passing
        } else {
            is_weight
        },
    )?;
    let headings = Vec::from_iter(
        columns
            .iter()
            .take(10)
            .map(|own| format!("\"{}\"", own.heading.text)),
    );
    let lacks = |wanted: &str| {
        format!(
            "none of the headings {} names {wanted}; start with a line like \"{EXAMPLE}\" or \
             \"sieve (mm), percent passing\"",
            headings.join(", ")
        )
    };
    Ok((
        sizes.ok_or_else(|| lacks("a radius, diameter or sieve"))?,
        weights.ok_or_else(|| lacks("a weight by number, count, volume, intensity or mass"))?,
    ))
}

/// What turns the sizes into metres, if they have a unit.
fn metres(sizes: &Heading, is_curve: bool) -> Result<Option<impl Fn(f64) -> f64>, String> {
    let is_named = sizes.has_any(&RADII) || sizes.has_any(&DIAMETERS);
    if !is_named && !is_curve {
        return Err(format!(
            "\"{}\" may be radii or diameters; head it like \"diameter (nm)\" or \"radius (nm)\"",
            sizes.text
        ));
    }
    // A sieve without a unit may be a mesh number, which falls as the opening grows.
    if is_named && sizes.unit.is_empty() {
        return Ok(None);
    }
    sizes.to_si(Dimension::Length).map(Some)
}

fn basis(heading: &Heading) -> Option<usize> {
    let of_word = |word: &String| {
        BASES
            .iter()
            .find(|(names, _)| names.contains(&word.as_str()))
    };
    // Alone, "weight" may be a statistical one.
    let is_mass = heading.has_any(&["weight"]) && heading.has_any(&["percent", "g", "kg"]);
    let named = heading.words.iter().find_map(of_word);
    named.map(|&(_, power)| power).or(is_mass.then_some(3))
}

/// Sieves weigh, so their shares are by mass unless the heading says otherwise.
fn power(weights: &Heading, is_sieved: bool) -> Result<usize, String> {
    let is_weighed = is_sieved || curve(weights) != Some(Curve::Cumulative);
    basis(weights).or(is_weighed.then_some(3)).ok_or_else(|| {
        format!(
            "\"{}\" does not say what it sums; head it like \"cumulative volume\" or \"cumulative number\"",
            weights.text
        )
    })
}

fn curve(heading: &Heading) -> Option<Curve> {
    let is_each = heading.has_any(&NOT_CUMULATIVE);
    let is_cumulative = heading.has_any(&CUMULATIVE) && !is_each;
    let is_retained = heading.has_any(&["retained"]);
    if heading.has_any(&PASSING) {
        Some(Curve::Passing)
    } else if heading.has_any(&COARSER) || (is_retained && is_cumulative) {
        Some(Curve::Coarser)
    } else if is_retained {
        Some(if is_each {
            Curve::OnEach
        } else {
            Curve::Retained
        })
    } else {
        is_cumulative.then_some(Curve::Cumulative)
    }
}

/// Such a table stays a histogram, since stored samples were made of it as one.
fn cumulative_warning(rows: &[Row], weights: &Heading) -> Option<String> {
    let (trend, word) = match sieves::looks_cumulative(rows)? {
        Curve::Passing => ("rises", "passing"),
        _ => ("falls", "oversize"),
    };
    (!weights.has_any(&NOT_CUMULATIVE)).then(|| {
        format!(
            "\"{}\" only {trend} with the size, as a cumulative curve does, but is read as a \
             histogram. If it is cumulative, these are the wrong sizes: add \"{word}\" to its \
             heading. If it is not, add \"each\".",
            weights.text
        )
    })
}
