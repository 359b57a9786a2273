//! The study behind `docs/accuracy.md`: prints its table, and writes its figures into the folder
//! given as the argument.

use std::error::Error;
use std::path::Path;

use serde_json::{Value, json};
use stokesd_analysis::{Accumulator, PointResult, Property, point_summary};
use stokesd_common::CampaignSpec;
use stokesd_physics::{MAX_ORDER, Solver, set_blas_threads};
use stokesd_presentation::plot::{Axis, Datum, Plot, Series, Style};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Each size ratio, with an N that holds at least 10 large spheres.
const MIXTURES: [(f64, usize); 3] = [(1.0, 400), (2.0, 400), (4.0, 650)];
const TABLE_PHIS: [f64; 4] = [0.1, 0.3, 0.45, 0.6];

/// One size ratio, along φ.
struct Sweep {
    stokesian: Vec<PointResult>,
    converged: Vec<PointResult>,
}

fn main() -> Outcome<()> {
    let folder = std::env::args()
        .nth(1)
        .ok_or("give the folder for the figures")?;
    set_blas_threads(1);
    let sweep = |mixture| -> Outcome<Sweep> {
        let along = |model: Value| {
            TABLE_PHIS
                .iter()
                .map(|&phi| solve(mixture, phi, model.clone()))
                .collect::<Outcome<_>>()
        };
        Ok(Sweep {
            stokesian: along(json!({}))?,
            converged: along(json!({"accuracy": "converged"}))?,
        })
    };
    let sweeps: Vec<Sweep> = MIXTURES.into_iter().map(sweep).collect::<Outcome<_>>()?;
    print_deviations(&sweeps)?;
    write_figures(&sweeps, Path::new(&folder))
}

/// Requests that differ only in their model get the same packing and the same probes.
fn solve((lambda, particles): (f64, usize), phi: f64, mut request: Value) -> Outcome<PointResult> {
    request["lambda"] = json!(lambda);
    request["phi"] = json!(phi);
    request["particles"] = json!(particles);
    request["properties"] = json!([
        "drag",
        "sedimentation",
        "viscosity",
        "diffusion",
        "hindered"
    ]);
    let spec = CampaignSpec::from_json(request)?;
    let point = &spec.points()[0];
    let mut solver = Solver::new(std::thread::available_parallelism()?.get());
    let mut accumulator = Accumulator::new(point.mixture());
    accumulator.push(&solver.sample(&point.recipe.pack(0)?.packing, &point.recipe.model)?);
    Ok(point_summary(point, &accumulator))
}

/// How far SD lies from the converged orders, and those from two orders more.
fn print_deviations(sweeps: &[Sweep]) -> Outcome<()> {
    let columns = || {
        let shown =
            Property::all().filter(|one| !matches!(one, Property::Drag | Property::Permeability));
        shown
            .map(|property| (property, false))
            .chain([(Property::Sedimentation, true)])
    };
    let row = |point: &PointResult, reference: &PointResult, decimals: usize| {
        let cell = |column| format!("{:+.decimals$}", percent(point, reference, column));
        let cells: Vec<String> = columns().map(cell).collect();
        println!(
            "| {} | {} | {} |",
            point.lambda,
            point.phi,
            cells.join(" | ")
        );
    };
    println!(
        "| λ | φ | {} |",
        Vec::from_iter(columns().map(|column| column.0.key())).join(" | ")
    );
    for sweep in sweeps {
        (sweep.stokesian.iter().zip(&sweep.converged))
            .for_each(|(point, converged)| row(point, converged, 0));
    }
    println!();
    for (sweep, mixture) in sweeps.iter().zip(MIXTURES) {
        for point in &sweep.converged {
            let orders = point.provenance.order.iter().flatten();
            let higher: Vec<usize> = orders.map(|order| MAX_ORDER.min(order + 2)).collect();
            row(
                point,
                &solve(
                    mixture,
                    point.phi,
                    json!({"order": higher, "pair_expansion": "fluid"}),
                )?,
                1,
            );
        }
    }
    Ok(())
}

/// The corrected deviation of the species that deviates most, or for sedimentation that of the
/// largest or the smallest.
fn percent(
    point: &PointResult,
    reference: &PointResult,
    (property, is_smallest): (Property, bool),
) -> f64 {
    let values = |point: &PointResult| {
        point
            .properties
            .as_ref()
            .map_or_else(Vec::new, |all| all.get(property))
    };
    let pairs = values(point).into_iter().zip(values(reference));
    let mut deviations = pairs
        .map(|(value, reference)| 100.0 * (value.mean - reference.mean) / reference.mean.abs());
    let deviation = match property {
        Property::Sedimentation if is_smallest => deviations.next(),
        Property::Sedimentation => deviations.next_back(),
        _ => deviations.max_by(|a, b| a.abs().total_cmp(&b.abs())),
    };
    deviation.unwrap_or(f64::NAN)
}

fn write_figures(sweeps: &[Sweep], folder: &Path) -> Outcome<()> {
    let mut series = Vec::new();
    for (colour, (sweep, (lambda, _))) in sweeps.iter().zip(MIXTURES).enumerate() {
        series.push((
            format!("*λ* = {lambda}, SD"),
            colour,
            Style::Open(colour),
            &sweep.stokesian,
        ));
        series.push((
            format!("*λ* = {lambda}, converged"),
            colour,
            Style::Filled(colour),
            &sweep.converged,
        ));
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
        for (label, colour, style, points) in &series {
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
