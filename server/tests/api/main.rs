//! The coordinator over HTTP and a real PostgreSQL, with scripted workers.

mod access;
mod attempts;
mod campaigns;
mod databases;
mod description;
mod harness;
mod leases;
mod requests;
mod reuse;
mod scheduling;
mod storage;
#[path = "../support/synthetic.rs"]
mod synthetic;
mod theory;
mod worker;
