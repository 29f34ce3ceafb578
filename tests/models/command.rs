//! Runs the built command.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}", self.stderr))
    }

    /// Asserts that the input was refused, with a message that holds `words` and no output.
    pub fn assert_refused(&self, words: &str) {
        assert_eq!((self.code, self.stdout.as_str()), (2, ""), "{}", self.stderr);
        assert!(self.stderr.contains(words), "{}", self.stderr);
    }
}

/// Runs `p0lcp` in `folder`, with the words of `line` as its arguments.
pub fn p0lcp(folder: &impl AsRef<Path>, line: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_p0lcp"));
    let output = command.current_dir(folder).args(line.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
