//! Backups, databases of earlier versions, and the invariant checker itself.

use std::path::Path;
use std::process::Command;

use serde_json::json;
use stokesd_common::wire::CampaignState::Done;
use stokesd_server::{Access, Coordinator, ServerError};

use crate::harness::{Database, Server, settings};
use crate::leases::expected_point;
use crate::worker::Worker;

fn run(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

async fn restore(dump: &Path) -> Server {
    let database = Database::new().await;
    let options = [
        "--no-psqlrc",
        "--set=ON_ERROR_STOP=1",
        "--dbname",
        &database.url,
        "--file",
    ];
    run(Command::new("psql").args(options).arg(dump));
    Server::on(database, settings(), Access::default()).await
}

#[tokio::test]
async fn a_restored_dump_gives_the_same_results_and_carries_on() {
    let server = Server::start().await;
    let worker = Worker::join(&server, 2).await;
    let finished = server.submit(json!({"phi": 0.1})).await;
    worker.drain().await;
    let status = server.reaches(finished, Done).await;
    let unfinished = server.submit(json!({})).await;
    let (in_hand, posted) = (worker.lease().await, worker.lease().await);
    worker.finish(&posted).await;

    let dump = tempfile::NamedTempFile::new().unwrap();
    run(Command::new("pg_dump")
        .args(["--dbname", &server.database.url, "--file"])
        .arg(dump.path()));
    let restored = restore(dump.path()).await;
    assert_eq!(restored.status(finished).await, status);
    assert_eq!(
        restored.points(finished).await,
        server.points(finished).await
    );

    let successor = Worker::join(&restored, 2).await;
    assert_eq!(
        successor.finish(&in_hand).await,
        in_hand.indices.len() as u64
    );
    successor.drain().await;
    restored.reaches(unfinished, Done).await;
    assert_eq!(
        restored.points(unfinished).await[0],
        expected_point(json!({}))
    );
}

#[tokio::test]
async fn a_database_of_a_later_version_is_left_alone() {
    let database = Server::start().await.database.clone();
    let upgrade = "INSERT INTO _sqlx_migrations VALUES (9999, 'later', now(), true, '', 0)";
    database.execute(upgrade).await;
    let opened = Coordinator::connect(&database.url, settings()).await;
    assert!(matches!(opened, Err(ServerError::NewerSchema)));
}

#[tokio::test]
async fn the_invariant_checker_notices_a_changed_and_a_missing_sample() {
    let server = Server::start().await;
    let id = server.submit(json!({})).await;
    Worker::join(&server, 2).await.drain().await;
    server.reaches(id, Done).await;
    for (damage, complaint) in [
        (
            "UPDATE samples SET scalars = (SELECT min(scalars) FROM samples)",
            "means that differ",
        ),
        (
            "DELETE FROM samples WHERE index = 5",
            "either a task or a sample",
        ),
    ] {
        server.database.execute(damage).await;
        let found = server.coordinator.check_invariants().await.unwrap();
        assert!(found.concat().contains(complaint), "{found:?}");
    }
}
