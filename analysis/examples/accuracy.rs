//! The study behind `docs/accuracy.md`: prints its table, and writes its figures into the folder
//! given as the argument.

use std::error::Error;
use std::path::Path;

use serde_json::{Value, json};
use stokesd_analysis::plot::{Axis, Datum, Plot, Series, Style};
use stokesd_analysis::{Accumulator, PointResult, Property, point_summary};
use stokesd_common::CampaignSpec;
use stokesd_physics::{MAX_ORDER, Protocol, Solver, pack, set_blas_threads};

type Outcome<T> = Result<T, Box<dyn Error>>;

const SIZE_RATIOS: [f64; 3] = [1.0, 2.0, 4.0];

fn main() -> Outcome<()> {
    let folder = std::env::args()
        .nth(1)
        .ok_or("give the folder for the figures")?;
    set_blas_threads(1);
    print_convergence()?;
    write_figures(Path::new(&folder))
}

/// Requests that differ only in their model get the same packings.
fn average(
    lambda: f64,
    phi: f64,
    [particles, configurations]: [u64; 2],
    mut request: Value,
) -> Outcome<PointResult> {
    request["lambda"] = json!(lambda);
    request["phi"] = json!(phi);
    request["particles"] = json!(particles);
    let spec = CampaignSpec::from_json(request)?;
    let point = &spec.points()[0];
    let (mut solver, mut accumulator) = (Solver::new(1), Accumulator::new(point.mixture()));
    for index in 0..configurations {
        let packed = pack(point.mixture(), &Protocol::default_for(phi), 1, index)?;
        accumulator.push(&solver.sample(&packed.packing, &point.recipe.model)?);
    }
    Ok(point_summary(point, &accumulator))
}

/// How far SD and the converged orders lie from two orders more.
fn print_convergence() -> Outcome<()> {
    use Property::*;
    let columns = [
        TranslationalDiffusivity,
        RotationalDiffusivity,
        ShearViscosity,
        BulkViscosity,
        MeanDrag,
        Sedimentation,
    ];
    println!(
        "| λ | φ | orders | {} |",
        columns.map(Property::symbol).join(" | ")
    );
    println!("|---|---|---|{}", "---|".repeat(columns.len()));
    for (lambda, size) in SIZE_RATIOS.into_iter().zip([[20, 3], [27, 2], [65, 1]]) {
        for phi in [0.1, 0.3, 0.45, 0.6] {
            let stokesian = average(lambda, phi, size, json!({}))?;
            let converged = average(lambda, phi, size, json!({"accuracy": "converged"}))?;
            let orders = converged.provenance.order.clone().ok_or("no orders")?;
            let higher: Vec<usize> = orders
                .iter()
                .map(|order| MAX_ORDER.min(order + 2))
                .collect();
            let reference = average(lambda, phi, size, json!({"order": higher}))?;
            let cells = columns.map(|property| {
                let [sd, converged] = [&stokesian, &converged]
                    .map(|point| worst_percent(point, &reference, property));
                format!("{sd:+.0} / {converged:+.1}")
            });
            let orders: Vec<String> = orders.iter().map(usize::to_string).collect();
            println!(
                "| {lambda} | {phi} | {} | {} |",
                orders.join(", "),
                cells.join(" | ")
            );
        }
    }
    Ok(())
}

/// The raw deviation of the species that deviates most.
fn worst_percent(point: &PointResult, reference: &PointResult, property: Property) -> f64 {
    let values = |point: &PointResult| {
        point
            .raw
            .as_ref()
            .map_or_else(Vec::new, |raw| raw.get(property))
    };
    let pairs = values(point).into_iter().zip(values(reference));
    let deviations = pairs
        .map(|(value, reference)| 100.0 * (value.mean - reference.mean) / reference.mean.abs());
    deviations
        .max_by(|a, b| a.abs().total_cmp(&b.abs()))
        .unwrap_or(f64::NAN)
}

fn write_figures(folder: &Path) -> Outcome<()> {
    let mut sweeps = Vec::new();
    for (colour, size) in [[48, 8], [54, 6], [130, 4]].into_iter().enumerate() {
        let lambda = SIZE_RATIOS[colour];
        for (name, style, model) in [
            ("SD", Style::Open(colour), json!({})),
            (
                "converged",
                Style::Filled(colour),
                json!({"accuracy": "converged"}),
            ),
        ] {
            let points = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6]
                .map(|phi| average(lambda, phi, size, model.clone()));
            let points: Vec<PointResult> = points.into_iter().collect::<Outcome<_>>()?;
            sweeps.push((format!("*λ* = {lambda}, {name}"), colour, style, points));
        }
    }
    let figures = [
        ("drag", Property::MeanDrag, Axis::logarithmic("⟨*F*⟩"), 0),
        (
            "sedimentation-large",
            Property::Sedimentation,
            Axis::logarithmic("*U*/*U*_{0} of the large spheres"),
            1,
        ),
        (
            "sedimentation-small",
            Property::Sedimentation,
            Axis::linear("*U*/*U*_{0} of the small spheres"),
            0,
        ),
        (
            "bulk-viscosity",
            Property::BulkViscosity,
            Axis::logarithmic("(*κ* − *κ*_{0})/*η*_{0}"),
            0,
        ),
    ];
    for (name, property, axis, species) in figures {
        let title = format!("Stokesian Dynamics and converged {}", property.title());
        let mut plot = Plot::new(title, Axis::linear("*φ*"), axis);
        for (label, colour, style, points) in &sweeps {
            let datum = |point: &PointResult| {
                let values = point.properties.as_ref()?.get(property);
                Some(Datum::measured(
                    point.phi,
                    values[species.min(values.len() - 1)],
                ))
            };
            let values: Vec<Datum> = points.iter().filter_map(datum).collect();
            let line = Style::Line(usize::from(matches!(style, Style::Open(_))));
            let guide = values
                .iter()
                .map(|datum| Datum::exact(datum.x, datum.y))
                .collect();
            plot.series
                .push(Series::new("", Some(*colour), line, guide));
            plot.series
                .push(Series::new(label, Some(*colour), *style, values));
        }
        std::fs::write(folder.join(format!("accuracy-{name}.svg")), plot.to_svg())?;
    }
    Ok(())
}
