//! Keys that are valid, but change nothing in the campaign that holds them.
//!
//! Such a key usually stands for another that was meant. It gets a warning and no error, because
//! scripts that pass it must keep working.

use serde_json::Value;
use stokesd_physics::Quantity;

use super::campaign::CampaignSpec;
use super::keys::Key;
use super::spelling::canonical_key;
use crate::StatePoint;

/// A point never stops before this many configurations. A test of the server holds it to the analysis.
const FEWEST_FOR_TARGET: u32 = 20;

/// One warning for each key that has no effect on any point.
pub(super) fn warnings(spec: &CampaignSpec) -> Vec<String> {
    let entries = spec.request()["points"]
        .as_array()
        .map_or(&[][..], Vec::as_slice);
    let holds = |entry: &Value, key: &str| {
        let mut written = entry.as_object().into_iter().flat_map(|own| own.keys());
        written.any(|own| canonical_key(own) == key)
    };
    let warning = |key: &str| {
        let is_common = spec.request().get(key).is_some();
        let own = entries.iter().filter(|entry| holds(entry, key)).count();
        let reason = match (is_common, own) {
            (false, 0) => return None,
            (true, 1..) if own == entries.len() => "each of `points` has its own".to_owned(),
            _ => why_unused(key, spec)?,
        };
        Some(format!("`{key}` has no effect: {reason}."))
    };
    Key::names(|_| true)
        .into_iter()
        .filter_map(warning)
        .collect()
}

/// The cause, and what was probably meant.
fn why_unused(key: &str, spec: &CampaignSpec) -> Option<String> {
    let all = |test: &dyn Fn(&StatePoint) -> bool| spec.points().iter().all(test);
    let has_one_size = all(&|point| point.lambda == 1.0);
    let has_one_species = all(&|point| point.mixture().species() == 1);
    let lacks = |quantity| all(&|point| !point.properties.contains(quantity));
    let is_uncharged = all(&|point| point.mixture().repulsion().is_none());
    let reason = match key {
        "y1" | "shares" if has_one_size => {
            "all the spheres have one size. For a mixture, give a size ratio such as lambda = 2, or several radii"
        }
        "lambda" if has_one_species && !has_one_size => {
            "y1 = 0 and y1 = 1 leave one species. For a mixture, give a y1 between them"
        }
        "radii" if has_one_size => {
            "only the ratios of the radii count. For the size of real spheres, give mean_radius, such as \"120 nm\""
        }
        "distribution" if all(&|point| point.mixture().distribution().is_none()) => {
            "the spheres are equal. Give a larger polydispersity, such as 0.08"
        }
        "screening" if is_uncharged => "the spheres do not repel. Give a contact_energy above 0",
        "salt" | "relative_permittivity" if is_uncharged => {
            "the spheres have no charge. Give a charge other than 0"
        }
        "density_ratio" if has_one_species => {
            "it compares the species of a mixture, and there is only one. For the density of real spheres, give particle_density"
        }
        "contrasts" if has_one_species => {
            "it compares the species of a mixture, and there is only one. For a mixture, give lambda or radii"
        }
        "density_ratio" | "particle_density" | "solvent_density"
            if lacks(Quantity::Sedimentation) =>
        {
            "it only changes the settling. Add sedimentation to properties"
        }
        "contrasts" | "q" | "measured" if lacks(Quantity::Curves) => {
            "it belongs to the curves. Add curves to properties"
        }
        "pair_expansion" if lacks(Quantity::Viscosity) => {
            "it only changes the bulk viscosity. Add viscosity to properties"
        }
        "roughness" if all(&|point| !point.recipe.model.lubrication) => {
            "it is the smallest gap in the lubrication, which is turned off"
        }
        "target_error" if spec.configurations <= FEWEST_FOR_TARGET => {
            return Some(format!(
                "no point stops before {FEWEST_FOR_TARGET} configurations, and the cap is {}. Raise configurations",
                spec.configurations
            ));
        }
        _ => return None,
    };
    Some(reason.to_owned())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn warned(mut request: Value) -> Vec<String> {
        if request.get("points").is_none() {
            request["phi"] = json!(0.2);
        }
        CampaignSpec::from_json(request).unwrap().warnings()
    }

    #[test]
    fn a_key_without_effect_is_named_with_what_was_probably_meant() {
        let own_radius = json!([{"phi": 0.2, "Mean-Radius": "2 um"}]);
        for (request, key, meant) in [
            (json!({"y1": 0.3}), "y1", "lambda"),
            (json!({"points": [{"phi": 0.2, "Y1": 0.3}]}), "y1", "lambda"),
            (json!({"lambda": 2, "y1": [0, 1]}), "lambda", "y1 between"),
            (json!({"radii": 120}), "radii", "mean_radius"),
            (
                json!({"density_ratio": 2}),
                "density_ratio",
                "particle_density",
            ),
            (
                json!({"lambda": 2, "density_ratio": 2, "properties": "drag"}),
                "density_ratio",
                "sedimentation",
            ),
            (
                json!({"lambda": 2, "contrasts": [1, 2], "properties": "drag"}),
                "contrasts",
                "curves",
            ),
            (
                json!({"polydispersity": 0, "distribution": "schulz"}),
                "distribution",
                "polydispersity",
            ),
            (
                json!({"contact_energy": 0, "screening": 2}),
                "screening",
                "contact_energy",
            ),
            (
                json!({"mean_radius": "1um", "charge": 0, "salt": "1mM"}),
                "salt",
                "charge",
            ),
            (
                json!({"lubrication": false, "roughness": 0.01}),
                "roughness",
                "lubrication",
            ),
            (
                json!({"target_error": 0.01, "configurations": 10}),
                "target_error",
                "configurations",
            ),
            (
                json!({"mean_radius": "1um", "points": own_radius}),
                "mean_radius",
                "its own",
            ),
        ] {
            let warnings = warned(request);
            let start = format!("`{key}` has no effect");
            assert!(
                matches!(&warnings[..], [only] if only.starts_with(&start) && only.contains(meant)),
                "{key}: {warnings:?}"
            );
        }
    }

    #[test]
    fn a_key_that_changes_any_point_gets_no_warning() {
        for request in [
            json!({"lambda": 1}),
            json!({"lambda": [1, 2], "y1": [0, 0.3], "density_ratio": 2, "contrasts": [1, 2]}),
            json!({"contact_energy": [0, 10], "screening": 2, "roughness": 0.01}),
            json!({"polydispersity": [0, 0.1], "distribution": "schulz", "target_error": 0.01}),
            json!({"mean_radius": "1um", "points": [{"phi": 0.1}, {"phi": 0.2, "mean_radius": "2um"}]}),
        ] {
            assert_eq!(warned(request), [""; 0]);
        }
    }
}
