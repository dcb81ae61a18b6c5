//! Users' text, and the names of settings, in messages.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::owner::Owner;

static BY_KEYWORD: AtomicBool = AtomicBool::new(false);

/// Escapes control characters, so that users' text can neither start a line nor steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Makes [`setting`] give keywords from now on. The Python package calls it once.
pub fn name_settings_by_keyword() {
    BY_KEYWORD.store(true, Ordering::Relaxed);
}

/// How a message names a setting: by its keyword in Python, and otherwise by its flag. The programs name flags even
/// where the Python package runs them.
///
/// ```
/// use irrproj_support::text::{name_settings_by_keyword, setting};
///
/// let advice = || format!("give {}", setting("--base 0", "base=0"));
/// assert_eq!(advice(), "give --base 0");
/// name_settings_by_keyword();
/// assert_eq!(advice(), "give base=0");
/// ```
pub fn setting(flag: &'static str, keyword: &'static str) -> &'static str {
    if BY_KEYWORD.load(Ordering::Relaxed) && Owner::get().is_none() { keyword } else { flag }
}
