//! Which figures an export holds.

use stokesd_analysis::{Against, CampaignResults, PointResult};

use super::groups::{COLOURS, Group, groups, views};
use super::quantity::Quantity;
use super::scalar::Values;
use super::{Curve, Scalar, View};

/// A campaign with more points exports no figures of single points: there would be thousands.
const MOST_POINTS_WITH_FIGURES: usize = 200;

/// One figure of an export.
pub struct Exported {
    pub quantity: Quantity,
    pub view: View,
    pub role: Role,
}

/// Why a figure is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// One of the few to look at first.
    Key,
    Sweep,
    /// The curves of the view's one point.
    Point,
}

impl Exported {
    /// What it shows, in the markup of labels.
    pub(crate) fn caption(&self) -> String {
        let view = &self.view;
        let mut parts = vec![match self.quantity {
            Quantity::Scalar(scalar) => {
                format!("{} against {}", scalar.title(), view.against.names()[2])
            }
            Quantity::Curve(curve) => curve.title().to_owned(),
            Quantity::DiffusionFunction => "diffusion function".to_owned(),
        }];
        parts.extend(view.at.map(|at| match view.against {
            Against::Y1 => format!("*λ* = {at}"),
            _ => format!("requested *y*_{{1}} = {at}"),
        }));
        parts.extend(
            view.series
                .as_ref()
                .map(|series| format!("series {series}")),
        );
        parts.extend(
            view.points
                .as_ref()
                .map(|points| format!("points {points}")),
        );
        let marks = [
            (view.sums, "summed over species"),
            (view.averages, "means over the sizes"),
            (view.si, "in SI"),
            (view.raw, "with the finite box"),
        ];
        parts.extend(
            marks
                .iter()
                .filter(|mark| mark.0)
                .map(|mark| mark.1.to_owned()),
        );
        parts.join(", ")
    }
}

/// The figures that an export of these results holds. The key ones show its longest sweeps, or
/// else the curves of its only point.
pub fn exported(results: &CampaignResults) -> Vec<Exported> {
    let points = &results.points[..];
    let axes = [Against::Phi, Against::Y1, Against::Lambda]
        .into_iter()
        .chain(Against::OF_SAMPLE);
    let sweeps = Vec::from_iter(axes.flat_map(|against| views(points, against)));
    let length = |view: &&View| {
        let lengths = groups(points, view)
            .0
            .into_iter()
            .map(|group| group.points.len());
        lengths.fold((0, 0), |(most, sum), own| (own.max(most), own + sum))
    };
    // Of equal maxima the last is taken, and the first axis is wanted.
    let leading = sweeps.iter().rev().max_by_key(length);
    let shown = (points.iter())
        .filter(|point| point.configurations > 0 && points.len() <= MOST_POINTS_WITH_FIGURES);
    let mut figures = Vec::new();
    for quantity in Quantity::all().filter(|&quantity| !is_left_out(quantity, results)) {
        let mut add = |role, view| {
            figures.push(Exported {
                quantity,
                view,
                role,
            })
        };
        let role = |is_key, usual| if is_key { Role::Key } else { usual };
        match quantity {
            Quantity::Scalar(scalar) => {
                for view in sweeps
                    .iter()
                    .flat_map(|view| of_sweep(scalar, view, points))
                {
                    add(role(Some(&view) == leading, Role::Sweep), view);
                }
            }
            Quantity::Curve(curve) => {
                let families = leading.filter(|_| curve == Curve::Hydrodynamic);
                for group in families
                    .iter()
                    .flat_map(|view| groups(points, view).0)
                    .take(COLOURS)
                {
                    add(Role::Key, of_family(&group));
                }
                for view in shown.clone().flat_map(|point| of_curve(curve, point)) {
                    add(role(points.len() == 1, Role::Point), view);
                }
            }
            Quantity::DiffusionFunction => {
                for point in shown.clone().filter(|point| point.physical.is_some()) {
                    add(role(points.len() == 1, Role::Point), of_point(point));
                }
            }
        }
    }
    figures
}

/// As many of a sweep's points as can be told apart, from one end to the other.
fn of_family(group: &Group) -> View {
    let (count, last) = (group.points.len().min(COLOURS), group.points.len() - 1);
    let point = |k: usize| group.points[k * last / (count - 1)].index;
    View {
        points: Some((0..count).map(point).collect()),
        ..View::default()
    }
}

fn of_sweep(scalar: Scalar, view: &View, points: &[PointResult]) -> Vec<View> {
    let has_means = scalar.has_means() && points.iter().any(|point| point.sizes.is_some());
    let with = |raw, averages, si| View {
        raw,
        theory: !raw,
        averages,
        si,
        ..view.clone()
    };
    let in_si = with(false, has_means, true);
    let has_si = points
        .iter()
        .any(|point| scalar.in_si(point, &in_si).is_some());
    let views = [
        (scalar != Scalar::PeakDiffusivity, view.clone()),
        (scalar.is_corrected(), with(true, false, false)),
        (has_means, with(false, true, false)),
        (has_si && !scalar.unit().is_empty(), in_si),
    ];
    views
        .into_iter()
        .filter_map(|(applies, view)| applies.then_some(view))
        .collect()
}

fn of_curve(curve: Curve, point: &PointResult) -> Vec<View> {
    let with = |sums, si| View {
        sums,
        si,
        ..of_point(point)
    };
    let views = [
        (true, of_point(point)),
        (
            point.sizes.is_some() && curve != Curve::Radial,
            with(true, false),
        ),
        (point.physical.is_some(), with(point.radii.len() > 1, true)),
    ];
    views
        .into_iter()
        .filter_map(|(applies, view)| applies.then_some(view))
        .collect()
}

fn of_point(point: &PointResult) -> View {
    View {
        point: point.index,
        ..View::default()
    }
}

/// Whether the campaign's `properties` leave it out, or it would repeat another.
fn is_left_out(quantity: Quantity, results: &CampaignResults) -> bool {
    let has_curves = |point: &PointResult| point.curves.is_some() || point.peak.is_some();
    let is_missing = |point: &PointResult| match (quantity, &point.properties) {
        (Quantity::Scalar(Scalar::Property(property)), Some(all)) => all.get(property).is_empty(),
        (Quantity::Scalar(scalar @ Scalar::DragWithoutGradient), _) => {
            scalar.of(point, Values::Corrected).is_none()
        }
        _ => !has_curves(point),
    };
    // For equal spheres the two drags are the same.
    let is_repeated = quantity == Quantity::Scalar(Scalar::DragWithoutGradient)
        && results.points.iter().all(|point| point.radii.len() == 1);
    is_repeated
        || (results.campaign.request.get("properties").is_some()
            && results.points.iter().all(is_missing))
}
