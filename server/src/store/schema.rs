//! Whether a database is ours to use, and bringing its schema up to date.

use sqlx::PgConnection;

use crate::error::ServerError;

/// Refuses another program's database. Returns whether this one can hold any character.
pub(super) async fn check_database(connection: &mut PgConnection) -> Result<bool, ServerError> {
    let failed = |error: sqlx::Error| ServerError::Migrate(error.to_string());
    let (encoding, has_migrations): (String, bool) = sqlx::query_as(
        "SELECT current_setting('server_encoding'), to_regclass('_sqlx_migrations') IS NOT NULL",
    )
    .fetch_one(&mut *connection)
    .await
    .map_err(failed)?;
    if has_migrations {
        let first =
            sqlx::query_as("SELECT version, description FROM _sqlx_migrations ORDER BY 1 LIMIT 1");
        let first: Option<(i64, String)> =
            first.fetch_optional(connection).await.map_err(failed)?;
        if first.is_some_and(|first| first != (1, "campaigns".to_owned())) {
            return Err(ServerError::ForeignDatabase);
        }
    }
    // SQL_ASCII stores whatever bytes it is given.
    let is_unicode = ["UTF8", "SQL_ASCII"].contains(&encoding.as_str());
    if !is_unicode {
        tracing::warn!(
            "the database's encoding is {encoding}, so a campaign's name cannot hold characters \
             such as φ; a database created with ENCODING 'UTF8' can"
        );
    }
    Ok(is_unicode)
}

pub(super) async fn migrate(connection: &mut PgConnection) -> Result<(), ServerError> {
    let migrator = sqlx_macros::migrate!("../migrations");
    let migrated = migrator.run_direct(None, connection, false).await;
    migrated.map_err(|error| match error {
        sqlx::migrate::MigrateError::VersionMissing(_) => ServerError::NewerSchema,
        other => ServerError::Migrate(other.to_string()),
    })
}
