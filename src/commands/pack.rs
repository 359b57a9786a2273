//! `stokesd pack`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use serde_json::json;
use stokesd_common::CampaignSpec;
use stokesd_physics::Packed;
use stokesd_workflows::write_whole;

use crate::campaign_flags::CampaignFlags;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A campaign in TOML or JSON. Flags override its keys
    file: Option<PathBuf>,
    /// Which state point of a campaign with several, from 0
    #[arg(long, value_name = "I")]
    point: Option<usize>,
    /// Which configuration of that point, from 0
    #[arg(long, value_name = "K", default_value_t = 0)]
    index: u64,
    /// The extended XYZ file to write, or - for standard output
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// Print what was written as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    campaign: CampaignFlags,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let to_stdout = args.out.as_os_str() == "-";
    if to_stdout && args.json {
        bail!("--json and --out - both need standard output; give --out a file");
    }
    let file = args.file.as_deref().map(stokesd_formats::read_campaign);
    let spec = CampaignSpec::from_json(args.campaign.request(file.transpose()?))?;
    spec.doubts()
        .iter()
        .for_each(|doubt| crate::unused_flags::warn(doubt));
    let recipe = stokesd_workflows::chosen_recipe(&spec, args.point)?;
    let mixture = &recipe.mixture;
    let Packed {
        packing, retries, ..
    } = recipe.pack(args.index)?;
    let info = recipe.packing_header(args.index, retries);
    let text = stokesd_formats::write_xyz(&packing, &info);
    if to_stdout {
        return output::text(text);
    }
    let path = args.out.display();
    write_whole(&args.out, text).with_context(|| format!("cannot write {path}"))?;
    if args.json {
        return output::json(&json!({
            "file": path.to_string(),
            "index": args.index,
            "phi": mixture.phi(),
            "box": packing.edge(),
            "radii": mixture.radii(),
            "counts": mixture.counts(),
            "retries": retries,
        }));
    }
    let (count, phi) = (mixture.particles(), mixture.phi());
    output::note(format_args!("Wrote {path}: N = {count}, φ = {phi}."));
    if retries > 0 {
        output::note(format_args!(
            "Attempts that jammed early and were redrawn: {retries}."
        ));
    }
    Ok(())
}
