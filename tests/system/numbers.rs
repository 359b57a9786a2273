//! Typed numbers and size tables, through each way in.

use std::fs;

use serde_json::{Value, json};

use crate::harness::browser::{Browser, ENTER};
use crate::harness::{Cluster, Process, Run, assert_mentions, stokesd, unwrapped};

const SAMPLE: [(&str, &str); 7] = [
    ("phi", "5%"),
    ("polydispersity", "8 %"),
    ("mean_radius", "120 nm"),
    ("charge", "−300"),
    ("salt", "0.1, 1, 10 mM"),
    ("particles", "40"),
    ("configurations", "1"),
];
/// A key, a text that is refused, and its right spelling.
const COMMAS: [(&str, &str, &str); 3] = [
    ("polydispersity", "0,5%", "0.5%"),
    ("particles", "1,000", "1000"),
    ("solvent_viscosity", "0,89 cP", "0.89 cP"),
];

/// The ways to give the sample on the command line, with one key changed or added.
fn ways(cluster: &Cluster, (key, text): (&str, &str)) -> [Vec<String>; 3] {
    let mut keys = Vec::from_iter(SAMPLE.into_iter().filter(|(own, _)| *own != key));
    keys.push((key, text));
    let flags = (keys.iter()).map(|(key, text)| format!("--{}={text}", key.replace('_', "-")));
    let toml = String::from_iter(keys.iter().map(|(key, text)| format!("{key} = {text}\n")));
    fs::write(cluster.folder().join("a.toml"), toml).unwrap();
    let json = Value::from_iter(keys.iter().copied()).to_string();
    fs::write(cluster.folder().join("a.json"), json).unwrap();
    [
        flags.collect(),
        vec!["a.toml".into()],
        vec!["a.json".into()],
    ]
}

#[track_caller]
fn assert_is_the_sample(cluster: &Cluster, id: &str) {
    let status = cluster.status(id);
    let values = |point: &Value| {
        ["phi", "polydispersity", "charge", "salt"].map(|key| point[key].as_f64().unwrap())
    };
    let found = Vec::from_iter(status["points"].as_array().unwrap().iter().map(values));
    assert_eq!(
        found,
        [0.1, 1.0, 10.0].map(|salt| [0.05, 0.08, -300.0, salt])
    );
}

#[test]
fn flags_files_and_rest_read_numbers_alike() {
    let cluster = Cluster::start("");
    for arguments in ways(&cluster, SAMPLE[0]) {
        let status = cluster.stokesd("submit --json").args(arguments).json();
        assert_is_the_sample(&cluster, status["id"].as_str().unwrap());
    }
    let mut request = Value::from_iter(SAMPLE);
    assert_is_the_sample(&cluster, &cluster.submit(&request));
    assert_eq!(
        cluster.get("/v1/theory?phi=5%25&curves=false"),
        stokesd("theory --phi 0.05 --no-curves --json").json()
    );

    for (key, text, spelling) in COMMAS {
        for arguments in ways(&cluster, (key, text)) {
            let refusal = cluster.stokesd("submit").args(arguments).fails();
            assert_mentions(&unwrapped(&refusal), &format!("write {spelling}"));
        }
    }

    let [flags, toml, json] = ways(&cluster, ("charge", "1,200"));
    for arguments in [flags, json] {
        let mut submit = Process::start(cluster.stokesd("submit --dry-run").args(arguments));
        submit.succeeds();
        let log = unwrapped(&submit.log());
        assert_mentions(&log, "6 state points");
        assert_mentions(&log, "warning: `charge`: \"1,200\" is read as a list of 2");
    }
    // Without quotes or brackets it was never a list.
    assert_mentions(&cluster.stokesd("submit").args(toml).fails(), "1200");
    request["charge"] = json!("1,200");
    let status = cluster.status(&cluster.submit(&request));
    assert_mentions(&status["estimate"]["warnings"].to_string(), "write 1200");
}

#[test]
fn the_form_leaves_its_numbers_to_the_coordinator() {
    let cluster = Cluster::start("");
    let browser = Browser::start(cluster.folder());
    browser.open(&format!("{}/#/new", cluster.url));
    browser.click("form summary");
    browser.fill("#phi", "0.3");
    browser.fill("#y1", "0,5");
    browser.wait_for_text("#y1-error", "write 0.5");
    browser.fill("#y1", " ");
    for (key, text) in SAMPLE {
        browser.fill(&format!("#{key}"), text);
    }
    for (key, text, spelling) in COMMAS {
        browser.fill(&format!("#{key}"), text);
        browser.wait_for_text(&format!("#{key}-error"), &format!("write {spelling}"));
        browser.fill(&format!("#{key}"), spelling);
    }
    browser.fill("#charge", "1,200");
    browser.wait_for_text("#estimate .notice", "write 1200");
    for (key, text) in SAMPLE {
        browser.fill(&format!("#{key}"), text);
    }
    browser.press("#phi", ENTER);
    browser.wait_for_text("#overview .badge", "queued");
    let id = cluster.get("/v1/campaigns")["campaigns"][0]["id"].take();
    assert_is_the_sample(&cluster, id.as_str().unwrap());
}

#[test]
fn flags_that_are_no_keys_give_the_right_spelling_too() {
    for (flag, spelling) in [
        ("--tolerance 0,01", "0.01"),
        ("--box 12,5", "12.5"),
        ("--radius 0,5", "0.5"),
        ("--length-unit 2,5um", "2.5um"),
        ("--memory 1,5G", "1.5G"),
    ] {
        let refusal = stokesd(&format!("solve absent.xyz {flag}")).fails();
        assert_mentions(&refusal, &format!("write {spelling}"));
    }
    let refusal = stokesd("solve absent.xyz --tolerance 1%").fails();
    assert_mentions(&refusal, "absent.xyz");
}

#[test]
fn a_sieve_curve_packs_the_sizes_of_its_histogram() {
    let folder = tempfile::tempdir().unwrap();
    let radii = |headings: &str, weights: [u8; 6]| {
        let sieves = [0.15, 0.212, 0.3, 0.425, 0.6, 0.85].iter().zip(weights);
        let rows = String::from_iter(sieves.map(|(size, weight)| format!("\n{size},{weight}")));
        fs::write(folder.path().join("sizes.csv"), format!("{headings}{rows}")).unwrap();
        let mut pack =
            stokesd("pack --phi 0.1 --particles 100 --size-table sizes.csv -o a.xyz --json");
        let radii = pack.current_dir(&folder).json()["radii"].take();
        serde_json::from_value::<Vec<f64>>(radii).unwrap()
    };
    let (shares, passing) = ([5, 15, 30, 30, 15, 5], [5, 20, 50, 80, 95, 100]);
    let expected = radii("diameter (mm), volume", shares);
    for found in [
        radii("diameter (mm), mass", shares),
        radii("diameter (mm), volume passing (%)", passing),
        radii("sieve (mm), percent passing", passing),
    ] {
        // Over the mean radius. The sieves' ratios differ from each other by up to 0.3%.
        let is_near = |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() < 0.01;
        assert!(
            found.len() == 5 && found.iter().zip(&expected).all(is_near),
            "{found:?}"
        );
    }
}

#[test]
fn pack_and_theory_warn_of_a_histogram_that_may_be_cumulative() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("a.csv"),
        "diameter, volume\n1, 10\n2, 60\n3, 100",
    )
    .unwrap();
    for command in ["pack --particles 20 --out -", "theory"] {
        let mut command = stokesd(&format!("{command} --phi 0.1 --size-table a.csv"));
        let mut process = Process::start(command.current_dir(&folder));
        process.succeeds();
        assert_mentions(&unwrapped(&process.log()), "is read as a histogram");
    }
}
