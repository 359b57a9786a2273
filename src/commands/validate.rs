//! `stokesd validate`: runs the reduced study, and judges the paper's statements by it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use stokesd_analysis::CampaignResults;
use stokesd_common::REFERENCE_GFLOPS;
use stokesd_presentation::{StudyCosts, Validation};
use stokesd_workflows::write_whole;

use super::run::{LocalFlags, execute};
use crate::output;
use crate::submission::Submission;

const WHOLE_STUDY: &str = include_str!("../../campaigns/paper.toml");
const REDUCED_STUDY: [&str; 6] = [
    include_str!("../../campaigns/validation/dense.toml"),
    include_str!("../../campaigns/validation/equal-spheres.toml"),
    include_str!("../../campaigns/validation/small-box.toml"),
    include_str!("../../campaigns/validation/large-box.toml"),
    include_str!("../../campaigns/validation/structure.toml"),
    include_str!("../../campaigns/validation/reversal.toml"),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder for validation.md and its figures
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Print every comparison as one JSON document, instead of the verdicts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    local: LocalFlags,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    create_folder(&args.out)?;
    let campaigns = REDUCED_STUDY
        .map(read)
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    let cost = |campaign: &Submission| campaign.spec().cost(REFERENCE_GFLOPS).core_seconds;
    let costs = StudyCosts {
        reduced: campaigns.iter().map(cost).sum(),
        whole: cost(&read(WHOLE_STUDY)?),
    };

    let mut points = Vec::new();
    for (number, campaign) in (1..).zip(campaigns) {
        output::note(format_args!(
            "{} ({number} of {})",
            campaign.spec().name,
            REDUCED_STUDY.len()
        ));
        execute(campaign, args.local.clone(), async |api, id| {
            let results: CampaignResults = api.get(&format!("/v1/campaigns/{id}/results")).await?;
            points.extend(results.points);
            Ok(())
        })?;
    }

    let validation = Validation::new(&points, costs)?;
    for (name, text) in validation.files() {
        let path = args.out.join(name);
        write_whole(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    output::note(format_args!(
        "Wrote validation.md and its figures into {}.",
        args.out.display()
    ));
    if args.json {
        output::json(&validation)
    } else {
        output::text(validation.summary())
    }
}

fn read(campaign: &str) -> anyhow::Result<Submission> {
    Submission::generated(toml::from_str(campaign)?)
}

fn create_folder(folder: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use serde_json::json;
    use stokesd_analysis::{Accumulator, PointResult, point_result};
    use stokesd_physics::{Protocol, Solver, pack, set_blas_threads};
    use stokesd_presentation::ValidationError;

    use super::*;

    const COSTS: StudyCosts = StudyCosts {
        reduced: 0.0,
        whole: 0.0,
    };

    /// The points of the reduced study, all with the results of one unrelated small system.
    fn wrong_results() -> Vec<PointResult> {
        set_blas_threads(1);
        let small =
            Submission::generated(json!({"phi": 0.27, "lambda": 1.2, "particles": 24})).unwrap();
        let point = &small.spec().points()[0];
        let mixture = point.mixture();
        let (mut solver, mut accumulator) = (Solver::new(1), Accumulator::new(mixture));
        for index in 0..4 {
            let packing = pack(mixture, &Protocol::default_for(0.27), 1, index)
                .unwrap()
                .packing;
            accumulator.push(&solver.sample(&packing, &point.recipe.model).unwrap());
        }
        let result = point_result(point, &accumulator);
        let campaigns = REDUCED_STUDY.map(|text| read(text).unwrap());
        let relabelled = campaigns
            .iter()
            .flat_map(|campaign| campaign.spec().points())
            .map(|point| {
                let mut copy = result.clone();
                (copy.lambda, copy.phi, copy.y1) = (point.lambda, point.phi(), point.y1);
                copy.counts = point.mixture().counts().to_vec();
                copy
            });
        relabelled.collect()
    }

    #[test]
    fn wrong_results_miss_every_statement_and_still_give_a_page_with_its_figures() {
        let mut points = wrong_results();
        // Without the correction, the large box disagrees with the small one.
        let large = points
            .iter_mut()
            .find(|point| point.phi == 0.1 && point.counts == [711, 89]);
        let curves = large.unwrap().curves.as_mut().unwrap();
        curves.hydrodynamic_function = curves.raw_hydrodynamic_function.clone();

        let validation = Validation::new(&points, COSTS).unwrap();
        let summary = validation.summary();
        assert_eq!(summary.matches(" MISS").count(), 12, "{summary}");
        assert!(summary.lines().all(|line| line.chars().count() <= 80));
        let [(_, page), figures @ ..] = validation.files() else {
            panic!("no page")
        };
        assert_eq!(page.matches("![").count(), figures.len());
        assert!(
            figures
                .iter()
                .all(|(path, svg)| page.contains(path) && svg.contains("<svg"))
        );
    }

    #[test]
    fn every_point_of_the_reduced_study_is_needed() {
        let points = wrong_results();
        for left_out in 0..points.len() {
            let mut others = points.clone();
            others.remove(left_out);
            let outcome = Validation::new(&others, COSTS);
            assert!(
                matches!(outcome, Err(ValidationError::Missing(_))),
                "point {left_out}"
            );
        }
    }

    #[test]
    fn the_converged_and_the_reduced_study_have_the_grid_of_the_whole() {
        let grid = |text| {
            let study = read(text).unwrap();
            let points = study.spec().points().iter();
            Vec::from_iter(
                points.map(|point| format!("{} {:.6} {}", point.lambda, point.phi(), point.y1)),
            )
        };
        for other in [
            include_str!("../../campaigns/paper-converged.toml"),
            include_str!("../../campaigns/paper-reduced/grid.toml"),
        ] {
            assert_eq!(grid(other), grid(WHOLE_STUDY));
        }
    }

    #[test]
    fn the_whole_study_has_no_point_twice_and_ten_spheres_of_each_species() {
        let study = read(WHOLE_STUDY).unwrap();
        let points = study.spec().points();
        let keys: HashSet<_> = points.iter().map(|point| point.recipe.key()).collect();
        assert_eq!((points.len(), keys.len()), (128, 128));
        let counts = points.iter().flat_map(|point| point.mixture().counts());
        assert_eq!(counts.min(), Some(&11));
    }
}
