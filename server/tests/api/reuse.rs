//! Sharing samples between campaigns, and stopping at a target error.

use serde_json::json;
use stokesd_analysis::MIN_CONFIGURATIONS_FOR_TARGET;
use stokesd_common::wire::CampaignState::Done;

use crate::harness::{Server, eventually};
use crate::leases::expected_point;
use crate::worker::Worker;

#[tokio::test]
async fn more_configurations_cost_only_the_difference_and_fewer_cost_nothing() {
    let server = Server::start().await;
    let worker = Worker::join(&server, 2).await;
    for (configurations, cost) in [(20, 20), (50, 30), (7, 0)] {
        let keys = json!({"configurations": configurations});
        let id = server.submit(keys.clone()).await;
        let estimate = server.status(id).await.estimate;
        assert_eq!(
            (estimate.configurations, estimate.reused),
            (cost, configurations - cost)
        );
        assert_eq!(worker.drain().await, cost);
        server.reaches(id, Done).await;
        assert_eq!(server.points(id).await[0], expected_point(keys));
    }
    server.submit(json!({"density_ratio": 3})).await;
    assert_eq!(worker.drain().await, 0);
    server.submit(json!({"seed": 2})).await;
    assert_eq!(worker.drain().await, 12);
}

#[tokio::test]
async fn identical_points_of_one_campaign_are_computed_once() {
    let server = Server::start().await;
    let id = server.submit(json!({"lambda": 1, "y1": [0.3, 0.5]})).await;
    assert_eq!(Worker::join(&server, 2).await.drain().await, 12);
    assert_eq!(server.reaches(id, Done).await.summary.completed, 24);
}

#[tokio::test]
async fn deleting_a_campaign_spares_the_samples_and_leases_that_another_needs() {
    let server = Server::start().await;
    let doomed = server.submit(json!({"phi": [0.2, 0.3]})).await;
    let worker = Worker::join(&server, 1).await;
    let (mut shared, mut own) = (Vec::new(), Vec::new());
    while let Some(lease) = worker.ask(false).await {
        if lease.recipe.mixture.phi() == 0.2 {
            &mut shared
        } else {
            &mut own
        }
        .push(lease);
    }
    let before = worker.finish(&shared.remove(0)).await;
    worker.finish(&own[0]).await;
    let survivor = server.submit(json!({})).await;
    server.delete(&format!("/v1/campaigns/{doomed}")).await;

    assert_eq!(server.status(survivor).await.summary.completed, before);
    assert_eq!(
        worker.heartbeat(&[shared[0].token, own[1].token]).await,
        [own[1].token]
    );
    for lease in shared.iter().chain(&own[1..]) {
        worker.finish(lease).await;
    }
    server.reaches(survivor, Done).await;
    eventually(async || server.database.count("recipes").await == 1).await;
    assert_eq!(server.database.count("samples").await, 12);
    assert_eq!(server.points(survivor).await[0], expected_point(json!({})));
}

#[tokio::test]
async fn a_target_error_stops_at_the_same_configuration_however_the_samples_arrive() {
    let keys = json!({"lambda": 1, "configurations": 2000, "target_error": 0.008});
    let server = Server::start().await;
    let live = server.submit(keys.clone()).await;
    let worker = Worker::join(&server, 1).await;
    eventually(async || {
        if let Some(lease) = worker.ask(false).await {
            worker.finish(&lease).await;
        }
        server.status(live).await.summary.state == Done
    })
    .await;
    let summary = server.reaches(live, Done).await.summary;
    assert!(
        (MIN_CONFIGURATIONS_FOR_TARGET + 1..500).contains(&summary.total),
        "{summary:?}"
    );
    assert_eq!(summary.completed, summary.total);
    assert_eq!(worker.ask(true).await, None);

    let from_storage = server.submit(keys).await;
    server.reaches(from_storage, Done).await;
    let points = server.points(from_storage).await;
    assert_eq!(points, server.points(live).await);
    assert!(points[0]["relative_error"].as_f64().unwrap() <= 0.008);
}
