//! `stokesd figure`: one figure from saved results, with no coordinator.

use std::path::PathBuf;

use anyhow::{Context, anyhow, ensure};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use stokesd_presentation::figures::{Against, Choice, Quantity, View, ViewError};
use stokesd_presentation::plot::Format;
use stokesd_workflows::{units, write_whole};

use crate::export::read_results;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The key of a property or a curve, such as shear_viscosity or hydrodynamic_function
    #[arg(value_parser = quantity)]
    quantity: Quantity,
    /// A folder from --out, or a file from --json. A curve takes several, such as one for each box size
    #[arg(value_name = "RESULTS", required = true)]
    sources: Vec<PathBuf>,
    /// The file to write: .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Add the values of the finite box
    #[arg(long)]
    raw: bool,
    /// Leave out theory
    #[arg(long)]
    no_theory: bool,
    /// Use SI units, for points that have a mean radius
    #[arg(long)]
    si: bool,
    #[command(flatten)]
    sweep: SweepFlags,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    frame: FrameFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A property")]
struct SweepFlags {
    /// The horizontal axis: phi, y1, lambda, or a key of the sample such as salt
    #[arg(long, value_name = "KEY", default_value = "phi", value_parser = against)]
    against: Against,
    /// Only the mixtures with this requested y1, or against y1 those with this lambda
    #[arg(long, value_name = "VALUE", value_parser = units::parse_number)]
    at: Option<f64>,
    /// Only these sweeps, such as 1,3-5, counted from 1 in the order of the legend
    #[arg(long, value_name = "LIST")]
    series: Option<Choice>,
    /// Only this species, counted from 1
    #[arg(long, value_name = "NUMBER")]
    species: Option<usize>,
    /// Over the value for equal spheres at the same phi
    #[arg(long)]
    ratio: bool,
    /// A distribution's means by number and by intensity, instead of its classes
    #[arg(long)]
    averages: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A curve")]
struct CurveFlags {
    /// The points of each campaign, such as 0,2,5-7, counted from 0 [default: 0]
    #[arg(long, value_name = "LIST")]
    points: Option<Choice>,
    /// Only this curve: a pair of species such as 12, or NN, M or total
    #[arg(long, value_name = "KEY")]
    pair: Option<String>,
    /// One point's sums over species, instead of its pairs
    #[arg(long)]
    sums: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The frame")]
struct FrameFlags {
    /// The left end of the horizontal axis
    #[arg(long, value_name = "X", value_parser = units::parse_number, allow_negative_numbers = true)]
    x_min: Option<f64>,
    /// Its right end
    #[arg(long, value_name = "X", value_parser = units::parse_number, allow_negative_numbers = true)]
    x_max: Option<f64>,
    /// The lower end of the vertical axis
    #[arg(long, value_name = "Y", value_parser = units::parse_number, allow_negative_numbers = true)]
    y_min: Option<f64>,
    /// Its upper end
    #[arg(long, value_name = "Y", value_parser = units::parse_number, allow_negative_numbers = true)]
    y_max: Option<f64>,
    /// From 280 to 2000; text keeps its size
    #[arg(long, value_name = "PIXELS", default_value_t = View::default().width)]
    width: u32,
}

fn quantity(key: &str) -> Result<Quantity, String> {
    let keys = || Vec::from_iter(Quantity::all().map(Quantity::key)).join(", ");
    Quantity::from_key(key).ok_or_else(|| format!("use one of {}", keys()))
}

fn against(key: &str) -> Result<Against, serde::de::value::Error> {
    Against::deserialize(key.into_deserializer())
}

impl Args {
    fn view(&self) -> anyhow::Result<View> {
        let (sweep, curve, frame) = (&self.sweep, &self.curve, &self.frame);
        let extension = self.out.extension().unwrap_or_default().to_string_lossy();
        let format: Option<Format> = extension.parse().ok();
        Ok(View {
            against: sweep.against,
            at: sweep.at,
            series: sweep.series.clone(),
            species: sweep.species,
            ratio: sweep.ratio,
            averages: sweep.averages,
            point: 0,
            points: curve.points.clone(),
            pair: curve.pair.clone(),
            sums: curve.sums,
            si: self.si,
            raw: self.raw,
            theory: !self.no_theory,
            x_min: frame.x_min,
            x_max: frame.x_max,
            y_min: frame.y_min,
            y_max: frame.y_max,
            width: frame.width,
            format: format.context("--out must end in .svg, .pdf or .png")?,
        })
    }

    /// The flags that were given and that this kind of figure ignores.
    fn idle_flags(&self, points: usize) -> Vec<&'static str> {
        let (sweep, curve) = (&self.sweep, &self.curve);
        let flags = match self.quantity {
            Quantity::Scalar(_) => vec![
                ("--points", curve.points.is_some()),
                ("--pair", curve.pair.is_some()),
                ("--sums", curve.sums),
            ],
            _ => vec![
                ("--against", sweep.against != Against::Phi),
                ("--at", sweep.at.is_some()),
                ("--series", sweep.series.is_some()),
                ("--species", sweep.species.is_some()),
                ("--ratio", sweep.ratio),
                ("--averages", sweep.averages),
                ("--si", self.si && points > 1),
            ],
        };
        flags
            .into_iter()
            .filter_map(|(flag, is_given)| is_given.then_some(flag))
            .collect()
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let view = args.view()?;
    let campaigns: anyhow::Result<Vec<_>> =
        args.sources.iter().map(|path| read_results(path)).collect();
    let (campaigns, mut chosen) = (campaigns?, Vec::new());
    if let Quantity::Scalar(_) = args.quantity {
        ensure!(
            campaigns.len() == 1,
            "a property is drawn from one campaign; give one folder or file"
        );
    } else {
        for results in &campaigns {
            chosen.extend(view.chosen(results).map_err(in_flags)?);
        }
    }
    for flag in args.idle_flags(chosen.len()) {
        output::note(format_args!(
            "warning: {flag} has no effect on this figure; `stokesd figure --help` says which kind takes it"
        ));
    }
    let plot = (args.quantity.plot(&campaigns[0], &chosen, &view)).map_err(in_flags)?;
    ensure!(
        plot.series.iter().any(|series| !series.values.is_empty()),
        "the results hold no values for this figure; check --against, --at and --ratio, and the campaign's `properties`"
    );
    let bytes = view.format.encode(&plot.to_svg())?;
    write_whole(&args.out, bytes).with_context(|| format!("cannot write {}", args.out.display()))
}

fn in_flags(error: ViewError) -> anyhow::Error {
    match error.key {
        "point" => anyhow!("the {error}"),
        key => anyhow!("--{} {}", key.replace('_', "-"), error.problem),
    }
}
