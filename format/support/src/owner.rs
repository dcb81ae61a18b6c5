//! The program that owns the process. A library must not catch signals, so it tells the owner when to.

use std::sync::OnceLock;

static OWNER: OnceLock<Owner> = OnceLock::new();

/// What a program does when it first needs a handler.
pub struct Owner {
    /// A draft has a name, which an interrupt must remove.
    pub on_named_draft: fn(),
    /// An input is mapped, and another program may overwrite it.
    pub on_mapped_input: fn(),
}

impl Owner {
    /// Makes this the owner, unless there is one.
    pub fn claim(self) {
        OWNER.get_or_init(|| self);
    }

    /// `None` in a process that is not one of our programs.
    pub fn get() -> Option<&'static Self> {
        OWNER.get()
    }
}
