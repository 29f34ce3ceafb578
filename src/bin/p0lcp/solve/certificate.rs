//! The certificate of an answer, or the reason why it has none.

use serde::Serialize;
use serde_json::Value;

#[derive(Serialize)]
pub struct Certificate {
    pub certificate: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate_reason: Option<String>,
}

impl Certificate {
    pub fn summary(&self) -> String {
        match &self.certificate_reason {
            Some(reason) => format!("No certificate: {reason}."),
            None => "Proved in rational arithmetic, for the file's decimals.".into(),
        }
    }
}
