//! The truncation error against much higher orders.

use serde_json::{Value, json};
use stokesd_analysis::{PointResult, Property, solution_summary};
use stokesd_common::CampaignSpec;
use stokesd_physics::{Cell, Mixture, Packing, Protocol, Solver, pack, separate};

use crate::{Ensemble, assert_close};

/// The stated and the true error of each value, as shares of the value.
fn errors(result: &PointResult, limit: &PointResult) -> Vec<(Property, [f64; 2])> {
    let of_property = |property| {
        let [own, limit] = [result, limit].map(|at| at.raw.as_ref().unwrap().get(property));
        own.into_iter().zip(limit).map(move |(own, limit)| {
            let errors = [own.truncation_error.unwrap(), own.mean - limit.mean];
            (property, errors.map(|error| (error / own.mean).abs()))
        })
    };
    Property::all().flat_map(of_property).collect()
}

fn campaign_at(keys: Value) -> Ensemble {
    let mut request = json!({"phi": 0.4, "particles": 8, "configurations": 3, "solver": "dense"});
    (request.as_object_mut().unwrap()).extend(keys.as_object().unwrap().clone());
    Ensemble::new(request)
}

fn without_new_fields(mut ensemble: Ensemble, samples: usize) -> Ensemble {
    for sample in &mut ensemble.samples[..samples] {
        sample.truncation = None;
        for level in [&mut sample.properties]
            .into_iter()
            .chain(&mut sample.lower_order)
        {
            level.bulk_viscosity_at_fluid_rate = None;
        }
        sample
            .check(ensemble.point.mixture(), &ensemble.point.recipe.model)
            .unwrap();
    }
    ensemble
}

#[test]
fn a_campaign_states_its_distance_to_the_limit_with_new_samples_and_with_old_ones() {
    let limit = campaign_at(json!({"order": 12, "pair_expansion": "fluid"})).result();
    let low = campaign_at(json!({"order": 3}));
    for (ensemble, is_old) in [(low.clone(), false), (without_new_fields(low, 3), true)] {
        let result = ensemble.result();
        for (property, [stated, true_error]) in errors(&result, &limit) {
            assert!(
                stated > 0.7 * true_error && stated < 0.4,
                "{property:?}: {stated} {true_error}"
            );
        }
        let warnings = result.warnings.concat();
        assert!(warnings.contains("not converged") && warnings.contains("drag coefficient"));
        assert_eq!(warnings.contains("before 0.3.0"), is_old);
    }
}

#[test]
fn converged_shows_the_bulk_viscosity_at_the_fluids_rate_if_every_sample_has_it() {
    let new = campaign_at(json!({"accuracy": "converged"}));
    assert_eq!(
        new.point.recipe,
        campaign_at(json!({"order": 6})).point.recipe
    );
    let fast = new.mean(|sample| sample.properties.bulk_viscosity_at_fluid_rate.unwrap());
    let slow = new.mean(|sample| sample.properties.bulk_viscosity);
    for (old_samples, mean, rate) in [(0, fast, "fluid"), (1, slow, "suspension")] {
        let result = without_new_fields(new.clone(), old_samples).result();
        let shown = result.properties.unwrap().bulk_viscosity;
        assert_close(shown.mean, mean, 1e-12);
        assert_eq!(result.provenance.pair_expansion, rate);
        assert_eq!(
            shown.truncation_error.unwrap() > slow - fast,
            old_samples > 0
        );
        assert_eq!(
            result.warnings.concat().contains("converges slowly"),
            old_samples > 0
        );
    }
}

/// `TRUNCATION_SEED` picks other packings.
fn fluid(radii: &[f64], counts: &[usize], phi: f64) -> Packing {
    let mixture = Mixture::new(radii, counts, phi).unwrap();
    let seed = std::env::var("TRUNCATION_SEED").map_or(2027, |seed| seed.parse().unwrap());
    pack(&mixture, &Protocol::default_for(phi), seed, 0)
        .unwrap()
        .packing
}

/// Swollen past jamming, and pushed apart again until the spheres just touch.
fn jammed(radii: &[f64], counts: &[usize]) -> Packing {
    let loose = fluid(radii, counts, 0.5);
    let swollen = Vec::from_iter(loose.radii().iter().map(|a| 1.12 * a));
    let apart = separate(loose.cell(), loose.positions(), &swollen);
    let radii = swollen.iter().map(|a| a * apart.scale).collect();
    Packing::new(loose.edge(), apart.positions, radii).unwrap()
}

/// Nearest neighbours are `spacing` diameters apart.
fn lattice(name: &str, spacing: f64) -> Packing {
    let (root2, root3) = (2f64.sqrt(), 3f64.sqrt());
    let (cell, sites): ([[f64; 3]; 3], &[[f64; 3]]) = match name {
        "sc" => (Cell::cube(1.0).vectors(), &[[0.0; 3]]),
        "bcc" => (
            Cell::cube(2.0 / root3).vectors(),
            &[[0.0; 3], [1.0 / root3; 3]],
        ),
        "fcc" => (
            [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]].map(|edge| edge.map(|x| x / root2)),
            &[[0.0; 3]],
        ),
        _ => (
            [
                [1.0, 0.0, 0.0],
                [0.5, root3 / 2.0, 0.0],
                [0.0, 0.0, 2.0 * root2 / root3],
            ],
            &[[0.0; 3], [0.5, 0.5 / root3, root2 / root3]],
        ),
    };
    let positions = sites.to_vec();
    Packing::in_cell(Cell::new(cell), positions, vec![0.5 / spacing; sites.len()]).unwrap()
}

/// Each packing, the orders to try, and the order that stands for the limit. None of them was
/// among those that the estimate's weights were fitted to.
#[allow(clippy::type_complexity)]
fn cases() -> Vec<(&'static str, Packing, Vec<Value>, Value)> {
    let equal = |name, packing, orders: &[usize], limit: usize| {
        (
            name,
            packing,
            orders.iter().map(|&p| json!(p)).collect(),
            json!(limit),
        )
    };
    let mixed = |name, packing, orders: &[[usize; 2]], limit: [usize; 2]| {
        (
            name,
            packing,
            orders.iter().map(|p| json!(p)).collect(),
            json!(limit),
        )
    };
    vec![
        equal("fluid 0.12", fluid(&[1.0], &[18], 0.12), &[2, 4], 12),
        equal("fluid 0.28", fluid(&[1.0], &[18], 0.28), &[2, 3, 5], 13),
        equal("fluid 0.38", fluid(&[1.0], &[18], 0.38), &[3, 4, 6], 14),
        equal("fluid 0.47", fluid(&[1.0], &[18], 0.47), &[2, 5, 6], 14),
        equal("glass 0.54", fluid(&[1.0], &[18], 0.54), &[3, 7], 14),
        equal("glass 0.59", fluid(&[1.0], &[18], 0.59), &[4, 6, 8], 15),
        equal("touching", jammed(&[1.0], &[17]), &[2, 5, 7, 9], 15),
        equal("sc", lattice("sc", 1.05), &[2, 4, 7], 16),
        equal("bcc", lattice("bcc", 1.2), &[3, 6], 16),
        equal("fcc", lattice("fcc", 1.06), &[4, 5, 8], 16),
        equal("hcp, touching", lattice("hcp", 1.0), &[4, 7], 16),
        mixed(
            "ratio 1.5",
            fluid(&[1.0, 1.5], &[12, 4], 0.42),
            &[[3, 3], [6, 8]],
            [12, 15],
        ),
        mixed(
            "ratio 2",
            fluid(&[1.0, 2.0], &[18, 2], 0.3),
            &[[2, 3], [4, 6]],
            [10, 15],
        ),
        mixed(
            "ratio 2, glass",
            fluid(&[1.0, 2.0], &[18, 2], 0.57),
            &[[3, 4], [6, 9]],
            [12, 16],
        ),
        mixed(
            "ratio 2, touching",
            jammed(&[1.0, 2.0], &[16, 3]),
            &[[2, 6], [5, 8]],
            [12, 16],
        ),
        mixed(
            "ratio 4",
            fluid(&[1.0, 4.0], &[40, 1], 0.42),
            &[[2, 8], [3, 3], [4, 9]],
            [9, 16],
        ),
        mixed(
            "ratio 8",
            fluid(&[1.0, 8.0], &[70, 1], 0.35),
            &[[2, 4], [3, 7]],
            [6, 16],
        ),
        mixed(
            "ratio 16",
            fluid(&[1.0, 16.0], &[100, 1], 0.25),
            &[[2, 2], [3, 6]],
            [5, 16],
        ),
    ]
}

fn solved(packing: &Packing, order: &Value, rate: &str) -> PointResult {
    let keys =
        json!({"order": order, "solver": "dense", "roughness": 0.001, "pair_expansion": rate});
    let spec = CampaignSpec::for_packings(keys, std::slice::from_ref(packing)).unwrap();
    let point = &spec.points()[0];
    solution_summary(
        point,
        &Solver::new(1)
            .solve(packing, &point.recipe.model, &[])
            .unwrap(),
    )
}

/// Every value of every case counts, with both bulk viscosities. Single precision leaves 1e-5 in
/// a value, and a true error below 1e-4 says nothing about how useful the estimate is.
#[test]
#[ignore = "takes 4 core-minutes"]
fn over_many_cases_the_truncation_error_covers_the_true_one() {
    let (mut all, mut count) = (Vec::new(), 0);
    for (name, packing, orders, limit) in cases() {
        let limit = solved(&packing, &limit, "fluid");
        for order in orders {
            let mut values = errors(&solved(&packing, &order, "fluid"), &limit);
            let slow = errors(&solved(&packing, &order, "suspension"), &limit);
            values.extend(
                slow.into_iter()
                    .filter(|(own, _)| *own == Property::BulkViscosity),
            );
            for (property, [stated, true_error]) in values {
                if stated + 1e-5 < true_error {
                    println!(
                        "{name}, order {order}, {}: {stated:.5} for {true_error:.5}",
                        property.title()
                    );
                }
                all.push([stated, true_error]);
            }
            count += 1;
        }
    }
    let ratios_above = |least: f64| {
        let counted = all.iter().filter(|[_, true_error]| *true_error > least);
        let mut ratios = Vec::from_iter(counted.map(|[stated, true_error]| stated / true_error));
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    let covered = all
        .iter()
        .filter(|[stated, true_error]| stated + 1e-5 >= *true_error);
    let covered = covered.count() as f64 / all.len() as f64;
    let (least, ratios) = (ratios_above(0.005)[0], ratios_above(1e-4));
    let median = ratios[ratios.len() / 2];
    println!(
        "{count} cases, {} values: covered {covered:.3}, least ratio {least:.2}, median {median:.2}",
        all.len()
    );
    assert!(count >= 40 && covered >= 0.9 && least >= 0.5 && median <= 3.0);
}
