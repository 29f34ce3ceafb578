//! Standard output and error, which survive a closed pipe.

use std::io::{self, Write};

use p0lcp::answer::printable;
use serde::Serialize;

use crate::Failure;

/// Prints `text` as it is. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    unless_closed(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
        .map_err(|error| format!("cannot write to standard output: {error}").into())
}

pub(super) fn unless_closed(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// `value` as a line of JSON, whose doubles read back exactly.
pub fn json(value: &impl Serialize) -> Result<String, Failure> {
    Ok(p0lcp::answer::json_line(value))
}

/// Prints `label: message` on standard error.
pub fn remark(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    log(&format!("{label}: {}", lines.join("\n")));
}

/// Prints a line of our own on standard error.
pub fn log(line: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{line}");
}
