//! A line on standard error that shows long work going on.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// Shows only on a terminal, and clears itself when dropped.
///
/// A thread draws it, so that it also appears during one long step.
pub struct Progress {
    message: Arc<Mutex<String>>,
    /// The thread, which ends when the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start() -> Self {
        Self::at_work("")
    }

    /// Begins with `message` as the line.
    pub fn at_work(message: &str) -> Self {
        let message = Arc::new(Mutex::new(message.to_owned()));
        let painter = std::io::stderr().is_terminal().then(|| {
            let ((sender, receiver), message) = (mpsc::channel(), Arc::clone(&message));
            let goes_on = move |time| receiver.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let thread = thread::Builder::new().spawn(move || paint(&message, goes_on));
            Some(sender).zip(thread.ok())
        });
        Self { message, painter: painter.flatten() }
    }

    pub fn is_on_terminal(&self) -> bool {
        self.painter.is_some()
    }

    /// Replaces the line. `message` is called only on a terminal.
    pub fn show(&mut self, message: impl FnOnce() -> String) {
        if let (true, Ok(mut line)) = (self.is_on_terminal(), self.message.lock()) {
            *line = message();
        }
    }
}

fn paint(message: &Mutex<String>, goes_on_for: impl Fn(Duration) -> bool) {
    if !goes_on_for(QUIET) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    let bar = ProgressBar::new_spinner().with_elapsed(QUIET);
    bar.set_style(style.expect("a valid template"));
    while goes_on_for(REDRAW) {
        bar.set_message(message.lock().map(|line| line.clone()).unwrap_or_default());
        bar.tick();
    }
    bar.finish_and_clear();
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.painter.take() {
            drop(sender);
            // The line must be gone before the result is printed.
            let _ = thread.join();
        }
    }
}

/// Shows what some work is doing. Where there is no terminal, a line is logged after the time of the
/// `first_line`, and each doubling of it.
pub fn of_work(mut first_line: Option<Duration>) -> impl FnMut(&str) {
    let (mut progress, start) = (Progress::start(), Instant::now());
    move |doing| {
        progress.show(|| doing.into());
        let elapsed = start.elapsed();
        if !progress.is_on_terminal() && first_line.is_some_and(|time| elapsed >= time) {
            crate::output::log(&format!("after {} s: {doing}", elapsed.as_secs()));
            first_line = Some(2 * elapsed);
        }
    }
}
