//! Theory by itself, and beside a campaign's results.

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Server, refused};
use crate::worker::Worker;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[tokio::test]
async fn one_point_is_an_object_and_several_are_a_list() {
    let server = Server::start().await;
    let point: Value = server.get("/v1/theory?lambda=2&phi=0.2&y1=0.3&q=0,1").await;
    assert!((number(&point["structure_factor"][1][0][1]) + 0.355_481_3).abs() < 1e-7);
    assert!((number(&point["pairwise_additive"]["shear_viscosity"]) - 1.725_02).abs() < 1e-4);
    assert_eq!(point["validity"]["hydrodynamic_function"]["within"], false);

    let line: Vec<Value> = server.get("/v1/theory?phi=0.1,0.2&curves=false").await;
    assert_eq!(
        (line.len(), &line[1]["phi"], &line[1]["q"]),
        (2, &json!(0.2), &json!([]))
    );

    let pairs: Value = server
        .get("/v1/theory?pair_coefficients=true&lambda=0.5")
        .await;
    assert!((number(&pairs[0]["sedimentation"]) + 4.7167).abs() < 1e-4);
}

#[tokio::test]
async fn a_bad_query_names_its_parameter() {
    let server = Server::start().await;
    for (query, field) in [
        ("", "phi"),
        ("phi=NaN", "phi"),
        ("phi=0.1&phi=0.2", "phi"),
        ("phi=0.1&lamda=2", "lamda"),
        ("phi=0.1&q=1e9", "q"),
        ("phi=0.1&curves=no", "curves"),
    ] {
        let request = server.request(Method::GET, &format!("/v1/theory?{query}"));
        assert_eq!(
            refused(request, 422).await.field.as_deref(),
            Some(field),
            "{query}"
        );
    }
}

#[tokio::test]
async fn a_result_carries_the_theory_of_its_realised_composition() {
    let server = Server::start().await;
    let keys =
        json!({"lambda": 2, "phi": 0.1, "particles": 20, "density_ratio": 3, "configurations": 1});
    let id = server.submit(keys).await;
    Worker::join(&server, 1).await.drain().await;
    server
        .reaches(id, stokesd_common::wire::CampaignState::Done)
        .await;
    let point: Value = server.get(&format!("/v1/campaigns/{id}/points/0")).await;
    let (y1, curves) = (number(&point["realised_y1"]), &point["curves"]);
    assert!((y1 - 0.5).abs() > 0.01);

    let (q, r) = (&curves["q"][5], &curves["r"][60]);
    let query = format!("/v1/theory?lambda=2&phi=0.1&y1={y1}&density_ratio=3&q={q}&r={r}");
    let alone: Value = server.get(&query).await;
    let settling = point["theory"].as_array().unwrap().iter().find(|theory| {
        theory["method"] == "pairwise_additive" && theory["property"] == "sedimentation_velocity"
    });
    let (beside, pairwise) = (&curves["theory"], &alone["pairwise_additive"]);
    for (found, expected) in [
        (
            &settling.unwrap()["values"][0],
            &pairwise["sedimentation_velocity"][0],
        ),
        (
            &beside["hydrodynamic_function"]["12"][5],
            &pairwise["hydrodynamic_function"][0][0][1],
        ),
        (
            &beside["structure_factor"]["22"][5],
            &alone["structure_factor"][0][1][1],
        ),
        (
            &beside["radial_distribution"]["11"][60],
            &alone["radial_distribution"][0][0][0],
        ),
    ] {
        assert!(
            (number(found) - number(expected)).abs() < 1e-5,
            "{found} for {expected}"
        );
    }
}
