//! Which figures a campaign gets, and what they hold.

use std::collections::BTreeSet;

use serde_json::json;
use stokesd_analysis::{CampaignResults, Property};
use stokesd_presentation::figures::{Against, Curve, Quantity, Role, Scalar, View, exported};
use stokesd_presentation::plot::{Colour, Plot, Series};

use crate::{Ensemble, campaign};

const DRAG: Quantity = Quantity::Scalar(Scalar::Property(Property::Drag));

/// A sweep of ten φ for three λ, crossed at two φ by a sweep of y₁.
fn crossed() -> CampaignResults {
    let phis = Vec::from_iter((1..=10).map(|k| f64::from(k) / 50.0));
    campaign(json!({"particles": 10, "configurations": 1, "points": [
        {"lambda": [1, 1.3, 1.5], "phi": phis},
        {"lambda": 1.5, "phi": [0.1, 0.2], "y1": [0.2, 0.7]},
    ]}))
}

fn draw(quantity: Quantity, results: &CampaignResults, view: &View) -> Plot {
    (quantity.plot(results, &view.chosen(results).unwrap(), view)).unwrap()
}

fn measured(plot: &Plot) -> Vec<&Series> {
    (plot.series.iter())
        .filter(|series| !series.label.is_empty() && !series.values.is_empty())
        .collect()
}

fn legend(plot: &Plot) -> Vec<&str> {
    let entries = plot.series.iter().filter(|series| series.in_legend);
    entries.map(|series| series.label.as_str()).collect()
}

#[test]
fn exported_figures_hold_only_sweeps_which_differ_in_grey_too() {
    let results = crossed();
    let all = exported(&results);
    let names = BTreeSet::from_iter(
        all.iter()
            .map(|figure| figure.view.names(figure.quantity).0),
    );
    assert_eq!(names.len(), all.len());
    let mut drawn = Vec::new();
    for figure in all.iter().filter(|figure| figure.quantity == DRAG) {
        let plot = draw(DRAG, &results, &figure.view);
        let series = measured(&plot);
        let styles = BTreeSet::from_iter(series.iter().map(|series| format!("{:?}", series.style)));
        assert_eq!(styles.len(), series.len());
        assert!(series.iter().all(|series| series.values.len() > 1));
        let shade = |series: &&Series| match series.colour {
            Colour::Shade(shade) => shade,
            other => panic!("{other:?} is in no order"),
        };
        assert!(series.iter().map(shade).is_sorted());
        drawn.push((figure.view.against, figure.role, series.len()));
    }
    let lambda = (Against::Lambda, Role::Sweep, 10);
    assert_eq!(
        drawn,
        [
            (Against::Phi, Role::Key, 9),
            (Against::Y1, Role::Sweep, 4),
            lambda,
            lambda
        ]
    );
}

#[test]
fn series_species_and_limits_can_be_chosen_and_labels_give_what_was_simulated() {
    let results = crossed();
    let view = View {
        series: Some("1,4".parse().unwrap()),
        species: Some(2),
        x_min: Some(0.09),
        theory: false,
        ..View::default()
    };
    let plot = draw(DRAG, &results, &view);
    // Eight small spheres and two large ones make 8/14.75 of the half that was asked for.
    assert_eq!(
        legend(&plot),
        ["equal spheres", "*λ* = 1.5, *y*_{1} = 0.542"]
    );
    let large = results.points[20]
        .properties
        .as_ref()
        .unwrap()
        .drag_coefficient
        .mean[1];
    assert_eq!(measured(&plot)[1].values[0].y, large);
    assert_eq!(plot.to_svg().matches("class=\"datum\"").count(), 2 * 6);

    for (key, view) in [
        (
            "series",
            View {
                series: Some("6".parse().unwrap()),
                ..View::default()
            },
        ),
        (
            "species",
            View {
                species: Some(3),
                ..View::default()
            },
        ),
        (
            "y_max",
            View {
                y_max: Some(f64::NAN),
                ..View::default()
            },
        ),
        (
            "x_max",
            View {
                x_max: Some(0.05),
                ..view
            },
        ),
    ] {
        assert_eq!(DRAG.plot(&results, &[], &view).unwrap_err().key, key);
    }
}

#[test]
fn curves_of_several_boxes_are_named_by_what_differs() {
    let results = [16, 8].map(|particles| {
        campaign(json!({"phi": 0.2, "particles": particles, "configurations": 1}))
    });
    let points = results.each_ref().map(|results| &results.points[0]);
    let plot = Curve::Hydrodynamic.family_plot(&results[0].campaign, &points, &View::default());
    assert_eq!(
        legend(&plot),
        [
            "*N* = 8",
            "*N* = 16",
            "pairwise additive",
            "beyond its range"
        ]
    );
    let expected = &points[0].curves.as_ref().unwrap().hydrodynamic_function["NN"].mean;
    assert_eq!(
        &Vec::from_iter(measured(&plot)[1].values.iter().map(|datum| datum.y)),
        expected
    );
}

#[test]
fn a_contact_value_is_never_negative() {
    let mut ensemble =
        Ensemble::new(json!({"lambda": 2, "phi": 0.1, "particles": 18, "configurations": 2}));
    ensemble.samples[0].contact_values = vec![1.0, -0.5, 0.0];
    ensemble.samples[1].contact_values = vec![2.0, 0.1, 0.0];
    assert_eq!(
        ensemble.result().packing.unwrap().contact_values.mean,
        [1.5, 0.0, 0.0]
    );
}

#[test]
fn points_that_differ_in_charge_lie_on_separate_lines() {
    let results = campaign(json!({
        "phi": [0.05, 0.1], "lambda": [1, 2], "charge": [100, 200], "salt": "0.1 mM", "mean_radius": "50 nm",
        "particles": 30, "configurations": 1, "relaxation": 5,
    }));
    for (against, places) in [
        (Against::Phi, [0.05, 0.1]),
        (Against::Charge, [100.0, 200.0]),
    ] {
        let view = View {
            against,
            ..View::default()
        };
        let plot = Scalar::Property(Property::ShearViscosity).plot(&results, &view);
        let drawn = plot
            .series
            .iter()
            .filter(|series| !series.values.is_empty());
        let drawn = Vec::from_iter(
            drawn.map(|series| Vec::from_iter(series.values.iter().map(|datum| datum.x))),
        );
        assert_eq!(drawn, [places; 4]);
    }
}
