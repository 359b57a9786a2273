use proptest::prelude::*;
use serde_json::{Value, json};

use super::keys::KEYS;
use super::{CampaignSpec, SpecError, TheorySpec};

/// A small campaign of charged spheres, with one key changed.
fn with(key: &str, value: impl Into<Value>) -> Result<CampaignSpec, SpecError> {
    let mut request = json!({
        "phi": 0.01, "particles": 100, "mean_radius": "100 nm", "charge": 100, "salt": "1 mM",
        "particle_density": "2 g/cm3",
    });
    request[key] = value.into();
    CampaignSpec::from_json(request)
}

#[test]
fn typed_text_gives_the_campaign_of_its_numbers_without_a_warning() {
    for (key, text, value) in [
        ("polydispersity", "8%", json!(0.08)),
        ("polydispersity", "0.7 %", json!(0.007)),
        ("phi", "5, 10, 15%", json!([0.05, 0.1, 0.15])),
        ("phi", "10%:20%:5%", json!([0.1, 0.15, 0.2])),
        (
            "phi",
            "0.01 0.1 : 0.2 : 0.1; 0.3",
            json!([0.01, 0.1, 0.2, 0.3]),
        ),
        ("phi", "0.1,0.2", json!([0.1, 0.2])),
        ("charge", "−300", json!(-300.0)),
        ("charge", "1, 200", json!([1, 200])),
        ("charge", "50,100,200", json!([50, 100, 200])),
        ("salt", "0.1, 1, 10 mM", json!(["0.1 mM", "1 mM", "10 mM"])),
        ("salt", "0.1,1,10mM", json!(["0.1 mM", "1 mM", "10mM"])),
        ("salt", "1:2:1, 10 mM", json!(["1 mM", "2 mM", "10 mM"])),
        ("salt", "1 uM,2 mM", json!(["1 uM", "2 mM"])),
        ("temperature", "−5, 5 °C", json!(["-5.0 °C", "5 °C"])),
        ("seed", "9007199254740993", json!(9_007_199_254_740_993_u64)),
        ("properties", "drag, curves", json!(["drag", "curves"])),
    ] {
        let typed = with(key, text).unwrap();
        assert_eq!(typed, with(key, value).unwrap(), "{text}");
        assert_eq!(typed.doubts(), [""; 0], "{text}");
    }
}

#[test]
fn a_list_that_looks_like_one_number_keeps_its_meaning_and_gets_a_warning() {
    for (key, text, value, spelling) in [
        ("charge", "1,200", json!([1, 200]), "write 1200 or 1.200"),
        ("charge", "1,000", json!([1, 0]), "write 1000"),
        ("charge", "1 200", json!([1, 200]), "write 1200"),
        ("charge", "−1.200", json!(-1.2), "write −1200"),
        ("lambda", "1,5", json!([1, 5]), "write 1.5"),
        ("lambda", "1,5; 2,5", json!([1, 5, 2, 5]), "write 1.5; 2.5"),
        ("polydispersity", "0,1", json!([0, 1]), "write 0.1"),
        ("configurations", "2.000", json!(2), "write 2000"),
        ("q", "1,5/um", json!(["1/um", "5/um"]), "write 1.5/um"),
    ] {
        let typed = with(key, text).unwrap();
        assert_eq!(typed.points(), with(key, value).unwrap().points());
        let warnings = typed.warnings();
        assert!(
            matches!(&warnings[..], [only] if only.contains(key) && only.contains(spelling)),
            "{text}: {warnings:?}"
        );
    }
}

#[test]
fn a_list_of_decimals_excuses_a_decimal_comma_beside_it_but_no_thousands() {
    let doubts = |request| CampaignSpec::from_json(request).unwrap().doubts().len();
    assert_eq!(doubts(json!({"lambda": "1,5", "phi": "0.1,0.2"})), 0);
    assert_eq!(doubts(json!({"lambda": "1,5", "phi": "0.1"})), 1);
    assert_eq!(
        doubts(json!({"lambda": 2, "phi": 0.1, "order": "2,3", "contrasts": "1,2"})),
        0
    );
    let charged =
        json!({"phi": "0.1,0.2", "mean_radius": "1 um", "salt": "1 mM", "charge": "1,200"});
    assert_eq!(doubts(charged), 1);
}

#[test]
fn size_ratios_get_a_warning_only_where_a_decimal_comma_is_likely() {
    let doubts = |text| with("lambda", text).unwrap().doubts().len();
    assert_eq!(["1,2", "1,4", "2,4", "1,2,4"].map(doubts), [0; 4]);
    assert_eq!(["1,5", "2,5", "2,2", "3,1"].map(doubts), [1; 4]);
}

#[test]
fn an_error_that_a_comma_causes_gives_the_right_spelling() {
    for (key, text, ending) in [
        ("y1", "0,5", "write 0.5"),
        ("phi", "0,1,0,2", "write 0.1, 0.2"),
        ("phi", "0,1:0,3:0,1", "write 0.1:0.3:0.1"),
        ("polydispersity", "0,08", "write 0.08"),
        ("polydispersity", "8,5%", "write 8.5%"),
        ("particles", "1,000", "write 1000"),
        ("particles", "1.500", "write 1500"),
        ("particles", "1 000 000", "write 1000000"),
        ("target_error", "0,01", "write 0.01"),
        ("density_ratio", "1,5", "write 1.5"),
        ("solvent_viscosity", "0,89 cP", "write 0.89 cP"),
        (
            "solvent_viscosity",
            "1,002 mPa s",
            "write 1002 mPa s or 1.002 mPa s",
        ),
        ("salt", "0,1 mM", "write 0.1 mM"),
        ("particle_density", "2,2 g/cm3", "write 2.2 g/cm3"),
        ("particle_density", "2,200 g/cm3", "write 2.200 g/cm3"),
        ("q", "0,02/nm", "write 0.02/nm"),
        ("phi", "0.5, 1, 2%", "give each value its %, or none"),
        ("salt", "1, 10 uM, 1, 10 mM", "each value needs its own"),
        ("phi", " ", "leave it out"),
    ] {
        let SpecError { field, message } = with(key, text).unwrap_err();
        assert!(
            field == key && message.ends_with(ending),
            "{text}: {message}"
        );
        assert!(!message.contains("give 0.05"), "{message}");
    }
}

#[test]
fn points_and_theory_read_the_same_text() {
    let spec = |point| CampaignSpec::from_json(json!({"points": [{"phi": 0.1}, point]}));
    let typed = spec(json!({"φ": "30%", "lambda": "1,5"})).unwrap();
    assert_eq!(
        typed.request()["points"][1],
        json!({"φ": 0.3, "lambda": [1, 5]})
    );
    assert!(typed.doubts()[0].contains("points[1].lambda"));
    let error = spec(json!({"phi": "0,3"})).unwrap_err();
    assert!(
        error.field == "points[1].phi" && error.message.ends_with("write 0.3"),
        "{error}"
    );

    assert_eq!(
        TheorySpec::from_json(json!({"phi": "30%", "q": "0, 1", "r": "2.5 3"})).unwrap(),
        TheorySpec::from_json(json!({"phi": 0.3, "q": [0, 1], "r": [2.5, 3]})).unwrap()
    );
    let error = TheorySpec::from_json(json!({"phi": "0,3"})).unwrap_err();
    assert!(error.message.ends_with("write 0.3"), "{error}");
}

#[test]
fn a_value_that_no_sample_has_gets_a_warning_before_the_work_and_with_the_results() {
    let spec = |key: &str, text: &str| {
        let mut request = json!({
            "phi": [0.1, 0.2], "mean_radius": "1 um", "particle_density": "2200 kg/m3",
            "solvent_density": "1 g/mL", "solvent_viscosity": "1 cP",
        });
        request[key] = text.into();
        CampaignSpec::from_json(request).unwrap()
    };
    for (key, text) in [
        ("particle_density", "2.200 kg/m3"),
        ("particle_density", "22.000 kg/m3"),
        ("particle_density", "50 g/cm3"),
        ("solvent_density", "1.000 kg/m3"),
        ("solvent_viscosity", "0.001 mPa s"),
        ("temperature", "25 K"),
        ("temperature", "298 C"),
        ("mean_radius", "0.12 nm"),
        ("mean_radius", "120 mm"),
    ] {
        let spec = spec(key, text);
        let warnings = spec.warnings();
        let start = format!("`{key}`: {text} is");
        assert!(
            matches!(&warnings[..], [only] if only.starts_with(&start)),
            "{warnings:?}"
        );
        assert_eq!(spec.points()[1].notes, warnings);
    }
    assert!(with("salt", "10 M").unwrap().warnings()[0].contains("brine"));
    assert!(spec("mean_radius", "1.200 nm").warnings()[0].contains("write 1200 nm"));
    for (key, text) in [
        ("particle_density", "2.200 g/cm3"),
        ("particle_density", "19.3 g/cm3"),
        ("solvent_viscosity", "1.412 Pa s"),
    ] {
        assert_eq!(spec(key, text).warnings(), [""; 0]);
    }
    let dust_in_air = json!({
        "phi": 0.001, "mean_radius": "1 um", "particle_density": "2 g/cm3",
        "solvent_density": "1.204 kg/m3", "solvent_viscosity": "0.018 mPa s",
    });
    assert_eq!(
        CampaignSpec::from_json(dust_in_air).unwrap().warnings(),
        [""; 0]
    );
}

proptest! {
    #[test]
    fn the_request_of_any_text_reads_back_as_the_same_points(
        key in prop::sample::select(KEYS),
        text in "(0|1|2|200|[,.;:% −]|mM|nm){1,6}",
    ) {
        if let Ok(spec) = with(key.name, text) {
            let again = CampaignSpec::from_json(spec.request().clone()).unwrap();
            prop_assert_eq!(again.points(), spec.points());
        }
    }
}
