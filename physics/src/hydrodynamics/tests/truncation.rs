//! The lower levels of a solve, the two bulk viscosities, and the orders for a user's packing.

use super::*;

#[test]
fn the_coarse_order_equals_a_solve_of_its_own_in_both_solvers() {
    let packing = reference_box("bi-12.xyz");
    for (orders, coarse) in [
        (vec![2, 2], NO_QUADRUPOLE),
        (vec![3, 3], EXPLICIT),
        (vec![4, 9], FarField::Order(vec![2, 6])),
    ] {
        let values = |properties| solved_values(properties, packing.mixture());
        let (expected, dense) = (
            solve(&packing, &model(coarse)),
            model(FarField::Order(orders)),
        );
        let [direct, iterated] =
            [&dense, &unprobed(&dense)].map(|model| solve(&packing, model).truncation.unwrap());
        let expected = values(&expected.properties);
        assert_close(
            &values(&direct.coarse_order),
            &expected,
            1e-5,
            1e-6,
            "dense",
        );
        assert_close(
            &values(&iterated.coarse_order),
            &expected,
            2e-3,
            2e-4,
            "iterative",
        );
    }
}

/// Without lubrication the two are one number, and with wide gaps that has converged at order 14.
#[test]
fn both_bulk_viscosities_have_one_limit_and_that_at_the_fluids_rate_is_far_closer() {
    let packing = generated(&[1.0], 0.5, 6, 0);
    let packing =
        Packing::new(packing.edge(), packing.positions().to_vec(), vec![0.93; 6]).unwrap();
    let at = |order, lubrication| {
        let model = Model {
            lubrication,
            ..model(FarField::Order(vec![order]))
        };
        let found = solve(&packing, &model).properties;
        [
            found.bulk_viscosity,
            found.bulk_viscosity_at_fluid_rate.unwrap(),
        ]
    };
    let limit = at(14, false);
    assert_close(&limit[..1], &limit[1..], 1e-12, 0.0, "without lubrication");
    assert_close(&at(14, true), &limit, 1e-3, 0.0, "with it");
    let [slow, fast] = at(2, true).map(|value| (value / limit[0] - 1.0).abs());
    assert!(fast < slow / 4.0, "{slow} {fast}");
}

#[test]
fn the_orders_of_a_packing_follow_its_own_density_and_contacts() {
    let order = |packing: &Packing| FarField::converged_for(packing).modes(0).highest_degree();
    for phi in [0.02, 0.15, 0.3, 0.45, 0.55] {
        let fluid = generated(&[1.0], phi, 300, 0);
        assert_eq!(
            FarField::converged_for(&fluid),
            FarField::converged(&[1.0], phi),
            "{phi}"
        );
    }
    let bed = generated(&[1.0], 0.63, 500, 0);
    let tall = Cell::rectangular([1.0, 1.0, 4.0].map(|side| side * bed.edge()));
    let lifted = bed.positions().iter().map(|&[x, y, z]| [x, y, z + 2.0]);
    let under_empty_space = Packing::in_cell(tall, lifted.collect(), vec![1.0; 500]).unwrap();
    assert_eq!(order(&bed), 10);
    assert!(
        order(&under_empty_space) >= 8,
        "{}",
        order(&under_empty_space)
    );
    let chain = Packing::in_cell(
        Cell::rectangular([2.0, 12.0, 12.0]),
        vec![[0.0; 3]],
        vec![1.0],
    );
    assert!(order(&chain.unwrap()) > FarField::fluid_order(0.015));
}
