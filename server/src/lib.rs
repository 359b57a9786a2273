//! The coordinator: routes, the PostgreSQL store and the dashboard.

mod private_database;

pub use private_database::{PrivateDatabase, PrivateDatabaseError};
