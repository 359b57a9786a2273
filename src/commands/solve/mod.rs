//! `stokesd solve`.

mod ensemble;
mod single;

use std::path::PathBuf;

use anyhow::{Context, anyhow, bail, ensure};
use serde_json::{Value, json};
use stokesd_common::{CampaignSpec, StatePoint};
use stokesd_formats::Frame;
use stokesd_physics::{Packing, Solver, set_blas_threads};

use crate::campaign_flags::ModelFlags;
use crate::packing_flags::{PackingFlags, report_notes};
use crate::resource_flags::ResourceFlags;
use crate::{output, units};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Packings in any supported layout, also gzipped. Several files or frames are an ensemble
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also give H(q) at q = 2π/L times these whole numbers; may be repeated
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_wave, allow_hyphen_values = true)]
    wave: Vec<[i32; 3]>,
    /// Also give the properties of every sphere
    #[arg(long)]
    per_particle: bool,
    /// Excess density over that of the smallest species, for each later species [default: 1]
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    density_ratio: Option<Vec<f64>>,
    /// Scattering contrast of each species, for an ensemble's measurable S(q) and H(q) [default: equal]
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    contrasts: Option<Vec<f64>>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    packing: PackingFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    resources: ResourceFlags,
}

/// A frame and the file that it came from.
struct Input<'a> {
    path: &'a std::path::Path,
    frame: Frame,
}

impl Input<'_> {
    fn failure(&self) -> String {
        format!(
            "cannot solve frame {} of {}",
            self.frame.number,
            self.path.display()
        )
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (mut inputs, mut notes) = (Vec::new(), Vec::new());
    for path in &args.files {
        let file = stokesd_formats::read_packings(path, &args.packing.options())?;
        notes.extend(report_notes(path, &file));
        inputs.extend(file.frames.into_iter().map(|frame| Input { path, frame }));
    }
    if inputs.len() > 1 && (args.per_particle || !args.wave.is_empty()) {
        bail!(
            "--wave and --per-particle are for one packing, and there are {}; give one file, and \
             choose its frame with --frames",
            inputs.len()
        );
    }
    let point = state_point(&args, &inputs)?;
    let resources = args.resources.resources();
    let memory = point.recipe.model.memory_bytes(point.mixture());
    ensure!(
        memory <= resources.memory_bytes,
        "the solve would need up to {} of memory, and {} is available; use a larger machine, fewer \
         spheres or a lower order, or raise the limit with --memory",
        units::memory(memory),
        units::memory(resources.memory_bytes)
    );
    let [input] = &inputs[..] else {
        let fitting = (resources.memory_bytes / memory) as usize;
        let result = ensemble::solve(&inputs, &point, resources.cores, fitting)?;
        if !args.json {
            return output::text(stokesd_analysis::point_table(&result));
        }
        let mut document = serde_json::to_value(result)?;
        document["notes"] = notes.into();
        return output::json(&document);
    };
    set_blas_threads(resources.cores);
    let solution =
        Solver::new(resources.cores).solve(&input.frame.packing, &point.recipe.model, &args.wave);
    let solution = solution.with_context(|| input.failure())?;
    let report = single::Report::new(
        &input.frame,
        &point,
        &solution,
        &args.wave,
        args.per_particle,
    );
    if args.json {
        output::json(&report.json(notes))
    } else {
        output::text(report.text())
    }
}

/// Validates the flags and the packings as a campaign of them would be.
fn state_point(args: &Args, inputs: &[Input]) -> anyhow::Result<StatePoint> {
    let packings: Vec<Packing> = inputs
        .iter()
        .map(|input| input.frame.packing.clone())
        .collect();
    let mixture = packings[0].mixture();
    let model = args.model.options()?.unlimited(mixture)?;
    let too_large = || {
        format!(
            "{} is too large to solve, with {} spheres",
            inputs[0].path.display(),
            mixture.particles()
        )
    };
    model.check(mixture).with_context(too_large)?;
    let mut request = args.model.request();
    for (key, list) in [
        ("density_ratio", &args.density_ratio),
        ("contrasts", &args.contrasts),
    ] {
        request.extend(list.as_ref().map(|list| (key.to_owned(), json!(list))));
    }
    let spec = CampaignSpec::for_packings(Value::Object(request), &packings).map_err(|error| {
        let differs = |input: &&Input| {
            let pair = [packings[0].clone(), input.frame.packing.clone()];
            CampaignSpec::for_packings(json!({}), &pair)
                .is_err_and(|error| error.field == "packings")
        };
        match inputs.iter().find(differs) {
            Some(input) => anyhow!("{}: {}", input.failure(), error.message),
            None => error.into(),
        }
    })?;
    Ok(spec.points()[0].clone())
}

fn parse_wave(text: &str) -> Result<[i32; 3], &'static str> {
    let numbers: Result<Vec<i32>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match numbers.as_deref() {
        Ok([0, 0, 0]) => Err("the wave vector must not be zero; sedimentation gives that limit"),
        Ok(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("expected three whole numbers, such as 1,0,0"),
    }
}
