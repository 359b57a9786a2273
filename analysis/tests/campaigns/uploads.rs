//! A user's packings with a spread of radii, beside the campaign that made them.

use serde_json::{Value, json};
use stokesd_analysis::{PointResult, Property};
use stokesd_common::CampaignSpec;
use stokesd_physics::{Packing, Solver};

use crate::{Ensemble, assert_close};

/// A campaign, and its packings as an upload with their radii times `scale`.
fn generated_and_uploaded(model: Value, scale: f64) -> [Ensemble; 2] {
    let mut request = model.clone();
    let packings =
        json!({"phi": 0.35, "polydispersity": 0.35, "particles": 50, "configurations": 6});
    request
        .as_object_mut()
        .unwrap()
        .extend(packings.as_object().unwrap().clone());
    let generated = Ensemble::new(request);
    let packings = Vec::from_iter((0..6).map(|index| {
        let own = generated.point.recipe.pack(index).unwrap().packing;
        let radii = own.radii().iter().map(|a| a * scale).collect();
        Packing::new(own.edge(), own.positions().to_vec(), radii).unwrap()
    }));
    let point = CampaignSpec::for_packings(model, &packings)
        .unwrap()
        .points()[0]
        .clone();
    let sample = |packing| {
        let sample = Solver::new(1)
            .sample_in(point.mixture(), packing, &point.recipe.model)
            .unwrap();
        sample.check(point.mixture(), &point.recipe.model).unwrap();
        sample
    };
    let samples = packings.iter().map(sample).collect();
    [generated, Ensemble { point, samples }]
}

/// As a worker of 0.2.0 sends it.
fn strip(sample: &mut stokesd_physics::Sample) {
    sample.slice_radii.clear();
    sample.long_wave_structure_factor.clear();
}

fn in_si(result: &PointResult, property: Property) -> Vec<f64> {
    let values = result.physical.as_ref().unwrap().get(property);
    values.iter().map(|value| value.mean).collect()
}

#[test]
fn an_upload_gives_every_value_of_the_campaign_that_made_its_packings() {
    let model =
        json!({"mean_radius": "1 mm", "particle_density": "2 g/cm3", "precision": "double"});
    let [generated, uploaded] = generated_and_uploaded(model, 1.0).map(|own| own.result());
    let mut pairs = Vec::from_iter(
        Property::all()
            .map(|property| [&generated, &uploaded].map(|result| in_si(result, property))),
    );
    pairs.push([&generated, &uploaded].map(|result| {
        let drag = result.drag_without_gradient.as_ref().unwrap();
        let law = result
            .theory
            .iter()
            .find(|law| law.property == "permeability");
        let area = result.physical.as_ref().unwrap().length_unit.powi(2);
        [
            &drag.coefficient.mean[..],
            &drag.theory[0].values,
            &[law.unwrap().values[0] * area],
        ]
        .concat()
    }));
    for [expected, found] in pairs {
        assert!(!expected.is_empty() && found.len() == expected.len());
        (found.iter().zip(expected))
            .for_each(|(&found, expected)| assert_close(found, expected, 1e-5));
    }
    assert!(uploaded.warnings.concat().contains("one form factor"));
}

#[test]
fn older_samples_give_the_right_permeability_and_say_what_they_lack() {
    let model = json!({"order": 2, "solver": "iterative", "properties": ["drag", "sedimentation"]});
    let [_, mut uploaded] = generated_and_uploaded(model, 1.0);
    let new = uploaded.result();
    let expected = 1.0 / uploaded.mean(|sample| 1.0 / sample.properties.permeability);

    uploaded.samples[..5].iter_mut().for_each(strip);
    let mixed = uploaded.result();
    assert_eq!(json!(mixed), json!(new));

    strip(&mut uploaded.samples[5]);
    let old = uploaded.result();
    assert!(old.warnings.concat().contains("An older version"));
    for result in [new, old] {
        assert_close(result.properties.unwrap().permeability.mean, expected, 1e-9);
    }
}

#[test]
fn shrunk_spheres_of_many_sizes_are_told_from_a_fluid() {
    let [_, uploaded] = generated_and_uploaded(json!({}), 0.75);
    let result = uploaded.result();
    assert!(result.theory.is_empty() && result.warnings.concat().contains("measured S(q)"));
}
