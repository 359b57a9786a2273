//! `stokesd theory`: the published approximations, with no simulation and no database.

use serde::Serialize;
use serde_json::Value;
use stokesd_analysis::Theory;
use stokesd_common::TheorySpec;

use crate::campaign_flags::{CompositionFlags, false_if_set, given, list};
use crate::output;

#[derive(clap::Args, Serialize)]
pub(crate) struct Args {
    #[command(flatten)]
    #[serde(flatten)]
    composition: CompositionFlags,
    /// Excess density over that of the smallest species, for each later species [default: 1]
    #[arg(long, value_name = "LIST", value_parser = list, allow_hyphen_values = true)]
    density_ratio: Option<Vec<Value>>,
    /// Values of q·a1 for S(q) and H(q) [default with --json: 0 to 12]
    #[arg(long, value_name = "LIST", value_parser = list, allow_hyphen_values = true)]
    q: Option<Vec<Value>>,
    /// Values of r/a1 for g(r) [default with --json: 2 to 6 times the size ratio]
    #[arg(long, value_name = "LIST", value_parser = list, allow_hyphen_values = true)]
    r: Option<Vec<Value>>,
    /// Leave S(q), H(q) and g(r) out of the JSON
    #[arg(long)]
    #[serde(rename = "curves", serialize_with = "false_if_set")]
    no_curves: bool,
    /// Print the dilute coefficients for each --lambda from 0.0625 to 16 [default: the paper's Table I]
    #[arg(long)]
    pair_coefficients: bool,
    /// Print one JSON document
    #[arg(long)]
    #[serde(skip)]
    json: bool,
}

pub(super) fn run(mut args: Args) -> anyhow::Result<()> {
    let (with_q, with_r) = (args.q.is_some(), args.r.is_some());
    args.no_curves |= !(args.json || with_q || with_r || args.pair_coefficients);
    let (spec, doubts) = TheorySpec::with_doubts(Value::Object(given(&args)))?;
    doubts
        .iter()
        .for_each(|doubt| crate::unused_flags::warn(doubt));
    let theory = Theory::new(&spec)?;
    if args.json {
        output::json(&theory)
    } else {
        output::text(theory.table(with_q, with_r))
    }
}
