//! Every configuration counts once, whatever happens to its lease.

use std::time::Duration;

use futures_util::future::join_all;
use serde_json::{Value, json};
use stokesd_analysis::{Accumulator, point_result};
use stokesd_common::CampaignSpec;
use stokesd_common::wire::CampaignState::{Done, Queued, Running};
use stokesd_server::{Access, Settings};

use crate::harness::{Database, Server, campaign, eventually, refused, settings};
use crate::synthetic;
use crate::worker::{Worker, samples};

/// The result of folding the first point's samples in order, with no coordinator.
pub(crate) fn expected_point(keys: Value) -> Value {
    let spec = CampaignSpec::from_json(campaign(keys)).unwrap();
    let point = &spec.points()[0];
    let mut accumulator = Accumulator::new(point.mixture());
    for index in 0..spec.configurations {
        accumulator.push(&synthetic::sample(&point.recipe, index.into()));
    }
    serde_json::to_value(point_result(point, &accumulator)).unwrap()
}

#[tokio::test]
async fn samples_posted_backwards_and_twice_give_the_bits_of_an_orderly_fold() {
    let server = Server::start().await;
    let id = server.submit(json!({})).await;
    assert_eq!(server.status(id).await.summary.state, Queued);
    let worker = Worker::join(&server, 2).await;
    let mut leases = Vec::new();
    while let Some(lease) = worker.ask(false).await {
        leases.push(lease);
    }
    let status = server.status(id).await;
    assert_eq!(
        (status.summary.state, status.summary.active_workers),
        (Running, 1)
    );
    assert_eq!(status.points[0].leased, 12);

    let mut completed = 0;
    for lease in leases.iter().rev() {
        for &index in lease.indices.iter().rev() {
            assert_eq!(worker.post(lease, &[index]).await, 1);
            completed += 1;
            assert_eq!(server.status(id).await.summary.completed, completed);
        }
        assert_eq!(worker.finish(lease).await, 0);
    }
    let summary = server.reaches(id, Done).await.summary;
    assert_eq!((summary.completed, summary.total), (12, 12));
    assert_eq!(server.points(id).await[0], expected_point(json!({})));
}

#[tokio::test]
async fn a_lease_without_heartbeats_is_reissued_under_a_new_token() {
    let short = Settings {
        lease: Duration::from_millis(300),
        ..settings()
    };
    let server = Server::on(Database::new().await, short, Access::default()).await;
    server.submit(json!({"configurations": 1})).await;
    let first = Worker::join(&server, 1).await.lease().await;
    let (other, mut second) = (Worker::join(&server, 1).await, None);
    eventually(async || {
        second = other.ask(false).await;
        second.is_some()
    })
    .await;
    let second = second.unwrap();
    assert_eq!(second.indices, first.indices);
    assert_ne!(second.token, first.token);
}

#[tokio::test]
async fn a_late_post_counts_if_it_is_first_and_never_overwrites() {
    let server = Server::start().await;
    let id = server.submit(json!({})).await;
    let (frozen, healthy) = (
        Worker::join(&server, 4).await,
        Worker::join(&server, 4).await,
    );
    let stale = frozen.lease().await;
    frozen.die().await;
    assert_eq!(frozen.heartbeat(&[stale.token]).await, [stale.token]);

    let fresh = healthy.lease().await;
    assert_eq!(healthy.post(&fresh, &[0]).await, 1);
    let mut late = samples(&stale, &[0, 1]);
    late.samples[0].sample.properties.shear_viscosity = 99.0;
    let receipt: Value = crate::harness::accepted(frozen.posting(&stale).json(&late)).await;
    assert_eq!(receipt["stored"], 1);
    healthy.finish(&fresh).await;
    healthy.drain().await;
    server.reaches(id, Done).await;
    assert_eq!(server.points(id).await[0], expected_point(json!({})));
}

#[tokio::test]
async fn a_heartbeat_renews_only_the_leases_that_it_lists() {
    let server = Server::start().await;
    server.submit(json!({})).await;
    let worker = Worker::join(&server, 1).await;
    let (listed, _forgotten) = (worker.lease().await, worker.lease().await);
    let database = &server.database;
    database
        .execute("UPDATE leases SET expires_at = now() + interval '10 minutes'")
        .await;
    assert_eq!(worker.heartbeat(&[listed.token]).await, []);
    let renewed = "leases WHERE expires_at > now() + interval '30 minutes'";
    assert_eq!(database.count(renewed).await, 1);
    assert_eq!(
        database
            .count(&format!("{renewed} AND token = '{}'", listed.token))
            .await,
        1
    );
}

#[tokio::test]
async fn time_without_a_coordinator_is_not_held_against_a_lease() {
    let server = Server::start().await;
    server.submit(json!({})).await;
    let worker = Worker::join(&server, 1).await;
    let lease = worker.lease().await;
    // As if everything had stopped two hours ago.
    let outage = "UPDATE lease_clock SET ticked_at = now() - interval '2 hours';
                  UPDATE leases SET expires_at = expires_at - interval '2 hours'";
    server.database.execute(outage).await;
    let ticked = "lease_clock WHERE ticked_at > now() - interval '1 hour'";
    eventually(async || server.database.count(ticked).await == 1).await;
    assert_eq!(worker.heartbeat(&[lease.token]).await, []);
}

#[tokio::test]
async fn registering_again_frees_the_leases_of_the_earlier_process_at_once() {
    let server = Server::start().await;
    server.submit(json!({})).await;
    let worker = Worker::join(&server, 1).await;
    assert_eq!(worker.lease().await.indices[0], 0);
    worker.register().await;
    assert_eq!(worker.lease().await.indices[0], 0);
}

#[tokio::test]
async fn malformed_samples_are_refused_and_nothing_of_their_post_is_stored() {
    let server = Server::start().await;
    let id = server.submit(json!({})).await;
    let worker = Worker::join(&server, 2).await;
    let lease = worker.lease().await;
    let sound = serde_json::to_value(samples(&lease, &[0, 1])).unwrap();
    for (pointer, value, status) in [
        (
            "/samples/1/sample/properties/shear_viscosity",
            Value::Null,
            422,
        ),
        (
            "/samples/1/sample/properties/shear_viscosity",
            json!(-1.0),
            422,
        ),
        ("/samples/1/sample/q6", json!(1e300), 422),
        ("/samples/1/sample/structure_factor/0", json!([1.0]), 422),
        ("/samples/1/index", json!(0), 422),
        ("/samples/1/index", json!(11), 422),
        ("/samples/1/seconds", json!(-1), 422),
        ("/physics_version", json!(0), 409),
    ] {
        let mut post = sound.clone();
        *post.pointer_mut(pointer).unwrap() = value;
        let problem = refused(worker.posting(&lease).json(&post), status).await;
        assert!(status == 409 || problem.field.unwrap().starts_with("samples[1]"));
    }
    assert_eq!(server.status(id).await.summary.completed, 0);
    assert_eq!(worker.post(&lease, &[0, 1]).await, 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_coordinators_and_many_workers_compute_each_configuration_once() {
    let database = Database::new().await;
    let start = || Server::on(database.clone(), settings(), Access::default());
    let servers = join_all([start(), start()]).await;
    let keys = json!({"phi": [0.2, 0.3, 0.4], "configurations": 60});
    let (first, second) = tokio::join!(
        servers[0].submit(keys.clone()),
        servers[1].submit(keys.clone())
    );
    let crew = (0..12).map(async |number| {
        let (worker, mut leased) = (Worker::join(&servers[number % 2], 2).await, 0);
        while let Some(lease) = worker.ask(false).await {
            leased += lease.indices.len();
            worker.finish(&lease).await;
        }
        leased
    });
    assert_eq!(join_all(crew).await.iter().sum::<usize>(), 180);
    for id in [first, second] {
        servers[0].reaches(id, Done).await;
        assert_eq!(servers[1].points(id).await[0], expected_point(keys.clone()));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_crowd_that_asks_at_the_same_moment_is_served_to_the_last_worker() {
    let server = Server::start().await;
    let crowd = join_all((0..100).map(|_| Worker::join(&server, 1))).await;
    server
        .submit(json!({"phi": [0.1, 0.2], "configurations": 50}))
        .await;
    let leases = join_all(crowd.iter().map(Worker::lease)).await;
    assert!(leases.iter().all(|lease| lease.indices.len() == 1));
    server.assert_sound().await;
}
