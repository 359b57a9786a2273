//! Cumulative curves and the masses on sieves, as a histogram of what lies between the sieves.

use super::columns::Heading;

pub(super) const BAD_ROWS: &str = "the sizes must be above 0 and all differ; the weights must not be \
                                   negative, and must not all be 0";
/// How far rounded shares may miss their whole, relatively.
const ROUNDING: f64 = 0.01;
/// A share beyond the first or the last sieve gets a warning above this.
const MOST_BEYOND: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub size: f64,
    pub weight: f64,
}

/// What a heading says of each row's weight.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Curve {
    /// All that is finer than its size.
    Passing,
    /// All that is coarser.
    Coarser,
    /// One of those two.
    Cumulative,
    /// What lies between its size and the next larger.
    OnEach,
    /// That, or all that is coarser.
    Retained,
}

/// The curve that the weights are, if they only rise or fall, and end near 1 or 100.
/// The shares of a histogram would instead add up to that. The sizes must rise.
pub(super) fn looks_cumulative(rows: &[Row]) -> Option<Curve> {
    let (top, sum) = (top(rows), sum(rows));
    let is_whole = |whole: f64| {
        (0.9..=1.0 + ROUNDING).contains(&(top / whole)) && sum > whole * (1.0 + ROUNDING)
    };
    trend(rows).filter(|_| is_whole(1.0) || is_whole(100.0))
}

/// A row for each gap between sieves, at their geometric mean, and a warning if much lies beyond
/// them. That is placed as if there were one more sieve at each end. The sizes must rise.
pub(super) fn bins(
    rows: &[Row],
    curve: Curve,
    heading: &Heading,
) -> Result<(Vec<Row>, Option<String>), String> {
    let are_sizes = rows[0].size >= 0.0 && rows.is_sorted_by(|a, b| a.size < b.size);
    if !are_sizes || rows.iter().any(|row| row.weight < 0.0) {
        return Err(BAD_ROWS.to_owned());
    }
    // The pan has the size 0.
    let has_pan = rows[0].size == 0.0;
    let sieves = Vec::from_iter(rows[usize::from(has_pan)..].iter().map(|row| row.size));
    let (&[first, second, ..], &[.., last_but_one, last]) = (&sieves[..], &sieves[..]) else {
        return Err("a sieve curve needs at least two sizes above 0".to_owned());
    };
    let mut weights = weights(rows, settled(rows, curve, heading)?, heading);
    if has_pan {
        let below = weights.remove(0);
        weights[0] += below;
    }
    let edges = [
        &[first * first / second],
        &sieves[..],
        &[last * last / last_but_one],
    ]
    .concat();
    let bin = |(edges, &weight): (&[f64], &f64)| Row {
        size: (edges[0] * edges[1]).sqrt(),
        weight,
    };
    let bins = Vec::from_iter(edges.windows(2).zip(&weights).map(bin));
    let beyond = (weights[0] + weights[weights.len() - 1]) / sum(&bins);
    let warning = (beyond > MOST_BEYOND).then(|| {
        format!(
            "{:.0}% of the sample lies outside the sizes {first} to {last}, and is placed just \
             beyond them. Add rows that say how far it reaches.",
            100.0 * beyond
        )
    });
    Ok((bins, warning))
}

/// The curve as `Passing`, `Coarser` or `OnEach`, once the numbers agree with the heading.
fn settled(rows: &[Row], curve: Curve, heading: &Heading) -> Result<Curve, String> {
    let (name, trend) = (&heading.text, trend(rows));
    let whole = whole(rows, heading);
    if top(rows) > whole.unwrap_or(f64::INFINITY) * (1.0 + ROUNDING) {
        return Err(format!(
            "\"{name}\" reaches {}, which is more than all of the sample",
            top(rows)
        ));
    }
    let adds_up = whole.is_some_and(|whole| (sum(rows) / whole - 1.0).abs() <= ROUNDING);
    let overflows = whole.is_some_and(|whole| sum(rows) > whole) && !adds_up;
    match (curve, trend) {
        (Curve::Retained, Some(Curve::Coarser)) if overflows && is_share(rows, heading) => {
            Ok(Curve::Coarser)
        }
        (Curve::Retained, Some(Curve::Coarser)) if !adds_up => Err(format!(
            "\"{name}\" only falls with the size, so it may be cumulative; head it \"cumulative \
             retained\" or \"retained on each\""
        )),
        (Curve::Retained, Some(_)) if looks_cumulative(rows).is_some() => Err(format!(
            "\"{name}\" only rises with the size, as a cumulative curve does; head it \"percent \
             passing\" or \"retained on each\""
        )),
        (Curve::Retained, _) if overflows && heading.has_any(&["percent"]) => Err(format!(
            "\"{name}\" adds up to more than 100%, and is no cumulative curve either; check its rows"
        )),
        (Curve::Retained | Curve::OnEach, _) => Ok(Curve::OnEach),
        (_, Some(trend)) if curve == trend || curve == Curve::Cumulative => Ok(trend),
        _ => {
            let (first, last) = (rows[0].weight, rows[rows.len() - 1].weight);
            let rises = curve == Curve::Passing || (curve == Curve::Cumulative && first < last);
            let turns = |pair: &&[Row]| {
                (pair[1].weight - pair[0].weight) * if rises { 1.0 } else { -1.0 } < 0.0
            };
            let pair = rows.windows(2).find(turns).unwrap_or(&rows[..2]);
            Err(format!(
                "\"{name}\" is cumulative, so it must {} with the size, but it goes from {} at {} \
                 to {} at {}; check these rows and the heading",
                if rises { "rise" } else { "fall" },
                pair[0].weight,
                pair[0].size,
                pair[1].weight,
                pair[1].size
            ))
        }
    }
}

/// What lies below the first row's size, between each two, and above the last.
fn weights(rows: &[Row], curve: Curve, heading: &Heading) -> Vec<f64> {
    let given = Vec::from_iter(rows.iter().map(|row| row.weight));
    let whole = whole(rows, heading).unwrap_or(0.0).max(top(rows));
    let levels = match curve {
        Curve::Passing => [&[0.0], &given[..], &[whole]].concat(),
        Curve::Coarser => [&[whole], &given[..], &[0.0]].concat(),
        _ => {
            // Percentages that fall short leave the rest in the pan.
            let rest = whole - sum(rows);
            let is_short = heading.has_any(&["percent"]) && rest > ROUNDING * whole;
            return [&[if is_short { rest } else { 0.0 }], &given[..]].concat();
        }
    };
    Vec::from_iter(levels.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
}

/// The weight of the whole sample, unless the weights are grams or counts.
fn whole(rows: &[Row], heading: &Heading) -> Option<f64> {
    let is_within = |whole: &f64| top(rows) <= whole * (1.0 + ROUNDING);
    if heading.has_any(&["g", "kg", "mg", "grams", "count", "counts"]) {
        return heading.has_any(&["percent"]).then_some(100.0);
    }
    // A spreadsheet shows 0.95 as 95%, and may save it either way.
    let is_fraction = is_within(&1.0) && (top(rows) >= 0.5 || !heading.has_any(&["percent"]));
    match is_fraction {
        true => Some(1.0),
        false => Some(100.0).filter(|whole| is_within(whole) || heading.has_any(&["percent"])),
    }
}

/// Whether the weights are surely fractions or percentages.
fn is_share(rows: &[Row], heading: &Heading) -> bool {
    heading.has_any(&["percent", "fraction"]) || looks_cumulative(rows).is_some()
}

/// `Passing` if the weights only rise, and `Coarser` if they only fall.
fn trend(rows: &[Row]) -> Option<Curve> {
    let rises = rows.is_sorted_by(|a, b| a.weight <= b.weight);
    match (rises, rows.is_sorted_by(|a, b| a.weight >= b.weight)) {
        (true, false) => Some(Curve::Passing),
        (false, true) => Some(Curve::Coarser),
        _ => None,
    }
}

fn top(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.weight).fold(0.0, f64::max)
}

fn sum(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.weight).sum()
}
