//! Seeded faults in every part of a running cluster. `FAULT_SEED` picks another sequence.

use std::collections::BTreeMap;
use std::thread::sleep;
use std::time::Duration;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustix::process::Signal;
use serde_json::json;

use crate::harness::{Cluster, Cut, Process, Proxy, assert_same_numbers, stokesd, wait_until};

#[derive(Debug, Clone, Copy)]
enum Fault {
    KillWorker,
    TerminateWorker,
    /// For longer than a lease, so that it wakes up holding work that has been given away.
    FreezeWorker,
    KillCoordinator,
    CrashDatabase,
    Link(Cut),
}

const FAULTS: [Fault; 8] = [
    Fault::KillWorker,
    Fault::TerminateWorker,
    Fault::FreezeWorker,
    Fault::KillCoordinator,
    Fault::CrashDatabase,
    Fault::Link(Cut::MidPost),
    Fault::Link(Cut::Receipt),
    Fault::Link(Cut::Lease),
];

struct Storm {
    workers: [Process; 2],
    proxy: Proxy,
    cluster: Cluster,
    random: ChaCha8Rng,
}

fn worker(proxy: &Proxy) -> Process {
    let mut worker = Process::start(stokesd("worker --jobs 1 --server").arg(&proxy.url));
    worker.wait_for_log("joined the coordinator");
    worker
}

impl Storm {
    /// Whether the fault struck before the campaign was done.
    fn strike(&mut self, fault: Fault, id: &str) -> bool {
        sleep(Duration::from_millis(self.random.random_range(0..200)));
        let outage = Duration::from_millis(self.random.random_range(0..1500));
        let victim = &mut self.workers[self.random.random_range(0..2)];
        if self.cluster.is_done(id) {
            return false;
        }
        match fault {
            Fault::KillWorker => {
                victim.signal(Signal::KILL);
                *victim = worker(&self.proxy);
            }
            Fault::TerminateWorker => {
                victim.signal(Signal::TERM);
                victim.succeeds();
                *victim = worker(&self.proxy);
            }
            Fault::FreezeWorker => {
                victim.signal(Signal::STOP);
                sleep(Duration::from_secs(2) + outage);
                victim.signal(Signal::CONT);
            }
            Fault::KillCoordinator => {
                self.cluster.kill_coordinator();
                sleep(outage);
                self.cluster.start_coordinator();
                self.proxy.point_at(&self.cluster.url);
            }
            Fault::CrashDatabase => {
                self.cluster.crash_database();
                sleep(outage);
                self.cluster.start_database();
            }
            Fault::Link(cut) => {
                self.proxy.arm(cut);
                wait_until("a cut", || {
                    !self.proxy.is_armed() || self.cluster.is_done(id)
                });
                return !self.proxy.is_armed();
            }
        }
        true
    }
}

/// Runs one campaign from nothing, again and again, until this many faults have struck it.
fn survive(faults: usize) {
    let seed = std::env::var("FAULT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut plan: Vec<Fault> = FAULTS.into_iter().cycle().take(faults).collect();
    plan.shuffle(&mut random);

    let campaign = json!({"lambda": 2, "phi": [0.2, 0.4], "particles": 60, "configurations": 100});
    let cluster = Cluster::start("--lease-seconds 2");
    let expected = cluster.undisturbed(&campaign);
    let proxy = Proxy::start(&cluster.url);
    let workers = [worker(&proxy), worker(&proxy)];
    let mut storm = Storm {
        workers,
        proxy,
        cluster,
        random,
    };

    let (mut rounds, mut struck) = (0, BTreeMap::new());
    while !plan.is_empty() {
        let id = storm.cluster.submit_afresh(&campaign);
        wait_until("a lease", || storm.cluster.status(&id)["state"] != "queued");
        let mut completed = 0;
        while let Some(&fault) = plan.last().filter(|&&fault| storm.strike(fault, &id)) {
            plan.pop();
            *struck.entry(format!("{fault:?}")).or_insert(0) += 1;
            let now = storm.cluster.completed(&id);
            assert!(
                now >= completed,
                "{fault:?} lost samples that had been counted"
            );
            completed = now;
            // Faults come in threes. Without a pause, a configuration would rightly be given up.
            if plan.len().is_multiple_of(3) {
                wait_until("progress", || {
                    storm.cluster.completed(&id) > now || storm.cluster.is_done(&id)
                });
            }
        }
        let results = storm.cluster.finish(&id);
        assert_eq!(storm.cluster.completed(&id), 200);
        assert_same_numbers(&results, &expected);
        storm.cluster.assert_sound();
        storm.cluster.delete(&id);
        rounds += 1;
        assert!(
            rounds <= 2 * faults,
            "the campaign ends before faults can strike"
        );
    }
    assert!(storm.workers.iter_mut().all(Process::is_running));
    println!("seed {seed}: {rounds} campaigns survived {struck:?}");
}

#[test]
fn a_campaign_gives_the_same_numbers_through_every_kind_of_fault() {
    survive(FAULTS.len());
}

#[test]
#[ignore = "takes about eight minutes"]
fn campaigns_give_the_same_numbers_through_200_faults() {
    survive(200);
}
