//! A child process that does not outlive its test.

use std::process::{Child, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::NamedTempFile;

use super::wait_for;

pub(crate) struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command
            .stdin(Stdio::null())
            .stdout(stdout.reopen().unwrap())
            .stderr(stderr.reopen().unwrap());
        let child = command
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Self {
            child,
            stdout,
            stderr,
        }
    }

    /// Its standard error so far.
    pub(crate) fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(&self.stderr).unwrap()).into_owned()
    }

    /// Waits for a line of standard error with this text, and gives what follows the text.
    #[track_caller]
    pub(crate) fn wait_for_log(&mut self, text: &str) -> String {
        wait_for(text, || {
            let (was_running, log) = (self.is_running(), self.log());
            let rest = log
                .split_once(text)
                .and_then(|(_, rest)| rest.split_once('\n'));
            assert!(
                was_running || rest.is_some(),
                "it ended without saying {text:?}"
            );
            rest.map(|(line, _)| line.to_owned())
        })
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub(crate) fn signal(&mut self, signal: Signal) {
        assert!(self.is_running(), "it has ended by itself");
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub(crate) fn wait(&mut self) -> ExitStatus {
        wait_for("a process to end", || self.child.try_wait().unwrap())
    }

    /// Watches it to its end, for the most memory that it held.
    pub(crate) fn peak_memory_bytes(&mut self) -> u64 {
        let (path, mut peak) = (format!("/proc/{}/status", self.id()), 0);
        while self.is_running() {
            let status = std::fs::read_to_string(&path).unwrap_or_default();
            let kilobytes = status
                .split_once("VmHWM:")
                .and_then(|(_, rest)| rest.split_whitespace().next());
            peak = kilobytes.map_or(peak, |kilobytes| 1024 * kilobytes.parse::<u64>().unwrap());
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        peak
    }

    /// Waits for success, and gives the standard output.
    #[track_caller]
    pub(crate) fn succeeds(&mut self) -> String {
        let status = self.wait();
        assert!(status.success(), "it ended with {status}");
        self.output()
    }

    /// Waits for an orderly failure, and gives the standard error.
    #[track_caller]
    pub(crate) fn fails(&mut self) -> String {
        let status = self.wait();
        assert!(
            matches!(status.code(), Some(1 | 2)),
            "it ended with {status}"
        );
        self.log()
    }

    /// Its standard output so far.
    pub(crate) fn output(&self) -> String {
        std::fs::read_to_string(&self.stdout).unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!(
                "--- the log of process {}:\n{}",
                self.child.id(),
                self.log()
            );
        }
    }
}
