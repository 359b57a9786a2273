//! Log lines, on standard error.

use std::io::{IsTerminal, stderr};

use tracing_subscriber::EnvFilter;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

/// Services log what they do; other commands log only what goes wrong.
pub(crate) fn start(format: Format, is_service: bool) {
    let default = if is_service {
        "warn,stokesd=info"
    } else {
        "warn,sqlx=error"
    };
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new(default));
    let logger = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(stderr)
        .log_internal_errors(false);
    let colour = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    match format {
        Format::Text => logger.with_target(false).with_ansi(colour).init(),
        Format::Json => logger.json().flatten_event(true).init(),
    }
}
