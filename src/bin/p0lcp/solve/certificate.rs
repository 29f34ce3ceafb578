//! `--certify`.

use serde::Serialize;

#[derive(Serialize)]
pub struct Certificate {}

impl Certificate {
    pub fn summary(&self) -> String {
        String::new()
    }
}
