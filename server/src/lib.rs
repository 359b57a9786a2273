//! The coordinator: routes, the PostgreSQL store and the dashboard.
//!
//! Imports run one way: `coordinator` → `routes` → `services` → `store`. The workspace's
//! `tests/system/layers/` checks that.

// Only the `stokesd` command uses this crate.
#![doc(hidden)]

mod access;
mod connections;
mod coordinator;
mod error;
mod private_database;
mod routes;
mod services;
mod slow_reader;
mod store;

pub use access::{Access, Role, Tls, Tokens};
pub use coordinator::Coordinator;
pub use error::ServerError;
pub use private_database::{PrivateDatabase, PrivateDatabaseError};
pub use services::Settings;
