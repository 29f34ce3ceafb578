//! A file may hold any name. What could steer a terminal is escaped in all that we write.

use serde::Serialize;

/// Control characters, line separators, and the marks that reorder text.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `name` with everything that could steer a terminal escaped. A file may hold any name.
pub fn printable(name: &str) -> String {
    name.chars()
        .map(|c| if steers(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// `value` as a line of JSON, whose doubles and strings read back exactly.
pub fn json_line(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect("every key is a string");
    let mut line = String::with_capacity(text.len() + 1);
    // Serde escapes only what lies below a space, and the rest can only stand within strings.
    for c in text.chars() {
        if steers(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}
