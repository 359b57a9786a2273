//! One module per command, each with its `Args` and a `run`.

mod bench;
mod completions;
mod theory;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure this node's speed
    Bench(bench::Args),
    /// Print the published approximations for a mixture, without simulating
    Theory(theory::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Bench(args) => bench::run(args),
            Self::Theory(args) => theory::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }

    /// Whether the command runs unattended, so that its log is its output.
    pub fn is_service(&self) -> bool {
        false
    }
}
