//! The asynchronous runtime and its signals, for the commands that talk to a coordinator.

use anyhow::Context;
use tokio::runtime::Builder;
use tokio::signal::unix::{SignalKind, signal};

use crate::output;

/// The exit status of a command that a signal ended early, as shells give for Ctrl-C.
pub(crate) const INTERRUPTED: i32 = 130;

/// Runs a command that mostly waits. It gets few threads, so that the cores stay with the solves.
pub(crate) fn block_on<T>(command: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    block_on_threads(2, command)
}

pub(crate) fn block_on_threads<T>(
    threads: usize,
    command: impl Future<Output = anyhow::Result<T>>,
) -> anyhow::Result<T> {
    let runtime = Builder::new_multi_thread()
        .worker_threads(threads)
        .enable_all()
        .build();
    let runtime = runtime.context("cannot start the runtime")?;
    let result = runtime.block_on(command);
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();
    result
}

/// Resolves at the first SIGINT or SIGTERM after this call. Another SIGINT ends the process.
pub(crate) fn stop_signal() -> anyhow::Result<impl Future<Output = ()> + Send + Unpin> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let (sender, receiver) = tokio::sync::oneshot::channel();
    tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        let _ = sender.send(());
        // `timeout` signals both a command and its group, which is one request and not two.
        let pause = std::time::Duration::from_millis(200);
        let _ =
            tokio::time::timeout(pause, async { while interrupt.recv().await.is_some() {} }).await;
        interrupt.recv().await;
        output::note("stopped at once");
        exit(INTERRUPTED);
    });
    Ok(Box::pin(async { drop(receiver.await) }))
}

/// Ends the process without exit handlers: OpenBLAS's would free the buffers of a solve that is
/// still running, and turn a clean stop into a crash.
pub(crate) fn exit(status: i32) -> ! {
    let _ = std::io::Write::flush(&mut std::io::stdout());
    signal_hook::low_level::exit(status)
}
