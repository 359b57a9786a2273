//! `stokesd bench`: this node's speed, against one Cholesky factorisation in the same LAPACK.

mod args;
mod iterative;
mod measure;
mod report;
mod timing;

use crate::output;
pub(crate) use args::Args;

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let report = measure::measure(&args)?;
    if args.json {
        output::json(&report)
    } else {
        output::text(report)
    }
}
