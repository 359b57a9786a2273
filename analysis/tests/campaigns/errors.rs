use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{Ensemble, campaign};

/// Every mean in a JSON document with its standard error, by path.
fn measurements(value: &Value, path: &str, found: &mut BTreeMap<String, [f64; 2]>) {
    let pair = |mean: &Value, error: &Value| [mean, error].map(|x| x.as_f64().expect(path));
    match (value, &value["mean"], &value["stderr"]) {
        (_, Value::Array(means), Value::Array(errors)) => {
            for (index, (mean, error)) in means.iter().zip(errors).enumerate() {
                found.insert(format!("{path}/{index}"), pair(mean, error));
            }
        }
        (_, mean @ Value::Number(_), error) => {
            found.insert(path.to_owned(), pair(mean, error));
        }
        (Value::Object(entries), ..) => {
            for (key, entry) in entries {
                measurements(entry, &format!("{path}/{key}"), found);
            }
        }
        _ => {}
    }
}

fn all_of(result: &stokesd_analysis::PointResult) -> BTreeMap<String, [f64; 2]> {
    let mut found = BTreeMap::new();
    measurements(&serde_json::to_value(result).unwrap(), "", &mut found);
    found
}

#[test]
fn every_standard_error_agrees_with_a_jackknife_over_the_configurations() {
    const COUNT: usize = 24;
    let request = json!({"lambda": 1.5, "phi": 0.35, "particles": 24, "configurations": COUNT});
    let ensemble = Ensemble::new(request);
    let without = |index| {
        let mut fewer = ensemble.clone();
        fewer.samples.remove(index);
        all_of(&fewer.result())
    };
    let replicas: Vec<_> = (0..COUNT).map(without).collect();
    let stated = all_of(&ensemble.result());
    assert!(stated.len() > 1000 && stated.contains_key("/peak/q"));
    for (path, [_, error]) in stated {
        let values: Vec<f64> = replicas.iter().map(|replica| replica[&path][0]).collect();
        let mean = values.iter().sum::<f64>() / COUNT as f64;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let jackknife = (squares * (COUNT - 1) as f64 / COUNT as f64).sqrt();
        // The two agree to first order in the noise, and the peak is the least linear.
        let tolerance = if path.starts_with("/peak") { 0.1 } else { 0.01 };
        assert!(
            (error - jackknife).abs() <= tolerance * jackknife + 1e-12,
            "{path}: {error} {jackknife}"
        );
    }
}

#[test]
#[ignore = "solves 8,000 configurations"]
fn over_two_hundred_seeds_the_errors_cover_the_grand_mean_two_times_in_three() {
    let run = |seed| {
        let request = json!({"lambda": [1, 1.5], "phi": 0.3, "particles": 24, "configurations": 20, "seed": seed});
        all_of(&campaign(request).points[1])
    };
    let runs: Vec<_> = (1..=200).map(run).collect();
    let mut coverages: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for path in runs[0].keys() {
        let values: Vec<[f64; 2]> = runs.iter().map(|run| run[path]).collect();
        // g(r) is exactly zero inside contact.
        if values.iter().all(|&[_, error]| error == 0.0) {
            continue;
        }
        let grand_mean = values.iter().map(|[mean, _]| mean).sum::<f64>() / 200.0;
        let covered = values
            .iter()
            .filter(|[mean, error]| (mean - grand_mean).abs() <= *error);
        // Among thousands of values along the curves some would miss by chance, so each curve is
        // judged as a whole.
        let is_curve = path.starts_with("/curves");
        let group = if is_curve {
            path.rsplit_once('/').unwrap().0
        } else {
            path
        };
        coverages
            .entry(group)
            .or_default()
            .push(covered.count() as f64 / 2.0);
    }
    assert!(coverages.contains_key("/monodisperse_ratios/shear_viscosity"));
    let mut misses = Vec::new();
    for (group, percents) in coverages {
        let percent = percents.iter().sum::<f64>() / percents.len() as f64;
        println!("{percent:5.1}%  {group}");
        if !(58.0..=78.0).contains(&percent) {
            misses.push((group, percent));
        }
    }
    assert_eq!(misses, []);
}
