//! Sorts the points of a campaign into sweeps.

use std::collections::{BTreeMap, BTreeSet};

use stokesd_analysis::digits::short;
use stokesd_analysis::{Against, PointResult, State};

use super::View;
use super::labels::{composition, realised_y1};

/// The colours that can be told apart. A sweep with more series is split into several figures.
pub(super) const COLOURS: usize = 8;
/// A sweep that would take more figures than this gets one crowded figure instead.
const MOST_PARTS: usize = 32;

/// The points that differ only in the coordinate on the axis.
pub(super) struct Group<'a> {
    pub label: String,
    pub points: Vec<&'a PointResult>,
}

/// Whether its composition is λ and y₁, or radii and shares, with more than one species.
fn has_species(point: &PointResult) -> bool {
    point.radii.len() > 1 && point.sizes.is_none()
}

/// What sets a point's group apart, if the view shows it: λ against y₁, y₁ against λ, and the rest
/// of its state.
fn group_key(point: &PointResult, view: &View) -> Option<(u64, State)> {
    let is_held = |value: f64| view.at.is_none_or(|at| (value - at).abs() < 1e-9);
    let state = State::of(point);
    if view.against == Against::Y1 {
        let is_pair = point.lambda > 1.0 && point.radii.len() <= 2 && point.sizes.is_none();
        return (is_pair && is_held(point.lambda))
            .then(|| (point.lambda.to_bits(), state.of_equal_spheres()));
    }
    if view.against == Against::Lambda {
        let species = if point.lambda > 1.0 { 2 } else { 1 };
        let is_pair = point.radii.len() == species && point.sizes.is_none();
        return (is_pair && is_held(point.y1))
            .then(|| (point.y1.to_bits(), state.of_equal_spheres()));
    }
    let is_shown = match point.radii.len() {
        1 => !view.ratio,
        _ => !has_species(point) || is_held(point.y1),
    };
    (is_shown && state.get(view.against).is_some()).then(|| (0, state.without(view.against)))
}

/// The sweeps that a view shows, and what they have in common, as a heading. Lone points are shown
/// only where there is no sweep.
pub(super) fn groups<'a>(points: &'a [PointResult], view: &View) -> (Vec<Group<'a>>, String) {
    let mut by_key: BTreeMap<(u64, State), Vec<&PointResult>> = BTreeMap::new();
    for point in points {
        if let Some(key) = group_key(point, view) {
            by_key.entry(key).or_default().push(point);
        }
    }
    let place = |point: &&PointResult| match view.against {
        Against::Y1 => point.y1,
        axis => axis.of(point).unwrap_or_default(),
    };
    for points in by_key.values_mut() {
        points.sort_by(|a, b| place(a).total_cmp(&place(b)));
        points.dedup_by_key(|point| place(&&**point));
    }
    if by_key.values().any(|points| points.len() > 1) {
        by_key.retain(|_, points| points.len() > 1);
    }
    if let Some(series) = &view.series {
        let mut numbers = 1..;
        by_key.retain(|_, _| numbers.next().is_some_and(|number| series.contains(number)));
    }
    let states = Vec::from_iter(by_key.keys().map(|(_, state)| state.clone()));
    let differs = |axis: &Against| {
        states
            .iter()
            .any(|own| own.get(*axis) != states[0].get(*axis))
    };
    let (varying, common): (Vec<_>, Vec<_>) = [Against::Phi]
        .into_iter()
        .chain(Against::OF_SAMPLE)
        .partition(differs);
    let equations = |state: &State, axes: &[Against]| {
        Vec::from_iter(
            axes.iter()
                .filter_map(|&axis| Some(axis.equation(state.get(axis)?, true))),
        )
    };
    // A name that all groups share goes into the heading.
    let name = |points: &[&PointResult]| match view.against {
        Against::Y1 => format!("*λ* = {}", short(points[0].lambda)),
        Against::Lambda => realised_y1(points.iter().copied()),
        _ => composition(points[0]),
    };
    let names = Vec::from_iter(by_key.values().map(|points| name(points)));
    let shared = names
        .first()
        .filter(|first| names.iter().all(|name| name == *first));
    let heading = (shared.cloned().into_iter()).chain(
        states
            .iter()
            .take(1)
            .flat_map(|state| equations(state, &common)),
    );
    let heading = Vec::from_iter(heading).join(", ");
    let group = |(((_, state), points), name): (((u64, State), _), &String)| {
        let name = (shared.is_none() || varying.is_empty()).then(|| name.clone());
        let label = Vec::from_iter(name.into_iter().chain(equations(&state, &varying))).join(", ");
        Group { label, points }
    };
    (by_key.into_iter().zip(&names).map(group).collect(), heading)
}

/// The views that show every sweep along an axis, with few enough series in each.
pub(super) fn views(points: &[PointResult], against: Against) -> Vec<View> {
    let whole = View {
        against,
        ..View::default()
    };
    let (all, _) = groups(points, &whole);
    if all.iter().all(|group| group.points.len() == 1) {
        return Vec::new();
    }
    if all.len() <= COLOURS {
        return vec![whole];
    }
    let mixtures = all
        .iter()
        .flat_map(|group| &group.points)
        .filter(|point| has_species(point));
    let held = mixtures.map(|point| {
        if against == Against::Y1 {
            point.lambda
        } else {
            point.y1
        }
    });
    let held: BTreeSet<u64> = held.map(f64::to_bits).collect();
    let at = |bits| View {
        at: Some(f64::from_bits(bits)),
        ..whole.clone()
    };
    let parts = match held.len() {
        2..=MOST_PARTS => held.into_iter().map(at).collect(),
        _ => vec![whole.clone()],
    };
    let in_portions = |view: View| {
        let count = groups(points, &view).0.len();
        let portions = count.div_ceil(COLOURS);
        if !(2..=MOST_PARTS).contains(&portions) {
            return vec![view];
        }
        let portion = |k: usize| View {
            series: Some((k * count / portions + 1..=(k + 1) * count / portions).collect()),
            ..view.clone()
        };
        (0..portions).map(portion).collect()
    };
    parts.into_iter().flat_map(in_portions).collect()
}
