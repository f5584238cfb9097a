//! Ctrl-C and its kin, which end a process without running its destructors.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;
use std::{fs, process, thread};

use signal_hook::consts::signal;
use signal_hook::{flag, low_level};

use super::output::drafts;

const SIGNALS: &[c_int] = &[
    signal::SIGINT,
    signal::SIGTERM,
    #[cfg(unix)]
    signal::SIGHUP,
    #[cfg(unix)]
    signal::SIGQUIT,
    #[cfg(unix)]
    signal::SIGXFSZ,
];

/// From now on, a signal that ends the process first removes every unfinished [`Output`](super::Output).
///
/// This takes over the process's signals, so it is for a `main` function to call.
pub fn clean_up_on_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        let caught = Arc::new(AtomicUsize::new(0));
        let watched = Arc::clone(&caught);
        // If either step fails, the signal keeps its usual effect, which at worst leaves a draft.
        if thread::Builder::new()
            .spawn(move || watch(&watched))
            .is_ok()
        {
            for &signal in SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
                let _ = flag::register_usize(signal, Arc::clone(&caught), signal as usize);
            }
        }
    });
}

/// Polls, as a flag is all that a handler can set on every system. The main thread cannot do
/// this, since it may be blocked on a pipe.
fn watch(caught: &AtomicUsize) -> ! {
    while caught.load(Ordering::SeqCst) == 0 {
        thread::sleep(Duration::from_millis(10));
    }
    let signal = caught.load(Ordering::SeqCst) as c_int;
    // Held to the end, so that no draft is started or named meanwhile.
    let drafts = drafts();
    for draft in drafts.iter() {
        let _ = fs::remove_file(draft);
    }
    // Dying of the signal itself tells a shell to stop its loop too.
    let _ = low_level::emulate_default_handler(signal);
    process::exit(128 + signal)
}

/// Whether the parent asked for this signal to be ignored, as `nohup` does.
#[cfg(unix)]
#[doc(hidden)]
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
