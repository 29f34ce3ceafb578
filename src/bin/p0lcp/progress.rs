//! A line on standard error that shows long work going on.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// Shows only on a terminal, and clears itself when dropped.
pub struct Progress {
    /// When the work began, if there is a terminal to show it on.
    start: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn start() -> Self {
        Self { start: std::io::stderr().is_terminal().then(Instant::now), bar: None }
    }

    /// Replaces the line. `message` is called only if the line is shown.
    pub fn show(&mut self, message: impl FnOnce() -> String) {
        let Some(elapsed) = self.start.map(|start| start.elapsed()).filter(|&time| time >= QUIET)
        else {
            return;
        };
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let bar = ProgressBar::new_spinner().with_elapsed(elapsed);
            bar.set_style(style.expect("a valid template"));
            bar.enable_steady_tick(REDRAW);
            bar
        });
        bar.set_message(message());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
