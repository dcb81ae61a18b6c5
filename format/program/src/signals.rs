//! Panics, interrupts, and inputs that are overwritten while they are mapped. A signal's handler is installed when
//! first needed.

use std::sync::Once;

use irrproj_format::Error;
use irrproj_support::atomic::exit_without_drafts;
use irrproj_support::mapped::{self, MappedFile};
use irrproj_support::owner::Owner;

use crate::streams::note;

/// The status with which shells report an interrupt.
const INTERRUPTED: i32 = 130;
/// The status with which a Rust program ends after a panic.
const PANICKED: i32 = 101;

pub(crate) fn own_process() {
    exit_on_panic();
    Owner { on_named_draft: catch_interrupts, on_mapped_input: catch_changed_inputs }.claim();
}

/// A release build does not unwind, so no destructor would remove the drafts.
fn exit_on_panic() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        exit_if(|file| file.check_unchanged().is_err());
        usual(panic);
        exit_without_drafts(PANICKED);
    }));
}

fn catch_interrupts() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| drop(ctrlc::set_handler(|| exit_without_drafts(INTERRUPTED))));
}

/// Ends the process if a mapped file is to blame.
fn exit_if(is_to_blame: impl Fn(&MappedFile) -> bool) {
    mapped::blame(is_to_blame, |file| {
        note(&format!("error: {}", Error::from(file.changed())));
        exit_without_drafts(1);
    });
}

fn catch_changed_inputs() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // SAFETY: zeros are a valid `sigaction` with an empty mask, and the handler has the type that
        // SA_SIGINFO asks for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    });
}

/// A fault interrupts only the read that caused it. A read of a map holds no lock, so this may allocate.
extern "C" fn on_bus_error(_: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let (code, address) = unsafe { ((*info).si_code, (*info).si_addr().addr()) };
    if code == libc::BUS_ADRERR {
        exit_if(|file| file.addresses().contains(&address));
    }
    // SAFETY: both calls are safe in a handler. Any other SIGBUS ends the process as it would without us.
    unsafe {
        libc::signal(libc::SIGBUS, libc::SIG_DFL);
        libc::raise(libc::SIGBUS);
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use irrproj_support::outputs::Outputs;

    use super::*;

    #[test]
    fn an_interrupt_leaves_no_drafts_of_a_folder() {
        const CHILD: &str = "IRRPROJ_TEST_FOLDER";
        if let Some(top) = std::env::var_os(CHILD) {
            own_process();
            let folder = std::path::Path::new(&top).join("blocks");
            let mut outputs = Outputs::new(Vec::new(), [&folder], |_| true).unwrap();
            for number in 0.. {
                outputs.add(outputs.draft(&folder.join(number.to_string())).unwrap()).unwrap();
                if number == 100 {
                    assert_eq!(std::fs::read_dir(&top).unwrap().count(), 1);
                    // SAFETY: it takes no pointer.
                    unsafe { libc::raise(libc::SIGINT) };
                }
            }
        }
        let top = tempfile::tempdir().unwrap();
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.arg("an_interrupt_leaves_no_drafts").env(CHILD, top.path()).output().unwrap();
        assert_eq!(output.status.code(), Some(INTERRUPTED));
        assert_eq!(std::fs::read_dir(&top).unwrap().count(), 0);
    }

    #[test]
    fn a_panic_on_any_thread_ends_the_process() {
        const CHILD: &str = "IRRPROJ_TEST_PANICS";
        if std::env::var_os(CHILD).is_some() {
            own_process();
            let _ = std::thread::spawn(|| panic!("planted")).join();
            return;
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.args(["--nocapture", "a_panic_on_any_thread"]).env(CHILD, "").output().unwrap();
        assert_eq!(output.status.code(), Some(PANICKED));
        assert!(String::from_utf8_lossy(&output.stderr).contains("planted"));
    }
}
