use std::f64::consts::PI;

use proptest::prelude::*;

use crate::geometry::vector::{cube, dot};
use crate::structure::pair_distribution::{self, Structure};
use crate::*;

fn packed(radii: &[f64], counts: &[usize], phi: f64, index: u64) -> Packing {
    let mixture = Mixture::new(radii, counts, phi).unwrap();
    let packed = pack(&mixture, &Protocol::default_for(phi), 1, index);
    packed.unwrap().packing
}

fn structure(packing: &Packing) -> Structure {
    pair_distribution::structure(packing, Some(RadialGrid::new(packing.mixture())))
}

/// Every pair in every image within `range` boxes, as (i, j, distance).
fn brute_force_pairs(packing: &Packing, range: i32) -> Vec<(usize, usize, f64)> {
    let x = packing.positions();
    let mut pairs = Vec::new();
    for j in 0..x.len() {
        for i in 0..=j {
            for image in cube(-range, range).filter(|&image| i < j || image > [0; 3]) {
                let shift = image.map(|n| f64::from(n) * packing.edge());
                let r = std::array::from_fn(|k| x[j][k] - x[i][k] + shift[k]);
                pairs.push((i, j, dot(r, r).sqrt()));
            }
        }
    }
    pairs
}

fn assert_no_contact(packing: &Packing) {
    let radii = packing.radii();
    let gaps = brute_force_pairs(packing, 1).into_iter();
    let gaps = gaps.map(|(i, j, distance)| distance / (radii[i] + radii[j]) - 1.0);
    let smallest = gaps.fold(f64::INFINITY, f64::min);
    assert!(smallest > 1e-12, "{smallest} in {:?}", packing.mixture());
    assert!((packing.smallest_gap().width - smallest).abs() < 1e-12);
}

fn lattice(basis: &[[f64; 3]], cells: i32, radius: f64) -> Packing {
    let sites = cube(0, cells - 1).flat_map(|cell| {
        let site = move |offset: &[f64; 3]| std::array::from_fn(|k| f64::from(cell[k]) + offset[k]);
        basis.iter().map(site)
    });
    let positions: Vec<[f64; 3]> = sites.collect();
    let radii = vec![radius; positions.len()];
    Packing::new(cells.into(), positions, radii).unwrap()
}

#[test]
fn a_packing_is_rescaled_and_wrapped_and_keeps_its_order() {
    let positions = vec![[-1e-6, 0.0, 21e-6], [4e-6, 5e-6, -1e-30]];
    let packing = Packing::new(10e-6, positions, vec![2e-6, 0.5e-6]).unwrap();
    assert_eq!(packing.radii(), [4.0, 1.0]);
    assert_eq!(packing.species(), [1, 0]);
    assert!((packing.mixture().box_edge() - 20.0).abs() < 1e-12);
    let expected = [18.0, 0.0, 2.0, 8.0, 10.0, 0.0];
    for (x, expected) in packing.positions().as_flattened().iter().zip(expected) {
        assert!((x - expected).abs() < 1e-12, "{x} is not {expected}");
    }
}

#[test]
fn a_shallow_overlap_is_contact_and_a_deep_one_names_its_pair() {
    let across_the_wall = |overlap: f64| {
        let positions = vec![[5.0; 3], [0.5, 0.0, 0.0], [8.5 + 2.0 * overlap, 0.0, 0.0]];
        Packing::new(10.0, positions, vec![1.0; 3])
    };
    assert!((across_the_wall(1e-4).unwrap().smallest_gap().width + 1e-4).abs() < 1e-12);
    assert_eq!(
        across_the_wall(1e-3).unwrap_err().to_string(),
        "spheres 2 and 3 overlap by 0.100% of the contact distance"
    );
    let alone = Packing::new(1.9, vec![[0.0; 3]], vec![1.0]).unwrap_err();
    assert!(alone.to_string().contains("its own periodic image"));
}

#[test]
fn numbers_that_are_not_lengths_are_refused() {
    let one = |edge, x, radius| Packing::new(edge, vec![[x; 3]], vec![radius]).unwrap_err();
    assert!(matches!(one(f64::NAN, 0.0, 1.0), PackingError::Edge(_)));
    assert_eq!(one(5.0, f64::INFINITY, 1.0), PackingError::Position(0));
    assert!(matches!(one(5.0, 0.0, -1.0), PackingError::Radius { .. }));
    assert!(matches!(one(5.0, 0.0, 1e300), PackingError::Overlap(_)));
    assert!(matches!(one(1e300, 0.0, 1.0), PackingError::TooDilute(_)));
    let text = r#"{"edge": 5, "positions": [[0, 0, 0], [1, 0, 0]], "radii": [1, 1]}"#;
    assert!(serde_json::from_str::<Packing>(text).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_pair_search_finds_what_brute_force_does(count in 1..130_usize, boxes in 0.05..1.9) {
        let packing = packed(&[1.0, 1.5], &[count, 1], 0.1, 0);
        let reach = |a: f64, b: f64| (a + b) / 3.0 * boxes * packing.edge();
        let mut expected = brute_force_pairs(&packing, 2);
        expected.retain(|&(i, j, r)| r < reach(packing.radii()[i], packing.radii()[j]));
        let mut found = Vec::new();
        packing.for_each_pair_within(reach, |i, j, r| found.push((i, j, dot(r, r).sqrt())));
        for pairs in [&mut expected, &mut found] {
            pairs.sort_by(|a, b| a.partial_cmp(b).unwrap());
        }
        prop_assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            prop_assert!((found.0, found.1) == (expected.0, expected.1));
            prop_assert!((found.2 - expected.2).abs() < 1e-12);
        }
    }

    #[test]
    fn spheres_never_overlap_in_boxes_too_small_for_the_nearest_image(
        small in 1..12_usize,
        large in 1..3_usize,
        ratio in 1.1..3.0,
        phi in 0.05..0.36,
    ) {
        assert_no_contact(&packed(&[1.0, ratio], &[small, large], phi, 0));
    }
}

#[test]
fn spheres_never_overlap_from_a_dilute_gas_to_close_packing() {
    assert_no_contact(&packed(&[1.0], &[1], 0.52, 0));
    assert_no_contact(&packed(&[1.0], &[2], 0.3, 0));
    assert_no_contact(&packed(&[1.0], &[100], 0.001, 0));
    assert_no_contact(&packed(&[1.0], &[100], 0.635, 0));
    assert_no_contact(&packed(&[1.0, 2.0], &[89, 11], 0.655, 0));
    assert_no_contact(&packed(&[1.0, 4.0], &[128, 2], 0.655, 0));
    assert_no_contact(&packed(&[1.0, 3.0, 16.0], &[300, 10, 1], 0.5, 0));
}

fn checksum(packing: Packing) -> u64 {
    let bits = packing.positions().as_flattened().iter();
    bits.fold(0, |sum, x| sum.rotate_left(7) ^ x.to_bits())
}

#[test]
fn a_packing_has_the_same_bits_on_every_machine() {
    let checksums = [0.3, 0.6].map(|phi| checksum(packed(&[1.0, 2.0], &[40, 5], phi, 3)));
    // Whoever changes these numbers must raise the version.
    assert_eq!(
        (PACKER_VERSION, checksums),
        (1, [5038224373689992923, 479265726156166916])
    );
}

/// The checksums are of the files that `stokesd pack` 0.2.0 writes.
#[test]
fn packings_of_every_kind_keep_the_bits_of_their_release() {
    let equal = |count, phi| Mixture::new(&[1.0], &[count], phi).unwrap();
    let binary = Mixture::from_shares(&[1.0, 4.0], &[0.5, 0.5], 0.55, 3000).unwrap();
    let spread = Mixture::from_distribution(Distribution::Lognormal(0.2), 0.4, 2000).unwrap();
    let charged = |mixture: Mixture, contact_energy, screening| {
        let repulsion = Repulsion::new(contact_energy, screening).unwrap();
        mixture.with_repulsion(repulsion).unwrap()
    };
    for (mixture, expected) in [
        (equal(20_000, 0.45), 1349034223870186606),
        (equal(5, 0.3), 9940326632908443612),
        (equal(3000, 0.01), 7604868134527609386),
        (equal(500, 0.63), 3111069214997261212),
        (binary, 18386345643379325829),
        (spread, 4105000433565105444),
        (charged(equal(1000, 0.2), 8.0, 12.0), 11231745624485777502),
        (charged(equal(200, 0.05), 50.0, 0.5), 9116400561743980805),
    ] {
        let mut protocol = Protocol::default_for(mixture.phi());
        if mixture.repulsion().is_some() {
            protocol.relaxation = 10.0;
        }
        let packing = pack(&mixture, &protocol, 1, 0).unwrap().packing;
        assert_eq!(checksum(packing), expected, "{mixture:?}");
    }
}

#[test]
fn the_seed_and_the_index_each_give_another_packing() {
    let mixture = Mixture::new(&[1.0], &[8], 0.2).unwrap();
    let packed = |seed, index| pack(&mixture, &Protocol::default_for(0.2), seed, index).unwrap();
    assert_ne!(packed(1, 2), packed(2, 1));
    assert_ne!(packed(1, 2), packed(1, 1));
    assert_ne!(packed(1, 2), packed(2, 2));
}

#[test]
fn an_unreachable_density_ends_with_the_density_reached() {
    let protocol = Protocol::default_for(0.74);
    let jammed = pack(
        &Mixture::new(&[1.0], &[150], 0.74).unwrap(),
        &protocol,
        1,
        0,
    );
    assert!(
        matches!(jammed, Err(PackError::Jammed { reached, .. }) if (0.63..0.68).contains(&reached)),
        "{jammed:?}"
    );
    let alone = pack(&Mixture::new(&[1.0], &[1], 0.6).unwrap(), &protocol, 1, 0);
    assert!(
        matches!(alone, Err(PackError::BoxTooSmall { reached, .. }) if (reached - PI / 6.0).abs() < 1e-12)
    );
}

/// Each pair's mean contact value over Boublík and Mansoori's, with its standard error.
fn contact_ratios(radii: &[f64], counts: &[usize], phi: f64, packings: u64) -> Vec<(f64, f64)> {
    let samples: Vec<Vec<f64>> = (0..packings)
        .map(|index| structure(&packed(radii, counts, phi, index)).contact_values)
        .collect();
    let moment = |power| -> f64 {
        let species = radii.iter().zip(counts);
        species.map(|(a, &n)| n as f64 * a.powi(power)).sum()
    };
    let ratio = |(curve, (alpha, beta)): (usize, (usize, usize))| {
        let mean_radius = 2.0 * radii[alpha] * radii[beta] / (radii[alpha] + radii[beta]);
        let x = 0.5 * phi * moment(2) / moment(3) * mean_radius / (1.0 - phi);
        let expected = (1.0 + 3.0 * x + 2.0 * x * x) / (1.0 - phi);
        let ratios = || samples.iter().map(|sample| sample[curve] / expected);
        let n = packings as f64;
        let mean = ratios().sum::<f64>() / n;
        let variance = ratios().map(|r| (r - mean).powi(2)).sum::<f64>() / (n - 1.0);
        (mean, (variance / n).sqrt())
    };
    let curves = crate::species_pairs(radii.len()).enumerate();
    curves.map(ratio).collect()
}

#[test]
fn fluids_have_the_contact_values_of_the_equation_of_state() {
    let equal = contact_ratios(&[1.0], &[200], 0.45, 100);
    assert!(equal[0].1 < 0.015, "too noisy to show a fault: {equal:?}");
    let unequal = contact_ratios(&[1.0, 2.0], &[178, 22], 0.3, 60);
    for (mean, error) in equal.into_iter().chain(unequal) {
        assert!((mean - 1.0).abs() < 3.0 * error, "{mean} ± {error}");
    }
}

#[test]
fn a_dilute_gas_has_no_pairs_inside_contact_and_g_of_one_outside() {
    let mixture = Mixture::new(&[1.0, 2.0], &[100, 100], 0.01).unwrap();
    let distances = RadialGrid::new(&mixture).distances();
    let mut means = [0.0; 3];
    for index in 0..8 {
        let curves = structure(&packed(&[1.0, 2.0], &[100, 100], 0.01, index)).radial_distribution;
        for ((curve, contact), mean) in curves.iter().zip([2.0, 3.0, 4.0]).zip(&mut means) {
            let inside = distances.partition_point(|&r| r < contact);
            assert!(curve[..inside].iter().all(|&g| g == 0.0));
            *mean += curve[80..].iter().sum::<f64>() / (80.0 * 8.0);
        }
    }
    assert!(means.iter().all(|g| (g - 1.0).abs() < 0.05), "{means:?}");
}

#[test]
fn the_radial_grid_passes_the_largest_contact_in_any_box() {
    for ratio in 2..=16 {
        let mixture = Mixture::new(&[1.0, ratio.into()], &[1, 1], 0.5).unwrap();
        let distances = RadialGrid::new(&mixture).distances();
        assert!(distances.len() >= 150);
        assert!(distances[distances.len() - 1] > 2.0 * f64::from(ratio) + 1.0);
    }
}

#[test]
fn crystals_have_steinhardts_bond_order_and_a_fluid_has_little() {
    let fcc = [[0.0; 3], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.0, 0.5, 0.5]];
    for (crystal, expected) in [
        (lattice(&fcc, 3, 0.33), 0.574_52),
        (lattice(&[[0.0; 3], [0.5; 3]], 1, 0.4), 0.510_69),
        (lattice(&[[0.0; 3]], 1, 0.4), 0.353_55),
    ] {
        let q6 = structure(&crystal).q6;
        assert!((q6 - expected).abs() < 1e-5, "{q6} is not {expected}");
    }
    assert!(structure(&packed(&[1.0], &[200], 0.3, 0)).q6 < 0.07);
}
