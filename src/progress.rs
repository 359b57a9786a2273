//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use stokesd_common::wire::CampaignSummary;
pub(crate) use stokesd_workflows::progress::{describe, follow, require_success};
use stokesd_workflows::text_table::{terminal_width, wrapped};
use stokesd_workflows::{Watch, units};

use crate::output;

/// Without a terminal, as in a batch job, a line is printed this often.
const LINE_INTERVAL: Duration = Duration::from_secs(10);
const TICK: Duration = Duration::from_millis(500);

pub(crate) struct Progress {
    bar: ProgressBar,
    last_line: (Instant, String),
}

impl Progress {
    pub(crate) fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {bar:30.cyan/dim} {percent:>3}%  {wide_msg}");
        let style = style.expect("the template is valid").progress_chars("━╸─");
        let bar = ProgressBar::new(1)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            last_line: (Instant::now() - LINE_INTERVAL / 10 * 8, String::new()),
        }
    }

    pub(crate) fn show(&mut self, campaign: &CampaignSummary) {
        let line = describe(campaign);
        if !self.bar.is_hidden() {
            self.bar.set_length(campaign.total);
            self.bar.set_position(campaign.completed);
            self.bar.set_message(line);
        } else if campaign.state.is_final()
            || (self.last_line.0.elapsed() >= LINE_INTERVAL && line != self.last_line.1)
        {
            output::note(&line);
            self.last_line = (Instant::now(), line);
        }
    }
}

/// Does some work of this process, and shows its progress and its notes.
pub(crate) fn showing<T>(work: impl FnOnce(&Watch) -> T) -> T {
    let Progress { bar, .. } = Progress::new();
    bar.set_length(1000);
    let notes = bar.clone();
    let watch =
        &Watch::new(move |note| notes.suspend(|| output::note(wrapped(note, terminal_width()))));
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut last_line = Instant::now();
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (now, time) = (watch.progress(), units::time(bar.elapsed().as_secs_f64()));
                bar.set_position((1000.0 * now.share) as u64);
                bar.set_message(format!("{}, {time}", now.text));
                if bar.is_hidden() && last_line.elapsed() > 3 * LINE_INTERVAL {
                    last_line = Instant::now();
                    output::note(format_args!(
                        "{:.0}% solved after {time}",
                        100.0 * now.share
                    ));
                }
            }
            bar.finish_and_clear();
        });
        let outcome = work(watch);
        drop(running);
        outcome
    })
}
