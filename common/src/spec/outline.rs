//! A campaign's state points in one line, so that a list read otherwise than meant shows at once.

use std::collections::HashSet;

use crate::{StatePoint, numbers};

/// A longer list is shown by its two ends.
const MOST_SHOWN: usize = 12;

/// Such as `4 state points: lambda = 1, 5; phi = 0.1, 0.2; y1 = 0.5`.
pub(super) fn outline(points: &[StatePoint]) -> String {
    let is_pair = |point: &StatePoint| {
        point.suspension.distribution.is_none() && point.mixture().species() <= 2
    };
    let has_ratios = points
        .iter()
        .any(|point| is_pair(point) && point.lambda > 1.0);
    let of_many = |point: &StatePoint, values: &[f64]| {
        let has_many = point.suspension.distribution.is_none() && values.len() > 2;
        has_many.then(|| Vec::from_iter(values.iter().copied().map(short)).join("/"))
    };
    let list = |key: &str, unit: &str, value: &dyn Fn(&StatePoint) -> Option<String>| {
        let mut seen = HashSet::new();
        let values = points.iter().filter_map(value);
        let values = Vec::from_iter(values.filter(|value| seen.insert(value.clone())));
        let shown = match &values[..] {
            [] => return None,
            [first, second, .., last] if values.len() > MOST_SHOWN => {
                format!(
                    "{first}, {second}, …, {last}{unit} ({} values)",
                    values.len()
                )
            }
            all => all.join(", ") + unit,
        };
        Some(format!("{key} = {shown}"))
    };
    let numbers = |key, unit, value: &dyn Fn(&StatePoint) -> Option<f64>| {
        list(key, unit, &|point| value(point).map(short))
    };
    // With a charge, the repulsion is derived and was not asked for.
    let stated = |point: &StatePoint, value: Option<f64>| {
        value.filter(|_| point.suspension.charge.is_none())
    };
    let lists = [
        numbers("lambda", "", &|p| {
            (has_ratios && is_pair(p)).then_some(p.lambda)
        }),
        numbers("phi", "", &|p| Some(p.phi())),
        numbers("y1", "", &|p| {
            (is_pair(p) && p.lambda > 1.0).then_some(p.y1)
        }),
        list("radii", "", &|p| of_many(p, p.mixture().radii())),
        list("shares", "", &|p| of_many(p, &p.shares)),
        list("distribution", "", &|p| p.suspension.distribution.clone()),
        numbers("polydispersity", "", &|p| p.suspension.polydispersity),
        numbers("contact_energy", "", &|p| {
            stated(p, p.suspension.contact_energy)
        }),
        numbers("screening", "", &|p| stated(p, p.suspension.screening)),
        numbers("charge", "", &|p| p.suspension.charge),
        numbers("salt", " mM", &|p| p.suspension.salt),
        numbers("mean_radius", " nm", &|p| {
            Some(p.suspension.mean_radius? * 1e9)
        }),
        numbers("temperature", " K", &|p| p.suspension.temperature),
        numbers("solvent_viscosity", " mPa s", &|p| {
            Some(p.suspension.solvent_viscosity? * 1e3)
        }),
    ];
    format!(
        "{} state point{}: {}",
        points.len(),
        if points.len() == 1 { "" } else { "s" },
        Vec::from_iter(lists.into_iter().flatten()).join("; ")
    )
}

/// To six digits, which hides the noise of a change of units.
fn short(value: f64) -> String {
    numbers::rounded(value, 6).to_string()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::CampaignSpec;

    #[test]
    fn the_outline_lists_the_values_that_the_points_take() {
        for (request, expected) in [
            (json!({"phi": 0.3}), "1 state point: phi = 0.3"),
            (
                json!({"lambda": [1, 5], "phi": 0.3}),
                "2 state points: lambda = 1, 5; phi = 0.3; y1 = 0.5",
            ),
            (
                json!({"phi": "0.01:0.5:0.01", "radii": [2, 3, 4], "shares": [1, 1, 2]}),
                "50 state points: phi = 0.01, 0.02, …, 0.5 (50 values); radii = 1/1.5/2; shares = 0.25/0.25/0.5",
            ),
            (
                json!({"phi": 0.2, "polydispersity": 0.1, "mean_radius": ["0.12um", "1um"]}),
                "2 state points: phi = 0.2; distribution = lognormal; polydispersity = 0.1; \
                 mean_radius = 120, 1000 nm; temperature = 293.15 K",
            ),
        ] {
            assert_eq!(
                CampaignSpec::from_json(request).unwrap().outline(),
                expected
            );
        }
    }
}
