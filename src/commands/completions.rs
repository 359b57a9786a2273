//! `stokesd completions`.

use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, program: &mut clap::Command) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, program, "stokesd", &mut script);
    output::bytes(&script)
}
