//! Users' text in messages.

/// Escapes control characters, so that users' text can neither start a line nor steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
