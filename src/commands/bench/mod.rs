//! `stokesd bench`: this node's speed, against one Cholesky factorisation in the same LAPACK.

mod measure;
mod report;

use std::num::NonZeroUsize;

use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The numbers of spheres to time
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "100,200,400,800,1600",
        value_name = "LIST"
    )]
    particles: Vec<usize>,
    /// How many jobs to run side by side in the scaling test; 1 leaves it out
    #[arg(long, default_value = "2", value_name = "N")]
    jobs: NonZeroUsize,
    /// Time only the yardstick and the sizes in --particles
    #[arg(long)]
    quick: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let report = measure::measure(&args)?;
    if args.json {
        output::json(&report)
    } else {
        output::text(report)
    }
}
