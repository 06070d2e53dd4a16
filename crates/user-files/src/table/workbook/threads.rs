//! Splits the work on a large sheet between two threads.

use crate::diagnostic::Fault;

/// Runs `first` on this thread and `second` on another. Fails if either does, or if no thread can start.
pub(super) fn join<A, B: Send>(
    first: impl FnOnce() -> Result<A, Fault>,
    second: impl FnOnce() -> Result<B, Fault> + Send,
) -> Result<(A, B), Fault> {
    std::thread::scope(|scope| {
        let second = std::thread::Builder::new().spawn_scoped(scope, second)?;
        Ok((first()?, second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?))
    })
}
