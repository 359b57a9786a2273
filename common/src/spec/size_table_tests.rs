use proptest::prelude::*;
use serde_json::{Value, json};
use stokesd_physics::Distribution;

use super::CampaignSpec;
use super::size_table::SizeTable;

const SIEVES: [f64; 6] = [0.15, 0.212, 0.3, 0.425, 0.6, 0.85];
/// By mass, of what passes each sieve but not the one before it.
const SHARES: [f64; 6] = [5.0, 15.0, 30.0, 30.0, 15.0, 5.0];
const PASSING: [f64; 6] = [5.0, 20.0, 50.0, 80.0, 95.0, 100.0];

fn table(headings: &str, weights: [f64; 6]) -> String {
    let rows = (SIEVES.iter().zip(weights)).map(|(size, weight)| format!("{size},{weight}\n"));
    format!("{headings}\n{}", String::from_iter(rows))
}

fn read(text: &str) -> Result<SizeTable, String> {
    SizeTable::read(&text.into())
}

/// The diameter in mm and the percentage of the mass, for each row that has any.
#[track_caller]
fn masses(text: &str) -> Vec<[f64; 2]> {
    let table = read(text).unwrap();
    assert_eq!(table.warnings, [""; 0], "{text}");
    let Distribution::Table { radii, numbers } = table.distribution else {
        panic!("no table");
    };
    let rows = || radii.iter().zip(&numbers).filter(|(_, n)| **n > 0.0);
    let total: f64 = rows().map(|(a, n)| n * a.powi(3)).sum();
    let millimetres = 1e3 * table.metres.unwrap();
    Vec::from_iter(rows().map(|(a, n)| [2.0 * a * millimetres, 100.0 * n * a.powi(3) / total]))
}

#[track_caller]
fn assert_masses(text: &str, diameters: &[f64], shares: &[f64]) {
    let found = masses(text);
    assert_eq!(found.len(), shares.len(), "{text}: {found:?}");
    for (([diameter, share], size), expected) in found.iter().zip(diameters).zip(shares) {
        let is_right = (diameter / size - 1.0).abs() < 1e-3 && (share - expected).abs() < 1e-9;
        assert!(is_right, "{text}: {found:?}");
    }
}

#[test]
fn every_form_of_a_sieve_analysis_gives_the_masses_between_its_sieves() {
    let coarser = PASSING.map(|passing| 100.0 - passing);
    let on_each = [15.0, 30.0, 30.0, 15.0, 5.0, 0.0];
    let sheet = "Sand 4\nSieve No.;Opening, µm;Mass retained (g);% retained;% finer\n20;850;0;0;100\n\
                 30;600;10;5;95\n40;425;30;15;80\n50;300;60;30;50\n70;212;60;30;20\n\
                 100;150;30;15;5\nPan;Pan;10;5;0\nTotal;;200;100;\n";
    for text in [
        table("diameter (mm), volume passing (%)", PASSING),
        table("sieve (mm), percent passing", PASSING),
        table("Particle size [mm], Undersize", PASSING.map(|x| x / 100.0)),
        table("diameter (mm), cumulative volume", PASSING),
        table(
            "sieve, cumulative mass passing (g)\nmm,",
            PASSING.map(|x| 3.0 * x),
        ),
        table("diameter (mm), cumulative volume", coarser),
        table("sieve (mm), cumulative % retained", coarser),
        table("sieve (mm), % retained", coarser),
        table("sieve (mm), % retained", on_each),
        table("sieve (mm), mass (g)", on_each.map(|x| 2.0 * x)) + "pan,10",
        sheet.to_owned(),
    ] {
        // The geometric means of neighbouring sieves.
        let centres = [0.1262, 0.1783, 0.2522, 0.3571, 0.5050, 0.7141];
        assert_masses(&text, &centres, &SHARES);
    }
}

#[test]
fn shares_by_mass_are_shares_by_volume() {
    for weights in ["volume", "mass", "Mass fraction", "wt%", "weight (%)"] {
        assert_masses(
            &table(&format!("diameter (mm), {weights}"), SHARES),
            &SIEVES,
            &SHARES,
        );
    }
}

#[test]
fn capitals_remarks_and_a_spreadsheets_marks_change_nothing() {
    let rows = ["220.5,12.5", "240.5,40.25", "260.5,31.5", "280.5,8.75"];
    let text =
        |headings: &str, end: &str| format!("{headings}\n{}{end}", rows.join(&format!("{end}\n")));
    let plain = text("diameter (nm),intensity", "");
    let recipe = |text: &str| {
        let spec = CampaignSpec::from_json(json!({"phi": 0.1, "size_table": text})).unwrap();
        spec.points()[0].clone()
    };
    for text in [
        text("DIAMETER (NM),INTENSITY", ""),
        text("diameter (nm),intensity,Remarks", ",checked"),
        text("diameter (nm),intensity,Remarks", ",\"odd; see 2, 3\""),
        text("diameter (nm),intensity,Remarks", ""),
        text("Temperature,25\nMean diameter (nm),intensity", "%"),
        plain.replace(".5,", ".5 nm,"),
        plain.replace("(nm)", "（nm）").replace("220", "２２０"),
        format!("\t{}", plain.replace(',', "\t").replace('\n', "\n7\t")),
        plain.replace(',', " ").replace('.', ","),
    ] {
        assert_eq!(recipe(&text), recipe(&plain), "{text}");
    }
}

#[test]
fn a_histogram_that_may_be_cumulative_stays_one_and_gets_a_warning() {
    for (weights, advice) in [
        (PASSING, "passing"),
        (PASSING.map(|x| x / 100.0), "passing"),
        (PASSING.map(|x| x - 3.0), "passing"),
        (PASSING.map(|x| 100.0 - x), "oversize"),
    ] {
        let spec = |heading: &str| {
            let text = table(&format!("diameter (mm), {heading}"), weights);
            CampaignSpec::from_json(json!({"phi": 0.1, "size_table": text})).unwrap()
        };
        let (doubtful, sure) = (spec("volume"), spec("volume of each"));
        assert!(doubtful.warnings()[0].contains(advice));
        assert_eq!(doubtful.points()[0].notes, doubtful.warnings());
        assert_eq!(doubtful.points()[0].recipe, sure.points()[0].recipe);
        assert_eq!(sure.warnings(), [""; 0]);
        assert_eq!(spec(&format!("volume {advice}")).warnings(), [""; 0]);
    }
    assert_eq!(masses("diameter (mm), volume\n1, 5\n2, 95").len(), 2);
}

#[test]
fn what_had_to_be_guessed_gets_a_warning() {
    for (text, warning) in [
        (
            "sieve (mm), % passing\n1, 30\n2, 60\n4, 90",
            "40% of the sample lies outside",
        ),
        (
            "diameter (um)\tmass\n600\t1\n850\t3\n1,180\t2",
            "write 1180",
        ),
    ] {
        let warnings = read(text).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_refusal_names_the_cell_or_the_heading_at_fault() {
    for (text, cause) in [
        (
            "diameter (nm),intensity\nn/a,12.5\n240.5,40.25",
            "line 2: the cell under \"diameter (nm)\" is \"n/a\"",
        ),
        (
            "diameter (nm),intensity\n220,\n240,4",
            "line 2: the cell under \"intensity\" is empty",
        ),
        (
            "diameter (nm),intensity\n220,5,12,5",
            "4 cells for 2 headings",
        ),
        (
            "sieve (mm), % passing\n1, 10\n2, 60\n3, 50",
            "from 60 at 2 to 50 at 3",
        ),
        ("radius,number\n#DIV/0!,1\n2,1", "is \"#DIV/0!\""),
        (
            "radius\tnumber\tclass\n\t5\t1\n2\t1\t2",
            "\"radius\" is empty",
        ),
        ("radius number class\n1 1\n2 5 2", "2 cells for 3 headings"),
        ("sieve (mm), % passing\n1, 100\n2, 0", "must rise"),
        ("sieve (mm), % passing\n1, 10\n2, 160", "more than all"),
        ("sieve (mm), % passing\n1, 100", "at least two"),
        ("sieve (mm), mass\n1, 10\n2, 60\n3, 100", "percent passing"),
        (
            "sieve (mm), retained (g)\n1, 30\n2, 20\n3, 0",
            "may be cumulative",
        ),
        ("sieve, % passing\n40, 10\n20, 100", "has no unit"),
        ("size (nm), intensity\n1, 1", "radii or diameters"),
        ("diameter, cumulative (%)\n1, 5\n2, 100", "what it sums"),
        ("diameter, volume, number\n1, 1, 1", "keep one"),
    ] {
        let message = read(text).err().expect(text);
        assert!(message.contains(cause), "{text}: {message}");
    }
}

/// The keys are those that release 0.2.0 stored these samples under.
#[test]
fn a_histogram_keeps_the_key_of_its_recipe() {
    for (text, key) in [
        (
            table("diameter (mm), volume (%)", SHARES),
            "636b1a8b0e0d7ef3d250b8cdc3ee384fe879d3c34ba858bae0a8ca934f23fe37",
        ),
        (
            table("radius, number", PASSING),
            "7ad555657b43a44b638b41a5e0be4caffc7d400a96e518c5f2ad05b75cb20cfc",
        ),
    ] {
        let request = json!({"phi": 0.1, "particles": 10, "size_table": text});
        let spec = CampaignSpec::from_json(request).unwrap();
        assert_eq!(spec.points()[0].recipe.key(), key);
    }
}

proptest! {
    #[test]
    fn any_table_is_refused_or_is_a_distribution(
        headings in "(sieve \\(mm\\)|radius|)[,; ](% passing|retained|mass|cumulative volume|µ)",
        rows in "(\n(0|1|2|50|pan|1e300|\"|)[,; ](0|1|50|100|-1|1e-320|)){0,5}",
    ) {
        if let Ok(table) = SizeTable::read(&Value::from(headings + &rows)) {
            prop_assert!(table.distribution.mean_radius().unwrap() > 0.0);
        }
    }
}
