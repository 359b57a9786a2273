//! The standard errors of every value at a peak.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use stokesd_analysis::{Measured, point_summary};

use crate::Ensemble;

const NAMES: [&str; 5] = ["q", "height", "D", "H_M", "S_M"];

/// For each of [`NAMES`]: how much it scatters between runs, over its stated error; and the share
/// of runs within one error of their mean. The runs draw their configurations from one pool.
fn scatter_and_coverage(mut request: Value, configurations: usize, runs: usize) -> [[f64; 2]; 5] {
    request["mean_radius"] = json!("100 nm");
    let pool = Ensemble::new(request);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut run = || {
        let mut draw = || pool.samples[random.random_range(0..pool.samples.len())].clone();
        let own = Ensemble {
            point: pool.point.clone(),
            samples: (0..configurations).map(|_| draw()).collect(),
        };
        let result = point_summary(&own.point, &own.accumulator());
        let (of_h, of_s) = (result.peak?, result.physical?.peak?);
        Some([
            of_h.q,
            of_h.height,
            of_s.diffusion_function,
            of_s.hydrodynamic_function,
            of_s.structure_factor,
        ])
    };
    let found: Vec<[Measured; 5]> = (0..runs).filter_map(|_| run()).collect();
    assert!(
        found.len() * 10 >= runs * 9,
        "only {} runs have peaks",
        found.len()
    );
    std::array::from_fn(|which| {
        let mean = |of: &dyn Fn(Measured) -> f64| {
            found.iter().map(|run| of(run[which])).sum::<f64>() / found.len() as f64
        };
        let centre = mean(&|own| own.mean);
        let variance = mean(&|own| (own.mean - centre).powi(2));
        [
            (variance / mean(&|own| own.stderr.unwrap().powi(2))).sqrt(),
            mean(&|own| f64::from((own.mean - centre).abs() <= own.stderr.unwrap())),
        ]
    })
}

fn assert_errors_hold(request: Value, configurations: usize, runs: usize) {
    let found = scatter_and_coverage(request.clone(), configurations, runs);
    println!("{request} {NAMES:?}: {found:.2?}");
    for (name, [scatter, coverage]) in NAMES.into_iter().zip(found) {
        let holds = (0.55..1.35).contains(&scatter) && coverage >= 0.5;
        assert!(
            holds,
            "{request}: {name} scatters {scatter} errors, which cover {coverage}"
        );
    }
}

#[test]
fn every_value_at_a_peak_scatters_as_its_error_says() {
    for request in [
        json!({"phi": 0.3, "polydispersity": 0.15, "particles": 28, "configurations": 100}),
        json!({"phi": 0.15, "lambda": 1.5, "particles": 48, "configurations": 100}),
    ] {
        assert_errors_hold(request, 10, 60);
    }
}

#[test]
#[ignore = "takes about two core-minutes"]
fn the_errors_at_peaks_hold_in_larger_boxes() {
    for mut request in [
        json!({"phi": 0.3, "polydispersity": 0.08}),
        json!({"phi": 0.3, "polydispersity": 0.15}),
        json!({"phi": 0.1, "contact_energy": 10, "screening": 4}),
    ] {
        request["particles"] = json!(150);
        request["configurations"] = json!(120);
        assert_errors_hold(request, 20, 100);
    }
}
