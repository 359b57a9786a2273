use proptest::prelude::*;
use serde_json::{Value, json};
use stokesd_physics::{FarField, MAX_UNKNOWNS, Packing, Quadrupole};
use utoipa::PartialSchema;

use super::campaign::known_keys;
use super::*;
use crate::{PackingSource, Recipe, StatePoint};

fn points(request: Value) -> Vec<StatePoint> {
    CampaignSpec::from_json(request).unwrap().points
}

fn point(request: Value) -> StatePoint {
    points(request).remove(0)
}

fn refusal(request: Value) -> SpecError {
    CampaignSpec::from_json(request).unwrap_err()
}

#[test]
fn a_volume_fraction_alone_gives_the_papers_defaults() {
    let spec = CampaignSpec::from_json(json!({"phi": 0.3})).unwrap();
    assert_eq!((spec.configurations, spec.target_error), (500, None));
    let recipe = &spec.points()[0].recipe;
    assert_eq!(recipe.mixture.counts(), [800]);
    assert_eq!(
        recipe.model.far_field,
        FarField::Quadrupole(Quadrupole::MeanField)
    );
    assert!(matches!(
        recipe.packings,
        PackingSource::Generated { seed: 1, .. }
    ));
}

#[test]
fn every_combination_is_a_point_and_equal_spheres_share_one_recipe() {
    let all = points(json!({"lambda": [1, 2], "phi": [0.1, 0.2], "y1": [0, 0.5, 1]}));
    assert_eq!(all.len(), 12);
    assert_eq!((all[10].lambda, all[10].phi(), all[10].y1), (2.0, 0.2, 0.5));
    assert_eq!(all[10].mixture().counts(), [711, 89]);
    for index in [1, 2, 6, 8] {
        assert_eq!(all[index].recipe.key(), all[0].recipe.key());
    }
}

#[test]
fn keys_may_be_greek_or_in_any_case() {
    let written = point(json!({"λ": 2, "Φ": 0.3, "Y1": 0.4, "Quadrupole": "Mean_Field"}));
    assert_eq!(written, point(json!({"lambda": 2, "phi": 0.3, "y1": 0.4})));
}

#[test]
fn radii_in_any_unit_and_shares_of_any_sum_give_the_same_recipe() {
    let listed = point(json!({"points": [{"radii": [0.5, 1], "shares": [50, 50], "phi": 0.3}]}));
    assert_eq!(listed, point(json!({"lambda": 2, "phi": 0.3})));
}

#[test]
fn the_key_follows_what_decides_the_samples_and_nothing_else() {
    let key = |name: &str, value: Value| {
        point(json!({"lambda": 2, "phi": 0.3, name: value}))
            .recipe
            .key()
    };
    let plain = key("name", json!("a"));
    for (name, value) in [
        ("configurations", 9),
        ("density_ratio", 3),
        ("priority", 5),
        ("seed", 1),
    ] {
        assert_eq!(key(name, json!(value)), plain, "{name}");
    }
    for (name, value) in [
        ("seed", 2),
        ("particles", 700),
        ("order", 2),
        ("relaxation", 5),
    ] {
        assert_ne!(key(name, json!(value)), plain, "{name}");
    }
}

/// Stored samples are found by the hash of this text.
#[test]
fn the_stored_form_of_a_recipe_is_stable() {
    let stored = concat!(
        r#"{"mixture":{"radii":[1.0,2.0],"counts":[711,89],"phi":0.3},"model":{"far_field":"#,
        r#"{"quadrupole":"mean-field"},"lubrication":true,"precision":"mixed"},"packings":"#,
        r#"{"source":"generated","protocol":{"compression_rate":0.02,"relaxation":100.0},"#,
        r#""seed":1,"packer_version":1},"physics_version":1}"#
    );
    let recipe: Recipe = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_string(&recipe).unwrap(), stored);
}

#[test]
fn the_default_n_rises_just_until_each_species_has_ten() {
    let mixture = point(json!({"lambda": 6, "phi": 0.3})).recipe.mixture;
    assert_eq!(mixture.counts()[1], 10);
    let fewer = point(json!({"lambda": 6, "phi": 0.3, "particles": mixture.particles() - 1}));
    assert_eq!(fewer.mixture().counts()[1], 9);
}

#[test]
fn auto_keeps_stokesian_dynamics_dense_and_otherwise_takes_the_cheaper_solver() {
    let is_dense = |mut request: Value| {
        request["phi"] = json!(0.45);
        point(request).recipe.model.solver.is_dense()
    };
    assert!(is_dense(json!({"particles": 4000, "properties": "drag"})));
    assert!(!is_dense(json!({"particles": 5000})));
    assert!(is_dense(json!({"particles": 12, "accuracy": "converged"})));
    assert!(!is_dense(
        json!({"particles": 200, "accuracy": "converged"})
    ));
    assert!(is_dense(
        json!({"particles": 200, "accuracy": "converged", "precision": "double"})
    ));
    let [all, part] = [
        json!({"phi": 0.3}),
        json!({"phi": 0.3, "properties": ["drag"]}),
    ]
    .map(point);
    assert_eq!(all.recipe.key(), part.recipe.key());

    for (lambda, counts) in [(2, [711, 89]), (6, [2052, 10])] {
        let recipe = point(json!({"lambda": lambda, "phi": 0.45, "accuracy": "converged"})).recipe;
        assert_eq!(recipe.mixture.counts(), counts);
        assert_eq!(
            crate::wire::Feature::required(&recipe),
            ["iterative-solver"]
        );
    }
}

#[test]
fn converged_in_the_dense_solver_takes_the_largest_n_within_four_gigabytes() {
    let request = json!({"lambda": 2, "phi": 0.45, "accuracy": "converged", "solver": "dense"});
    let recipe = point(request.clone()).recipe;
    assert!(recipe.cost(1.0).memory_bytes <= 4_000_000_000);
    let mut larger = request;
    larger["particles"] = json!(recipe.mixture.particles() + 1);
    assert!(point(larger).recipe.cost(1.0).memory_bytes > 4_000_000_000);

    let wide =
        point(json!({"lambda": 4, "phi": 0.45, "accuracy": "converged", "solver": "dense"})).recipe;
    assert!(wide.cost(1.0).memory_bytes <= 4_000_000_000);
    assert!((1..10).contains(&wide.mixture.counts()[1]));
}

#[test]
fn what_a_refusal_says_would_fit_does_fit() {
    let request = json!({"lambda": 8, "phi": 0.3, "solver": "dense"});
    let message = refusal(request.clone()).message;
    for key in ["particles", "y1"] {
        let (_, rest) = message.split_once(&format!("{key} = ")).expect(&message);
        let mut mended = request.clone();
        mended[key] = serde_json::from_str(rest.split(' ').next().unwrap()).unwrap();
        assert_eq!(point(mended).mixture().species(), 2);
    }
}

#[test]
fn lists_by_species_follow_the_species_that_a_point_keeps() {
    let all = points(json!({
        "lambda": [1, 2], "y1": [0, 0.5], "phi": 0.2, "particles": 50,
        "order": [3, 5], "density_ratio": -2, "contrasts": [0, 1],
    }));
    let orders = [vec![5], vec![3], vec![5], vec![3, 5]];
    for (point, orders) in all.iter().zip(orders) {
        assert_eq!(point.recipe.model.far_field, FarField::Order(orders));
    }
    assert_eq!(
        (&all[2].densities, &all[3].densities),
        (&vec![1.0], &vec![1.0, -2.0])
    );
    assert_eq!(
        (&all[1].contrasts, &all[3].contrasts),
        (&vec![1.0], &vec![0.0, 1.0])
    );
    assert!(all[1].notes[0].contains("density_ratio") && all[3].notes.is_empty());
}

#[test]
fn equal_spheres_stand_beside_mixtures_of_any_number_of_species() {
    let all = points(json!({
        "particles": 40, "density_ratio": [1.5, 2], "order": [2, 3, 4], "contrasts": [0, 1, 2],
        "points": [
            {"radii": [1, 1.5, 2], "shares": [1, 1, 1], "phi": 0.2},
            {"phi": 0.2},
            {"radii": [1, 2, 3, 4], "shares": [0, 0, 0, 1], "phi": 0.2},
        ],
    }));
    assert_eq!(all[0].densities, [1.0, 1.5, 2.0]);
    assert_eq!(all[1].recipe.model.far_field, FarField::Order(vec![2]));
    assert_eq!(all[2].recipe.model.far_field, FarField::Order(vec![4]));
}

#[test]
fn a_bad_request_names_its_field_and_the_remedy() {
    let many: Vec<f64> = (1..=101).map(|step| f64::from(step) / 200.0).collect();
    let nine = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    let cases = [
        (json!({"phi": 1.2}), "phi", "at most 0.74"),
        (json!({"phi": 30}), "phi", "0.30"),
        (json!({"phi": 0}), "phi", "above 0"),
        (json!({"phi": null}), "phi", "NaN"),
        (json!({"phi": []}), "phi", "empty list"),
        (json!({"φ": 0.2}), "phi", "twice"),
        (json!({"y1": -1}), "y1", "0 to 1"),
        (json!({"lambda": 17}), "lambda", "16"),
        (
            json!({"lambda": 0.5, "y1": 0.7}),
            "lambda",
            "lambda = 2, y1 = 0.3",
        ),
        (json!({"lamda": 2}), "lamda", "`lambda`"),
        (json!({"N": 100}), "N", "`particles`"),
        (
            json!({"particles": 5000, "solver": "dense"}),
            "particles",
            "particles = 4181",
        ),
        (json!({"particles": 5_000_000}), "particles", " GB"),
        (
            json!({"solver": "iterative", "quadrupole": "mean-field"}),
            "solver",
            "explicit",
        ),
        (
            json!({"properties": ["drag", "colour"]}),
            "properties",
            "\"curves\"",
        ),
        (json!({"roughness": 0.5}), "roughness", "0.001"),
        (json!({"particles": 2.5}), "particles", "whole number"),
        (
            json!({"particles": 20, "lambda": 4}),
            "particles",
            "species 2 gets none",
        ),
        (
            json!({"order": 5, "solver": "dense"}),
            "particles",
            "particles = 438",
        ),
        (json!({"order": 1}), "order", "2 to"),
        (
            json!({"order": [3, 4, 5], "lambda": 2}),
            "order",
            "one per species",
        ),
        (
            json!({"order": 3, "accuracy": "converged"}),
            "accuracy",
            "only one",
        ),
        (json!({"quadrupole": "full"}), "quadrupole", "\"explicit\""),
        (
            json!({"configurations": 1_000_001}),
            "configurations",
            "1000000",
        ),
        (json!({"configurations": 0}), "configurations", "from 1"),
        (json!({"phi": many, "y1": many}), "phi", "10000"),
        (json!({"target_error": 5}), "target_error", "0.01"),
        (json!({"density_ratio": 0}), "density_ratio", "zero"),
        (
            json!({"density_ratio": [2, 3]}),
            "density_ratio",
            "after the smallest",
        ),
        (
            json!({"compression_rate": -1}),
            "compression_rate",
            "between",
        ),
        (json!({"name": "a\0b"}), "name", "one line"),
        (
            json!({"radii": [2, 1], "shares": [0.7, 0.3]}),
            "radii",
            "[0.3, 0.7]",
        ),
        (
            json!({"radii": nine, "shares": nine}),
            "radii",
            "limit of 8",
        ),
        (json!({"points": [{"phi": 0.2}]}), "phi", "`points`"),
    ];
    for (keys, field, remedy) in cases {
        let mut request = json!({"phi": 0.3});
        request
            .as_object_mut()
            .unwrap()
            .extend(keys.as_object().unwrap().clone());
        let error = refusal(request);
        assert!(
            error.field == field && error.message.contains(remedy),
            "{keys}: {error}"
        );
    }
    assert_eq!(
        refusal(json!({"points": [{"phi": 0.1}, {"phi": 2}]})).field,
        "points[1].phi"
    );
    assert_eq!(refusal(json!({})).field, "phi");
    assert_eq!(refusal(json!([])).field, "request");
}

#[test]
fn a_key_is_suggested_only_if_it_is_close() {
    let suggestion = |key: &str| {
        let message = refusal(json!({"phi": 0.3, key: 1})).message;
        let (_, meant) = message.split_once("did you mean `")?;
        Some(meant.trim_end_matches("`?").to_owned())
    };
    for (key, meant) in [
        ("pih", "phi"),
        ("configuration", "configurations"),
        ("polydisperisty", "polydispersity"),
        ("temp", "temperature"),
        ("permittivity", "relative_permittivity"),
        ("viscosity", "solvent_viscosity"),
    ] {
        assert_eq!(suggestion(key).as_deref(), Some(meant));
    }
    for key in [
        "velocity",
        "pressure",
        "shear",
        "x",
        "colour",
        "solvent_ph",
        "",
    ] {
        assert_eq!(suggestion(key), None, "{key}");
    }
    let misplaced = refusal(json!({"points": [{"phi": 0.3, "particles": 50}]}));
    assert!(
        misplaced.message.contains("outside `points`"),
        "{misplaced}"
    );
}

#[test]
fn bad_json_text_names_the_key_at_fault() {
    let field = |text: &str| CampaignSpec::from_slice(text.as_bytes()).unwrap_err().field;
    assert_eq!(field(r#"{"phi": 0.3, "y1": NaN}"#), "y1");
    assert_eq!(field(r#"{"phi": [0.1, 1e999]}"#), "phi");
    assert_eq!(field(r#"{"phi": 0.3, "phi": 0.4}"#), "phi");
    assert_eq!(field(r#"{"phi": 0.3} x"#), "request");
    assert_eq!(
        field(&format!(
            r#"{{"phi": 0.3}}{}"#,
            " ".repeat(MAX_REQUEST_BYTES)
        )),
        "request"
    );
}

#[test]
fn ten_thousand_points_are_accepted() {
    let steps = |first: f64, step: f64| {
        (0..100)
            .map(|k| first + step * f64::from(k))
            .collect::<Vec<_>>()
    };
    let request = json!({"lambda": steps(1.0, 0.05), "phi": steps(0.01, 0.005)});
    assert_eq!(points(request).len(), MAX_POINTS);
}

#[test]
fn packings_of_one_mixture_form_a_point_whose_key_follows_their_positions() {
    let packing =
        |edge, x| Packing::new(edge, vec![[0.0; 3], [x, 0.0, 0.0]], vec![1.0; 2]).unwrap();
    let spec = |packings: &[Packing]| CampaignSpec::for_packings(json!({}), packings);
    let [first, second] = [2.5, 2.6].map(|x| spec(&[packing(6.0, 3.0), packing(6.0, x)]).unwrap());
    assert_eq!(first.configurations, 2);
    assert_ne!(first.points[0].recipe.key(), second.points[0].recipe.key());
    let mixed = spec(&[packing(6.0, 3.0), packing(7.0, 3.0)]).unwrap_err();
    assert!(mixed.message.contains("packing 2"), "{mixed}");
    let seeded = CampaignSpec::for_packings(json!({"seed": 2}), &[packing(6.0, 3.0)]);
    assert_eq!(seeded.unwrap_err().field, "seed");
}

#[test]
fn the_openapi_schema_lists_exactly_the_known_keys() {
    let schema = serde_json::to_value(CampaignRequest::schema()).unwrap();
    let mut listed: Vec<&String> = schema["properties"].as_object().unwrap().keys().collect();
    let mut known = known_keys();
    listed.sort();
    known.sort();
    assert_eq!(listed, known);
}

fn any_request() -> impl Strategy<Value = Value> {
    let edges = vec![
        0.0, -1.0, 1e-320, 1e-9, 0.5, 1.0, 1.000_001, 2.0, 3.0, 16.0, 4e9, 1e308,
    ];
    let number = prop_oneof![prop::sample::select(edges), 0.0..1.0, 1.0..17.0];
    let list = prop::collection::vec(number.clone(), 0..4).prop_map(|list| json!(list));
    let value = prop_oneof![
        number.prop_map(|x| json!(x)),
        list,
        Just(json!("converged"))
    ];
    let entries = prop::collection::vec((prop::sample::select(known_keys()), value), 0..4);
    entries.prop_map(|entries| {
        let keys = [("phi", json!(0.3))].into_iter().chain(entries);
        Value::Object(keys.map(|(key, value)| (key.to_owned(), value)).collect())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_request_is_refused_or_gives_points_within_the_limits(request in any_request()) {
        for point in CampaignSpec::from_json(request).map_or(Vec::new(), |spec| spec.points) {
            prop_assert!(point.recipe.model.check(point.mixture()).is_ok());
            let model = &point.recipe.model;
prop_assert!(!model.solver.is_dense() || model.unknowns(point.mixture()) <= MAX_UNKNOWNS);
            prop_assert_eq!(point.densities.len(), point.mixture().species());
            prop_assert!(point.contrasts.iter().any(|&contrast| contrast != 0.0));
            let stored = serde_json::to_string(&point).unwrap();
            prop_assert_eq!(serde_json::from_str::<StatePoint>(&stored).unwrap(), point);
        }
    }
}
