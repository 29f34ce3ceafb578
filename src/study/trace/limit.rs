//! The limit of a path, as JSON and as text.

use serde::Serialize;

#[derive(Serialize)]
pub struct Limit {
    x: Option<Vec<String>>,
    exponents: Option<Exponents>,
    proved: Proved,
    reason: Option<String>,
}

#[derive(Serialize)]
struct Exponents {
    x: Vec<String>,
    y: Vec<String>,
}

#[derive(Serialize)]
struct Proved {
    x: bool,
    exponents: bool,
}

#[cfg(feature = "exact")]
impl From<crate::exact::Limit> for Limit {
    fn from(limit: crate::exact::Limit) -> Self {
        let words = |values: Vec<_>| values.iter().map(ToString::to_string).collect();
        Self {
            x: limit.x.map(words),
            exponents: limit.exponents.map(|of| Exponents { x: words(of.x), y: words(of.y) }),
            proved: Proved { x: limit.is_x_proved, exponents: limit.are_exponents_proved },
            reason: Some(limit.reasons.join("; ")).filter(|reason| !reason.is_empty()),
        }
    }
}

impl Limit {
    pub fn text(&self) -> String {
        let line = |name: &str, values: &[String], is_proved: bool| {
            let standing = if is_proved { "proved" } else { "not proved" };
            format!("{name:16}[{}] ({standing})\n", values.join(", "))
        };
        let mut lines: Vec<String> =
            self.x.iter().map(|x| line("limit of x", x, self.proved.x)).collect();
        if let Some(Exponents { x, y }) = &self.exponents {
            lines.push(line("exponents of x", x, self.proved.exponents));
            lines.push(line("exponents of y", y, self.proved.exponents));
        }
        lines.extend(self.reason.iter().map(|reason| format!("{reason}\n")));
        lines.concat()
    }
}
