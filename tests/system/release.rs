//! The real binary of release 0.1.0 beside this one. `scripts/test-old-release` builds it.

use std::process::Command;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::harness::{Cluster, Process, Run, assert_mentions, isolated, stokesd, wait_until};

fn old(arguments: &str) -> Command {
    isolated(std::env::var_os("OLD_STOKESD").unwrap(), arguments)
}

/// Everything that the old version said of the points, apart from words and its truncation errors, is
/// still said. Single precision rounds differently when the unknowns stand in another order.
#[track_caller]
fn assert_same_results(now: &Value, then: &Value) {
    match then {
        Value::Object(keys) => keys
            .iter()
            .filter(|(key, _)| {
                !["id", "version", "warnings", "truncation_error"].contains(&key.as_str())
            })
            .for_each(|(key, then)| match key.as_str() {
                "contact_values" => assert_same_results(&now[key], &never_negative(then)),
                _ => assert_same_results(&now[key], then),
            }),
        Value::Array(items) => {
            (0..items.len()).for_each(|n| assert_same_results(&now[n], &then[n]))
        }
        Value::Number(number) => {
            let (now, then) = (now.as_f64().unwrap(), number.as_f64().unwrap());
            assert!(
                (now - then).abs() <= 1e-5 * then.abs() + 1e-7,
                "{now} was {then}"
            );
        }
        _ => assert_eq!(now, then),
    }
}

/// 0.1.0 could extrapolate a contact value below zero, which was wrong.
fn never_negative(contact_values: &Value) -> Value {
    let mut corrected = contact_values.clone();
    for mean in corrected["mean"].as_array_mut().unwrap() {
        *mean = json!(mean.as_f64().unwrap().max(0.0));
    }
    corrected
}

const CAMPAIGN: &str = "--lambda 1,2 --phi 0.3 --particles 30 --configurations 6 --json";

#[test]
#[ignore = "needs the old binary: run scripts/test-old-release"]
fn it_works_as_a_worker_and_as_a_client() {
    let cluster = Cluster::start("");
    let client = |arguments: &str| {
        let mut command = old(arguments);
        command
            .env("STOKESD_SERVER", &cluster.url)
            .current_dir(cluster.folder());
        command
    };
    let _worker = Process::start(&mut client("worker --jobs 1"));
    client("pack --phi 0.3 --particles 20 --out a.xyz").succeeds();
    for campaign in [CAMPAIGN, "a.xyz --order 3 --json"] {
        let submitted = client(&format!("submit {campaign}")).json();
        let id = submitted["id"].as_str().unwrap();
        client("status --watch").arg(id).succeeds();
        assert_mentions(
            &client("results --out exported").arg(id).succeeds(),
            "viscosity",
        );
        let alone = client(&format!("run {campaign} --data-dir old")).json();
        assert_same_results(&client("results --json").arg(id).json(), &alone);
    }
    assert_eq!(
        client("status --workers --json").json()["workers"][0]["completed"],
        13
    );
    cluster.assert_sound();
}

#[test]
#[ignore = "needs the old binary: run scripts/test-old-release"]
fn its_data_folder_opens_with_the_same_results_and_finishes_its_campaign() {
    let folder = tempfile::tempdir().unwrap();
    let finished = old(&format!("run {CAMPAIGN}")).current_dir(&folder).json();
    let long = json!({"phi": 0.2, "particles": 12, "order": 3, "configurations": 400});
    std::fs::write(folder.path().join("long.json"), long.to_string()).unwrap();
    let expected = old("run long.json --json --data-dir whole")
        .current_dir(&folder)
        .json();

    let mut server = Process::start(old("serve --listen 127.0.0.1:0").current_dir(&folder));
    let mut url = server.wait_for_log("listening on ");
    let id = old("submit long.json --server")
        .arg(&url)
        .current_dir(&folder)
        .succeeds();
    let status = |url: &str| {
        stokesd("status --json")
            .args([id.trim(), "--server", url])
            .json()
    };
    let mut worker = Process::start(old("worker --jobs 1 --server").arg(&url));
    wait_until("a sample", || status(&url)["completed"] != 0);
    worker.signal(Signal::TERM);
    worker.succeeds();
    assert_ne!(status(&url)["state"], "done");
    server.signal(Signal::KILL);

    let mut server = Process::start(stokesd("serve --listen 127.0.0.1:0").current_dir(&folder));
    url = server.wait_for_log("listening on ");
    let results = |id: &str| {
        stokesd("results --json")
            .args([id, "--server", &url])
            .json()
    };
    assert_same_results(&results(finished["id"].as_str().unwrap()), &finished);
    let _worker = Process::start(stokesd("worker --server").arg(&url));
    wait_until("the end", || status(&url)["state"] == "done");
    assert_same_results(&results(id.trim()), &expected);
}
