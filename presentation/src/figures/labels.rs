//! The names of points and series. They give the composition that was simulated.

use stokesd_analysis::digits::{rounded, short, short_list};
use stokesd_analysis::{Against, PointResult, State};

/// The state of one point, as a heading.
pub(crate) fn point_label(point: &PointResult) -> String {
    let parts = state_parts(point).into_iter().flatten();
    Vec::from_iter(parts).join(", ")
}

/// What the points share, and what sets each apart.
pub(super) fn contrast(points: &[&PointResult]) -> (String, Vec<String>) {
    let parts = |point: &&PointResult| {
        let spheres = format!("*N* = {}", point.counts.iter().sum::<usize>());
        (state_parts(point), [spheres, model(point).to_owned()])
    };
    let all = Vec::from_iter(points.iter().map(parts));
    let Some((first_state, first_making)) = all.first() else {
        return Default::default();
    };
    let is_shared = |place: usize| all.iter().all(|(own, _)| own[place] == first_state[place]);
    let select = |state: &[Option<String>], shared: bool| {
        let kept = (0..state.len()).filter(|&place| is_shared(place) == shared);
        Vec::from_iter(kept.filter_map(|place| state[place].clone()))
    };
    let label = |(state, making): &(Vec<Option<String>>, [String; 2])| {
        let differs = |&place: &usize| all.iter().any(|(_, own)| own[place] != first_making[place]);
        let making = (0..making.len())
            .filter(differs)
            .map(|place| making[place].clone());
        Vec::from_iter(select(state, false).into_iter().chain(making)).join(", ")
    };
    (
        select(first_state, true).join(", "),
        all.iter().map(label).collect(),
    )
}

/// Each part has the same place for every point. The temperature is left to the description.
fn state_parts(point: &PointResult) -> Vec<Option<String>> {
    let state = State::of(point)
        .without(Against::Temperature)
        .without(Against::SolventViscosity);
    let equation = |axis: Against| Some(axis.equation(state.get(axis)?, true));
    let own = composition_parts(point);
    [
        &[equation(Against::Phi)][..],
        &own,
        &Against::OF_SAMPLE.map(equation),
    ]
    .concat()
}

pub(super) fn model(point: &PointResult) -> &'static str {
    match point.provenance.order {
        Some(_) => "multipoles",
        None => "SD",
    }
}

/// The radii and shares of a mixture.
pub(super) fn composition(point: &PointResult) -> String {
    Vec::from_iter(composition_parts(point).into_iter().flatten()).join(", ")
}

fn composition_parts(point: &PointResult) -> [Option<String>; 2] {
    let list = |values: &[f64]| short_list(values.iter().map(|x| (x * 1e3).round() / 1e3));
    let (sizes, shares) = match (&point.suspension.distribution, &point.radii[..]) {
        (Some(name), _) => (name.replace("table", "measured sizes"), None),
        (_, [] | [_]) => ("equal spheres".to_owned(), None),
        (_, &[_, large]) => (
            format!("*λ* = {}", short(large)),
            Some(realised_y1([point])),
        ),
        (_, radii) => (
            format!("radii {}", list(radii)),
            Some(format!("shares {}", list(&point.realised_shares))),
        ),
    };
    [Some(sizes), shares]
}

/// The y₁ of the mixtures among these points, or its span.
pub(crate) fn realised_y1<'a>(points: impl IntoIterator<Item = &'a PointResult>) -> String {
    let mixtures = points.into_iter().filter(|point| point.radii.len() > 1);
    let ends = extent(mixtures.map(|point| point.realised_y1));
    match ends.map(|end| rounded(end, 3)) {
        _ if ends[0] > ends[1] => "equal spheres".to_owned(),
        [least, most] if least == most => format!("*y*_{{1}} = {least}"),
        [least, most] => format!("*y*_{{1}} = {least}–{most}"),
    }
}

/// The factor that brings values of this size near 1, and the unit that they then have, for a label.
pub(super) fn power_of_ten(size: f64, unit: &str) -> (f64, String) {
    let power = if size.is_normal() {
        3 * (size.abs().log10() / 3.0).floor() as i32
    } else {
        0
    };
    let unit = match (power, unit) {
        (_, "") => return (1.0, String::new()),
        (0, _) => format!(" ({unit})"),
        _ => format!(" (10^{{{power}}} {})", unit.replace("1/s", "s^{-1}")),
    };
    (10_f64.powi(-power), unit.replace('-', "−"))
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[a, b], x| {
        [a.min(x), b.max(x)]
    })
}
