//! The coordinator: routes, the PostgreSQL store and the dashboard.
