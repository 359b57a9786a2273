//! Workers as a job array on a real Slurm, which `scripts/test-on-slurm` provides.

use std::fs;

use serde_json::{Value, json};

use crate::harness::{
    Cluster, Proxy, Run, assert_mentions, assert_same_numbers, isolated, wait_until,
};

#[test]
#[ignore = "needs Slurm: run scripts/test-on-slurm"]
fn a_campaign_finishes_on_a_job_array_with_one_task_cancelled_midway() {
    // Leases outlast the test, so the cancelled worker must have returned its own.
    let cluster = Cluster::start("--lease-seconds 600");
    let campaign = json!({"lambda": 2, "phi": 0.3, "particles": 100, "configurations": 200});
    let expected = cluster.undisturbed(&campaign);

    let id = cluster.submit_afresh(&campaign);
    let proxy = Proxy::start(&cluster.url);
    proxy.hold_posts(true);
    let mut submit = cluster.stokesd(
        "slurm --workers 2 --cores 1 --memory-per-core 500M --time 10 --exit-when-idle 3 --submit",
    );
    let job = submit
        .args(["--server", &proxy.url, "--", "--comment=two words"])
        .succeeds();
    let job = job.trim();
    wait_until("both tasks to hold samples", || proxy.held_posts() >= 2);
    assert_mentions(&isolated("squeue", "-h -o %k").succeeds(), "two words");

    let workers = cluster.get("/v1/workers");
    let on_slurm = |worker: &&Value| worker["name"].as_str().unwrap().contains("Slurm job");
    let workers: Vec<_> = workers["workers"]
        .as_array()
        .unwrap()
        .iter()
        .filter(on_slurm)
        .collect();
    assert_eq!(workers.len(), 2);
    for worker in workers {
        assert_eq!(
            (&worker["cores"], &worker["memory_bytes"]),
            (&json!(1), &json!(450 << 20))
        );
        assert!((300.0..600.0).contains(&worker["seconds_left"].as_f64().unwrap()));
    }

    isolated("scancel", &format!("{job}_1")).succeeds();
    let log = |task| {
        fs::read_to_string(cluster.folder().join(format!("stokesd-{job}_{task}.log"))).unwrap()
    };
    wait_until("the cancelled task to notice", || {
        log(1).contains("it was asked to")
    });
    proxy.hold_posts(false);

    assert_same_numbers(&cluster.finish(&id), &expected);
    cluster.assert_sound();
    wait_until("the array to end", || {
        isolated("squeue", "-h").succeeds().is_empty()
    });
    assert_mentions(&log(1), "the worker has stopped");
    assert_mentions(&log(2), "there is no work");
}
