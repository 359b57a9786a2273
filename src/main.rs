//! The command line: parse, call a crate, print.

#[allow(dead_code, reason = "the commands that use these are on their way")]
mod campaign_flags;
mod commands;
mod logging;
mod output;

use std::process::ExitCode;

use clap::Parser;

/// Short-time transport properties of suspensions and porous media of unequal spheres.
#[derive(Parser)]
#[command(name = "stokesd", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,

    /// The form of log lines on standard error. RUST_LOG sets how much is logged
    #[arg(
        long,
        global = true,
        env = "STOKESD_LOG_FORMAT",
        default_value = "text",
        value_name = "FORMAT",
        help_heading = "Logging"
    )]
    log_format: logging::Format,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start(cli.log_format, cli.command.is_service());
    match cli.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all it wants, as in `stokesd results | head`.
        Err(error) if error.is::<output::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            let message = output::describe(&error);
            match cli.log_format {
                logging::Format::Text => output::note(format_args!("error: {message}")),
                logging::Format::Json => tracing::error!("{message}"),
            }
            ExitCode::FAILURE
        }
    }
}
