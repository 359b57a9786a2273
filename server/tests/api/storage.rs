//! Backups, databases of earlier versions, and the invariant checker itself.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use stokesd_common::wire::CampaignState::Done;
use stokesd_common::wire::{CampaignId, Estimate};
use stokesd_physics::{PACKER_VERSION, PHYSICS_VERSION};
use stokesd_server::{Access, Coordinator, ServerError};

use crate::harness::{Database, Server, accepted, eventually, settings};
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

/// `scripts/record-release` adds a folder for each release.
#[tokio::test]
async fn the_database_of_every_release_opens_with_its_results_and_carries_on() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let releases: Vec<_> = fixtures
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!releases.is_empty());
    for release in releases {
        let server = restore(&release.join("database.sql")).await;
        server.assert_sound().await;
        let recorded = std::fs::read_to_string(release.join("results.jsonl")).unwrap();
        for line in recorded.lines() {
            let mut then: Value = serde_json::from_str(line).unwrap();
            (then["points"].as_array_mut().unwrap().iter_mut()).for_each(forget_what_was_wrong);
            let id = then["id"].as_str().unwrap().parse().unwrap();
            let now: Value = server.get(&format!("/v1/campaigns/{id}/results")).await;
            assert_still_holds("results", &then, &now);
            if then["state"] == "paused" {
                assert_resumes(&server, id, &now).await;
            }
        }
    }
}

/// Removes what 0.2.0 derived wrongly from right samples.
fn forget_what_was_wrong(point: &mut Value) {
    // The truncation error was the change from one order less.
    fn forget_truncation(value: &mut Value) {
        if let Value::Object(keys) = value {
            keys.remove("truncation_error");
            keys.values_mut().for_each(forget_truncation);
        }
    }
    forget_truncation(point);
    // These errors left out that noise moves the peak.
    if let Some(Value::Object(peak)) = point.pointer_mut("/physical/peak") {
        for value in peak.values_mut().filter_map(Value::as_object_mut) {
            value.remove("stderr");
        }
    }
    // The laws of drag took a distribution's size classes for its radii.
    if point.get("sizes").is_some() {
        let is_law = |law: &&mut Value| law["method"] == "van_der_hoef";
        for law in point["theory"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .filter(is_law)
        {
            law.as_object_mut().unwrap().remove("values");
        }
        if let Some(Value::Object(law)) = point.pointer_mut("/drag_without_gradient/theory/0") {
            law.remove("values");
        }
    }
}

/// Later versions may add keys, reword their warnings, and round differently. Theory comes from
/// LAPACK, whose last bits depend on the processor, and fits and peaks magnify rounding.
fn assert_still_holds(place: &str, then: &Value, now: &Value) {
    match then {
        Value::Object(keys) => {
            for (key, then) in keys {
                assert!(now.get(key).is_some(), "{place}.{key} is gone");
                if !["version", "warnings"].contains(&key.as_str()) {
                    assert_still_holds(&format!("{place}.{key}"), then, &now[key]);
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(Some(items.len()), now.as_array().map(Vec::len), "{place}");
            for (n, then) in items.iter().enumerate() {
                assert_still_holds(&format!("{place}[{n}]"), then, &now[n]);
            }
        }
        Value::Number(then) => {
            let (then, now) = (then.as_f64().unwrap(), now.as_f64().unwrap());
            let is_derived = ["theory", "fits", "peak"]
                .iter()
                .any(|part| place.contains(part));
            let tolerance = if is_derived { 1e-7 } else { 1e-12 };
            assert!(
                (then - now).abs() <= tolerance * then.abs().max(0.01),
                "{place}: {then} became {now}"
            );
        }
        _ => assert_eq!(then, now, "{place}"),
    }
}

/// A half-done campaign goes on from its stored samples, or says that the physics has moved on.
async fn assert_resumes(server: &Server, id: CampaignId, results: &Value) {
    server.steer(id, "resume").await;
    let before = server.status(id).await.summary;
    let made_by = &results["points"][0]["provenance"];
    if made_by["physics_version"] != PHYSICS_VERSION || made_by["packer_version"] != PACKER_VERSION
    {
        return assert!(before.waiting.unwrap().contains("submit it again"));
    }
    let again: Estimate = accepted(server.post("/v1/estimates").json(&results["request"])).await;
    assert_eq!(
        again.reused, before.completed,
        "the key of a recipe has changed"
    );
    assert_eq!(
        Worker::join(server, 1).await.drain().await,
        before.total - before.completed
    );
    server.reaches(id, Done).await;
}

#[tokio::test]
async fn an_accumulator_that_cannot_be_read_is_rebuilt_from_the_samples() {
    let server = Server::start().await;
    let id = server.submit(json!({})).await;
    let worker = Worker::join(&server, 1).await;
    worker.finish(&worker.lease().await).await;
    eventually(async || server.database.count("points WHERE folded > 0").await == 1).await;
    let other_layout =
        r#"UPDATE points SET accumulator = replace(accumulator, '"layout":"1"', '"layout":"0"')"#;
    server.database.execute(other_layout).await;
    worker.drain().await;
    server.reaches(id, Done).await;

    server
        .database
        .execute("UPDATE points SET accumulator = left(accumulator, 99)")
        .await;
    assert_eq!(server.points(id).await[0], expected_point(json!({})));
    assert_eq!(
        server
            .database
            .count("points WHERE length(accumulator) > 99")
            .await,
        1
    );
}
