//! The worker: lease a batch, pack, solve, post.
//!
//! Job threads take configurations from a queue. Three asynchronous loops, none of which waits for
//! another or for a solve, fill the queue, post what is finished and renew the leases.

// Only the `stokesd` command and the Python package use this crate.
#![doc(hidden)]

mod backoff;
mod client;
mod job;
mod options;
mod queue;
mod resources;
mod session;
mod worker;

pub use backoff::Backoff;
pub use client::{Client, ClientError};
pub use job::compute;
pub use options::WorkerOptions;
pub use resources::{Resources, host_name, parse_slurm_time};
pub use worker::{Worker, WorkerError, prepare_lapack};
