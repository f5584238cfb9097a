//! The entry points. One buffer holds each request, and then its answer.

use std::cell::RefCell;

use crate::Player;

thread_local! {
    static PLAYER: RefCell<Player> = RefCell::default();
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// Gives the buffer this length, and tells where it lies.
// SAFETY: nothing else in the module has this name, nor those below.
#[unsafe(no_mangle)]
extern "C" fn bluesbox_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Answers the request in the buffer, and gives the answer's length: negative for an error's text.
// SAFETY: as above.
#[unsafe(no_mangle)]
extern "C" fn bluesbox_answer() -> isize {
    let request = BUFFER.take();
    let (answer, sign) = match PLAYER.with_borrow_mut(|player| player.answer(&request)) {
        Ok(answer) => (answer, 1),
        Err(error) => (error.to_string().into_bytes(), -1),
    };
    let length = answer.len() as isize;
    BUFFER.set(answer);
    sign * length
}
