use serde_json::json;
use stokesd_analysis::{Accumulator, Property, point_result, point_table, reached_target};
use stokesd_physics::Sample;
use stokesd_physics::theory::PercusYevick;

use crate::{Ensemble, assert_close, campaign};

fn mixture() -> Ensemble {
    Ensemble::new(json!({
        "lambda": 2, "phi": 0.2, "particles": 18, "configurations": 5,
        "density_ratio": 1.5, "contrasts": [0, 1],
    }))
}

#[test]
fn raw_values_are_plain_means_and_permeability_follows_from_the_mean_drag() {
    let ensemble = mixture();
    let raw = ensemble.result().raw.unwrap();
    let of_sample = |sample: &Sample, property| {
        let properties = &sample.properties;
        match property {
            Property::Sedimentation => {
                properties.sedimentation_velocity(ensemble.point.mixture(), &[1.0, 1.5])
            }
            _ => match &serde_json::to_value(properties).unwrap()[property.key()] {
                serde_json::Value::Number(number) => vec![number.as_f64().unwrap()],
                list => serde_json::from_value(list.clone()).unwrap(),
            },
        }
    };
    for property in Property::all() {
        for (species, value) in raw.get(property).iter().enumerate() {
            let of = |sample: &Sample| of_sample(sample, property)[species];
            let expected = match property {
                Property::Permeability => 1.0 / ensemble.mean(|sample| 1.0 / of(sample)),
                _ => ensemble.mean(of),
            };
            assert_close(value.mean, expected, 1e-12);
        }
    }
}

#[test]
fn the_correction_follows_the_formula_and_touches_nothing_else() {
    let ensemble = mixture();
    let (result, mixture) = (ensemble.result(), ensemble.point.mixture());
    let (raw, corrected) = (result.raw.unwrap(), result.properties.unwrap());
    let strength = 2.837_297 / mixture.box_edge() / raw.shear_viscosity.mean;
    let theory = PercusYevick::new(mixture.radii(), &mixture.volume_fractions());
    let shift = |property, species: usize| {
        corrected.get(property)[species].mean - raw.get(property)[species].mean
    };
    assert_close(
        shift(Property::TranslationalDiffusivity, 0),
        strength,
        1e-12,
    );
    assert_close(
        shift(Property::TranslationalDiffusivity, 1),
        2.0 * strength,
        1e-12,
    );
    // The paper's equations for U₁ and U₂, with λ³γ√(x₂/x₁) for 16 and 2 spheres.
    let (s, load) = (
        theory.structure_factor(0.0),
        8.0 * 1.5 * (2.0_f64 / 16.0).sqrt(),
    );
    assert_close(
        shift(Property::Sedimentation, 0),
        strength * (s[0][0] + load * s[0][1]),
        1e-10,
    );
    assert_close(
        shift(Property::Sedimentation, 1),
        2.0 * strength * (s[1][0] / load + s[1][1]),
        1e-10,
    );
    for property in Property::all().filter(|property| !property.is_corrected()) {
        assert_eq!(corrected.get(property), raw.get(property));
    }
    let curves = result.curves.unwrap();
    for (index, &q) in curves.q.iter().enumerate() {
        let raw = curves.raw_hydrodynamic_function["12"].mean[index];
        assert_close(
            raw,
            ensemble.mean(|sample| sample.hydrodynamic_function[1][index]),
            1e-10,
        );
        let expected = raw + strength * theory.structure_factor(q)[0][1];
        assert_close(
            curves.hydrodynamic_function["12"].mean[index],
            expected,
            1e-10,
        );
    }
}

#[test]
fn sums_over_species_follow_their_definitions() {
    let curves = mixture().result().curves.unwrap();
    let [x1, x2] = [16.0_f64 / 18.0, 2.0 / 18.0];
    for curve in [&curves.hydrodynamic_function, &curves.structure_factor] {
        for index in 0..curves.q.len() {
            let at = |key: &str| curve[key].mean[index];
            let sum = x1 * at("11") + 2.0 * (x1 * x2).sqrt() * at("12") + x2 * at("22");
            assert_close(at("NN"), sum, 1e-10);
            // The small spheres have no contrast, so only the large ones are seen.
            assert_close(at("M"), at("22"), 1e-10);
        }
    }
    for index in 0..curves.r.len() {
        let at = |key: &str| curves.radial_distribution[key].mean[index];
        let sum = x1 * x1 * at("11") + 2.0 * x1 * x2 * at("12") + x2 * x2 * at("22");
        assert_close(at("total"), sum, 1e-10);
    }
}

#[test]
fn equal_contrasts_weight_each_species_by_its_form_factor() {
    let mut ensemble = mixture();
    ensemble.point.contrasts = vec![1.0, 1.0];
    let curves = ensemble.result().curves.unwrap();
    let (q, at) = (curves.q[3], |key: &str| {
        curves.structure_factor[key].mean[3]
    });
    let amplitude = |count: f64, a: f64| count.sqrt() * ((q * a).sin() - q * a * (q * a).cos());
    let (small, large) = (amplitude(16.0, 1.0), amplitude(2.0, 2.0));
    let sum = small * small * at("11") + 2.0 * small * large * at("12") + large * large * at("22");
    assert_close(at("M"), sum / (small * small + large * large), 1e-10);
}

#[test]
fn storing_the_accumulator_between_samples_changes_no_bit_and_it_does_not_grow() {
    let ensemble = mixture();
    let mut stored = serde_json::to_string(&Accumulator::new(ensemble.point.mixture())).unwrap();
    let mut sizes = Vec::new();
    for sample in &ensemble.samples {
        let mut accumulator: Accumulator = serde_json::from_str(&stored).unwrap();
        accumulator.push(sample);
        stored = serde_json::to_string(&accumulator).unwrap();
        sizes.push(stored.len());
    }
    assert_eq!(
        serde_json::from_str::<Accumulator>(&stored).unwrap(),
        ensemble.accumulator()
    );
    // The first sample brings the optional fields.
    assert!(sizes.len() > 2 && stored.len() < sizes[0] + 30, "{sizes:?}");
    let later = stored.replace(r#""layout":"1""#, r#""layout":"2""#);
    assert!(serde_json::from_str::<Accumulator>(&later).is_err());
}

#[test]
fn no_sample_gives_no_values_and_one_gives_no_errors() {
    let mut ensemble = mixture();
    let empty = point_result(&ensemble.point, &Accumulator::new(ensemble.point.mixture()));
    assert!(empty.properties.is_none() && empty.curves.is_none());
    assert!(point_table(&empty).contains("0 configurations"));
    ensemble.samples.truncate(1);
    let single = serde_json::to_value(ensemble.result()).unwrap();
    let drag = &ensemble.samples[0].properties.drag_coefficient;
    assert_eq!(
        single["raw"]["drag_coefficient"],
        json!({"mean": drag, "stderr": null})
    );
}

#[test]
fn mixtures_are_compared_with_equal_spheres_at_the_same_volume_fraction() {
    let results = campaign(json!({
        "points": [{"phi": 0.2}, {"lambda": 2, "phi": [0.2, 0.1]}], "particles": 18, "configurations": 3,
    }));
    let viscosity = |index: usize| {
        results.points[index]
            .properties
            .as_ref()
            .unwrap()
            .shear_viscosity
    };
    let ratio = results.points[1]
        .monodisperse_ratios
        .as_ref()
        .unwrap()
        .shear_viscosity;
    assert_close(ratio.mean, viscosity(1).mean / viscosity(0).mean, 1e-14);
    assert!(results.points[0].monodisperse_ratios.is_none());
    assert!(results.points[2].monodisperse_ratios.is_none());
}

#[test]
fn a_target_needs_twenty_configurations_and_a_velocity_of_zero_does_not_hold_it_up() {
    let mut ensemble =
        Ensemble::new(json!({"lambda": 2, "phi": 0.2, "particles": 18, "configurations": 20}));
    // The density at which the large spheres' backflow just stops the small ones.
    let velocity = |ensemble: &mut Ensemble, density| {
        ensemble.point.densities[1] = density;
        ensemble.result().raw.unwrap().sedimentation_velocity.mean[0]
    };
    let (first, second) = (velocity(&mut ensemble, 1.0), velocity(&mut ensemble, 2.0));
    assert!(velocity(&mut ensemble, 1.0 + first / (first - second)).abs() < 1e-12);

    let error = ensemble.result().relative_error.unwrap();
    assert!(error < 0.2, "{error}");
    assert!(reached_target(
        &ensemble.accumulator(),
        &ensemble.point,
        error
    ));
    assert!(!reached_target(
        &ensemble.accumulator(),
        &ensemble.point,
        0.99 * error
    ));
    ensemble.samples.pop();
    assert!(!reached_target(
        &ensemble.accumulator(),
        &ensemble.point,
        0.9
    ));
}
