//! Sorts the points of a campaign into sweeps.

use std::collections::{BTreeMap, BTreeSet};

use super::{Against, COLOURS, View, composition};
use crate::PointResult;
use crate::table::short;

/// The points that differ only in the coordinate on the axis.
pub(super) struct Group<'a> {
    pub label: String,
    pub points: Vec<&'a PointResult>,
}

/// What sets a point's group apart, if the view shows it. Positive numbers sort as their bits do.
fn group_key(point: &PointResult, view: &View) -> Option<Vec<u64>> {
    let is_held = |value: f64| view.at.is_none_or(|at| (value - at).abs() < 1e-9);
    let numbers = match view.against {
        Against::Phi if point.radii.len() == 1 => (!view.ratio).then(Vec::new)?,
        Against::Phi => is_held(point.y1).then(|| [&point.radii[..], &point.shares].concat())?,
        Against::Y1 => {
            let is_pair = point.lambda > 1.0 && point.radii.len() <= 2;
            (is_pair && is_held(point.lambda)).then(|| vec![point.lambda, point.phi])?
        }
    };
    Some(numbers.into_iter().map(f64::to_bits).collect())
}

pub(super) fn groups<'a>(points: &'a [PointResult], view: &View) -> Vec<Group<'a>> {
    let mut by_key: BTreeMap<Vec<u64>, Vec<&PointResult>> = BTreeMap::new();
    for point in points {
        if let Some(key) = group_key(point, view) {
            by_key.entry(key).or_default().push(point);
        }
    }
    let group = |mut points: Vec<&'a PointResult>| {
        points.sort_by(|a, b| a.phi.total_cmp(&b.phi).then(a.y1.total_cmp(&b.y1)));
        points.dedup_by(|a, b| a.phi == b.phi && (view.against == Against::Phi || a.y1 == b.y1));
        let label = match view.against {
            Against::Phi => composition(points[0]),
            Against::Y1 => format!(
                "*λ* = {}, *φ* = {}",
                short(points[0].lambda),
                short(points[0].phi)
            ),
        };
        Group { label, points }
    };
    by_key.into_values().map(group).collect()
}

/// The views that show every sweep of a campaign, with few enough series in each.
pub(super) fn views(points: &[PointResult]) -> Vec<View> {
    let mut views = Vec::new();
    for against in [Against::Phi, Against::Y1] {
        let whole = View {
            against,
            ..View::default()
        };
        let is_sweep = |view: &View| {
            let is_line = |group: &Group| {
                let mixtures = group.points.iter().filter(|point| point.radii.len() > 1);
                group.points.len() > 1 && (view.at.is_none() || mixtures.count() > 0)
            };
            groups(points, view).iter().any(is_line)
        };
        if groups(points, &whole).len() <= COLOURS {
            views.extend(Some(whole).filter(is_sweep));
            continue;
        }
        let mixtures = points.iter().filter(|point| point.radii.len() > 1);
        let held = mixtures.map(|point| {
            if against == Against::Phi {
                point.y1
            } else {
                point.lambda
            }
        });
        let held: BTreeSet<u64> = held.map(f64::to_bits).collect();
        let at = |bits| View {
            at: Some(f64::from_bits(bits)),
            ..whole.clone()
        };
        // Scattered points would give a figure each.
        let is_few = held.len() <= 4 * COLOURS;
        let split = if is_few {
            held.into_iter().map(at).collect()
        } else {
            vec![whole.clone()]
        };
        views.extend(split.into_iter().filter(is_sweep));
    }
    if views.is_empty() {
        views.push(View::default());
    }
    views
}
