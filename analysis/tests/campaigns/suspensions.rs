//! Size distributions, charged spheres and units.

use serde_json::json;
use stokesd_analysis::{Measured, PointResult, Property, point_table};
use stokesd_physics::Sample;

use crate::{Ensemble, assert_close, campaign};

#[test]
fn si_values_are_the_reduced_ones_times_stokes_and_einsteins() {
    let request = json!({
        "phi": 0.2, "lambda": 2, "y1": 0.2, "particles": 18, "configurations": 3, "density_ratio": 3,
        "mean_radius": "400 nm", "temperature": "300 K", "solvent_viscosity": "2 cP",
        "particle_density": "1.5 g/cm3", "solvent_density": "1 g/cm3",
    });
    let result = Ensemble::new(request).result();
    let (reduced, si) = (result.properties.unwrap(), result.physical.unwrap());
    assert_eq!((result.counts, si.assumptions.len()), (vec![12, 6], 0));
    // The radii are then 300 and 600 nm.
    assert_close(si.stokes_einstein_diffusivity * 1e13, 2.746_72, 1e-5);
    for (property, unit) in [
        (Property::TranslationalDiffusivity, 1.831_14e-13),
        (Property::RotationalDiffusivity, 0.381_488),
        (Property::Sedimentation, 5.883_99e-7),
        (Property::ShearViscosity, 2e-3),
        (Property::Permeability, 9e-14),
    ] {
        let [found, scaled] =
            [si.get(property), reduced.get(property)].map(|mut all| all.pop().unwrap());
        assert_close(found.mean / unit, scaled.mean, 1e-5);
        assert_close(found.stderr.unwrap() / unit, scaled.stderr.unwrap(), 1e-5);
    }
    let curves = result.curves.unwrap();
    let ratio = curves.hydrodynamic_function["M"].mean[5] / curves.structure_factor["M"].mean[5];
    assert_close(si.q.unwrap()[5] * 3e-7, curves.q[5], 1e-12);
    assert_close(
        si.diffusion_function.unwrap().mean[5] / 3.662_29e-13,
        ratio,
        1e-5,
    );
}

#[test]
fn a_dilute_distribution_diffuses_as_its_intensity_weighted_radius() {
    let request = json!({
        "phi": 1e-6, "polydispersity": 0.2, "distribution": "schulz", "particles": 60,
        "configurations": 4, "mean_radius": "100 nm",
    });
    let ensemble = Ensemble::new(request);
    let result = ensemble.result();
    let radii = ensemble
        .point
        .recipe
        .pack(0)
        .unwrap()
        .packing
        .radii()
        .to_vec();
    let moment = |power: i32| radii.iter().map(|a| a.powi(power)).sum::<f64>() / 60.0;
    let means = result.averages.unwrap();
    for (found, expected) in [
        (means.by_number.self_diffusivity_translational, moment(-1)),
        (
            means.by_intensity.self_diffusivity_translational,
            moment(5) / moment(6),
        ),
        (
            means.by_intensity.self_diffusivity_rotational,
            moment(3) / moment(6),
        ),
    ] {
        assert_close(found.unwrap().mean, expected, 1e-4);
    }
    assert_close(
        means.by_intensity.sedimentation_velocity.unwrap().mean,
        moment(8) / moment(6),
        5e-3,
    );
    // Each sphere's own form factor weighs its mobility, through the minima too.
    let curves = result.curves.as_ref().unwrap();
    let theory = &curves.theory.as_ref().unwrap().hydrodynamic_function["M"];
    for ((q, found), theory) in curves
        .q
        .iter()
        .zip(&curves.hydrodynamic_function["M"].mean)
        .zip(theory)
    {
        let intensity = |a: &f64| ((q * a).sin() - q * a * (q * a).cos()).powi(2);
        let sum = |power: i32| {
            radii
                .iter()
                .map(|a| intensity(a) * a.powi(power))
                .sum::<f64>()
        };
        assert_close(*found, sum(-1) / sum(0), 0.01);
        assert_close(*theory, sum(-1) / sum(0), 1e-3);
    }
    assert_eq!(result.length_scale, "mean radius");
    assert!(!point_table(&result).contains("a₁"));
}

#[test]
fn a_polydispersity_near_zero_gives_the_values_of_equal_spheres() {
    let request =
        json!({"phi": 0.25, "polydispersity": [0, 0.001], "particles": 50, "configurations": 40});
    let results = campaign(request);
    let [equal, spread] = &results.points[..] else {
        panic!("two points");
    };
    let (means, ratios) = (
        spread.averages.unwrap().by_number,
        spread.monodisperse_ratios.as_ref().unwrap(),
    );
    let own = |property| spread.properties.as_ref().unwrap().get(property)[0];
    for (property, found) in [
        (
            Property::TranslationalDiffusivity,
            means.self_diffusivity_translational.unwrap(),
        ),
        (
            Property::Sedimentation,
            means.sedimentation_velocity.unwrap(),
        ),
        (Property::ShearViscosity, own(Property::ShearViscosity)),
        (Property::Permeability, own(Property::Permeability)),
    ] {
        let expected = equal.properties.as_ref().unwrap().get(property)[0];
        let error = found.stderr.unwrap().hypot(expected.stderr.unwrap());
        assert!(
            (found.mean - expected.mean).abs() < 4.0 * error,
            "{property:?}: {found:?} {expected:?}"
        );
    }
    assert_close(ratios.shear_viscosity.mean, 1.0, 0.02);
}

#[test]
fn charged_spheres_are_corrected_with_their_own_structure_and_get_no_hard_sphere_theory() {
    let request = json!({"phi": 0.01, "contact_energy": 150, "screening": 0.3, "particles": 40, "configurations": 5});
    let ensemble = Ensemble::new(request);
    let result = ensemble.result();
    let strength = 2.837_297
        / result.provenance.box_edge
        / ensemble.mean(|sample| sample.properties.shear_viscosity);
    let curves = result.curves.as_ref().unwrap();
    let [corrected, raw, structure] = [
        &curves.hydrodynamic_function,
        &curves.raw_hydrodynamic_function,
        &curves.structure_factor,
    ]
    .map(|all| &all["11"].mean);
    for ((corrected, raw), structure) in corrected.iter().zip(raw).zip(structure) {
        assert_close(corrected - raw, strength * structure, 1e-9);
    }
    let settling = [&result.properties, &result.raw]
        .map(|set| set.as_ref().unwrap().sedimentation_velocity.mean[0]);
    let uniform = ensemble.mean(|sample: &Sample| sample.uniform_structure_factor[0]);
    assert!(
        uniform.abs() < 0.1,
        "hard spheres have 0.92, and these {uniform}"
    );
    assert_close(settling[0] - settling[1], strength * uniform, 1e-9);
    // The spacing is 7.5 radii.
    assert_close(result.peak.unwrap().q.mean, 0.92, 0.1);
    assert!(curves.r[curves.r.len() - 1] > 12.0);
    assert!(result.theory.is_empty() && curves.theory.is_none());
    let table = point_table(&result);
    assert!(
        table.contains("their own friction") && !table.contains("over a fluid's"),
        "{table}"
    );
    assert!(
        !table.contains("crystal") && !table.contains("not in equilibrium"),
        "{table}"
    );
}

#[test]
fn a_dilute_crystal_is_warned_of() {
    let request = json!({"phi": 0.001, "contact_energy": 1e4, "screening": 0.1, "particles": 16, "configurations": 4});
    let warnings = Ensemble::new(request).result().warnings.concat();
    for part in ["crystallise at this repulsion", "moved only"] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
fn points_that_differ_in_charge_are_not_merged() {
    let request = json!({
        "phi": [0.05, 0.1], "lambda": [1, 2], "charge": [100, 200], "salt": "0.1 mM", "mean_radius": "50 nm",
        "particles": 30, "configurations": 1, "relaxation": 5,
    });
    let results = campaign(request);
    let viscosity = |point: &PointResult| point.properties.as_ref().unwrap().shear_viscosity.mean;
    for [equal, mixed] in [[1, 3], [5, 7]].map(|pair| pair.map(|index| &results.points[index])) {
        let ratio = mixed
            .monodisperse_ratios
            .as_ref()
            .unwrap()
            .shear_viscosity
            .mean;
        assert_close(ratio, viscosity(mixed) / viscosity(equal), 1e-12);
    }
}

#[test]
fn a_measurement_is_compared_at_its_own_wavenumbers() {
    let mut request = json!({"phi": 0.2, "polydispersity": 0.1, "particles": 30, "configurations": 3, "mean_radius": "1 um"});
    let own = Ensemble::new(request.clone()).result().physical.unwrap();
    let (q, d) = (
        own.q.unwrap(),
        Vec::from_iter(own.diffusion_function.unwrap().iter()),
    );
    request["measured"] = json!({"q (1/m)": [q[0] / 2.0, q[3], q[9]], "D (m2/s)": [1e-13, 1.1 * d[3].mean, 0.8 * d[9].mean]});
    request["q"] = json!([(q[20] + q[21]) / 2.0, format!("{} /m", q[9])]);
    let result = Ensemble::new(request).result();
    assert!(
        result
            .warnings
            .concat()
            .contains("needs about 243 particles"),
        "{:?}",
        result.warnings
    );
    let physical = result.physical.unwrap();
    let comparison = physical.comparison.unwrap();
    assert_close(comparison.mean_deviation, -0.05, 1e-9);
    assert_close(comparison.rms_deviation, 0.025_f64.sqrt(), 1e-9);
    let found: Vec<Measured> = physical.diffusion_function.unwrap().iter().collect();
    assert_close(found[1].mean / d[9].mean, 1.0, 1e-9);
    assert_close(found[0].mean / (d[20].mean + d[21].mean), 0.5, 0.1);
}
