//! The client commands, over HTTP and HTTPS.

use std::fs;
use std::process::Stdio;

use crate::harness::{Cluster, Process, Run, assert_mentions, isolated, stokesd};

#[test]
fn a_campaign_is_steered_from_the_command_line() {
    let cluster = Cluster::start("");
    let run = |arguments: &str| cluster.stokesd(arguments);
    let submit = "submit --name sweep --phi 0.1,0.2 --particles 12 --configurations 3";
    assert_eq!(
        run(submit).args(["--dry-run", "--json"]).json()["configurations"],
        6
    );
    assert_mentions(&run("status").succeeds(), "no campaigns");

    let id = run(submit).args(["--idempotency-key", "once"]).succeeds();
    assert_eq!(
        run(submit).args(["--idempotency-key", "once"]).succeeds(),
        id
    );
    let id = id.trim();
    assert_mentions(&run("status").succeeds(), "no worker");
    assert_eq!(run("pause sweep --json").json()["state"], "paused");
    assert_mentions(&run("cancel").arg(&id[..8]).succeeds(), "cancelled");
    assert_mentions(&run("status --watch").arg(id).fails(), "cancelled");
    assert_eq!(run("resume --json").arg(id).json()["state"], "queued");

    let mut watcher = Process::start(run("status --watch").arg(id));
    run("worker --jobs 2 --exit-when-idle 0").succeeds();
    assert_mentions(&watcher.succeeds(), "6/6 configurations, done");
    assert_mentions(&run("status --workers").succeeds(), "gone");
    assert_mentions(&run("results").succeeds(), "viscosity");
    assert_eq!(run("results --json").arg(id).json(), cluster.finish(id));

    run("submit --phi 0.3").succeeds();
    assert_mentions(&run("status --limit 1").succeeds(), "--limit");

    run("delete sweep").succeeds();
    assert_mentions(&run("results sweep").fails(), "no campaign");
    assert_mentions(&run("status").arg(id).fails(), "campaign");
}

#[test]
fn https_with_a_private_ca_and_tokens_works_and_logs_no_token() {
    let folder = tempfile::tempdir().unwrap();
    let new_key = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
    for rest in [
        "-subj /CN=test-ca -keyout ca.key -out ca.pem",
        "-subj /CN=other-ca -keyout other.key -out other.pem",
        "-subj /CN=server -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        isolated("openssl", &format!("{new_key} {rest}"))
            .current_dir(&folder)
            .succeeds();
    }
    let [reader, submitter, worker] =
        ["reads", "submits", "works"].map(|role| format!("secret-0123456789-{role}"));
    fs::write(
        folder.path().join("tokens"),
        format!("read {reader}\nsubmit {submitter}\n"),
    )
    .unwrap();
    fs::write(folder.path().join("work.token"), format!("{worker}\n")).unwrap();

    let mut serve = stokesd(
        "serve --listen 127.0.0.1:0 --tokens-file tokens --tls-cert server.pem --tls-key server.key",
    );
    serve
        .current_dir(&folder)
        .env("STOKESD_WORK_TOKEN", &worker)
        .env("RUST_LOG", "trace");
    let mut server = Process::start(&mut serve);
    let url = server.wait_for_log("listening on ");
    let run = |token: &str, arguments: &str| {
        let mut command = stokesd(arguments);
        command
            .current_dir(&folder)
            .env("STOKESD_SERVER", &url)
            .env("STOKESD_CA_FILE", "ca.pem");
        command.env("STOKESD_TOKEN", token);
        command
    };

    let submit = "submit --phi 0.2 --particles 12 --configurations 2";
    assert_mentions(&run("", "status").fails(), "STOKESD_TOKEN");
    assert_mentions(&run(&reader, submit).fails(), "submit");
    assert_mentions(&run(&submitter, "worker").fails(), "work");
    assert_mentions(
        &run(&worker, "worker --ca-file other.pem").fails(),
        "--ca-file",
    );
    let plain = format!("worker --server {}", url.replace("https", "http"));
    assert_mentions(&run(&worker, &plain).fails(), "https://");
    run(&submitter, submit).succeeds();
    let mut working = run(
        "",
        "worker --jobs 1 --token-file work.token --exit-when-idle 0",
    );
    let mut working = Process::start(working.env("RUST_LOG", "trace"));
    working.succeeds();
    assert_eq!(run(&reader, "status --watch --json").json()["completed"], 2);

    server.signal(rustix::process::Signal::TERM);
    server.succeeds();
    let help = run(&worker, "worker --help").succeeds();
    let script = run(&worker, "slurm --workers 2").succeeds();
    for text in [server.log(), working.log(), help, script] {
        assert!(!text.is_empty() && !text.contains("secret-"));
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = stokesd("completions bash")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    assert_mentions(&stokesd("completions zsh").succeeds(), "--target-error");
}
