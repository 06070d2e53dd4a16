//! Parallel tasks that share a budget. A *worker* runs one of them; workers may outnumber the threads.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::{Budget, SettingError};

/// Runs `work` on a rayon pool of its own, with at most 1,024 threads; by default one for each core.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, SettingError> {
    const NAME: &str = "the number of threads";
    SettingError::unless(threads.is_none_or(|n| (1..=1024).contains(&n)), NAME, "from 1 to 1024")?;
    match rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(_) => Err(SettingError::new(NAME, "one that this system can start")),
    }
}

/// The results of `count` tasks in their order, from `threads` plain threads. This is for tasks that
/// start a pool of their own: a thread of rayon's would take on another task while it waits for that pool.
pub fn on_plain_threads<T: Send>(
    count: usize,
    threads: usize,
    task: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let own = numbers.take_while(|&number| number < count);
        own.map(|number| (number, task(number))).collect::<Vec<_>>()
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(count)).map(|_| scope.spawn(work)).collect();
        let joined = workers.into_iter().map(|worker| worker.join());
        joined.flat_map(|own| own.unwrap_or_else(|panic| resume_unwind(panic))).collect()
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

/// How many workers to run where `wanted` would do. Under a time limit it is rounded up to keep all
/// threads busy. Otherwise it is `wanted`, since the result may not depend on the threads.
pub fn workers_for(budget: &Budget, wanted: usize) -> usize {
    let threads = rayon::current_num_threads();
    if budget.time_limit().is_some() { wanted.next_multiple_of(threads) } else { wanted }
}

/// Runs `task` on each of `workers` with an equal share of the budget. A worker whose time is gone before
/// it starts gives none.
///
/// A result that `is_enough` ends the other workers, but only under a time limit, where timing may
/// show in the result anyway.
pub(crate) fn on_workers<T: Send>(
    workers: usize,
    budget: &Budget,
    task: impl Fn(usize, &Budget) -> T + Sync,
    is_enough: impl Fn(&T) -> bool + Sync,
) -> Vec<Option<T>> {
    let budget = budget.clone().with_interrupt(budget.interrupt().child());
    let work = budget.iterations().map(|all| all.div_ceil(workers as u64));
    let (threads, started) = (rayon::current_num_threads(), AtomicUsize::new(0));
    let run = |worker: usize| {
        // Workers run in waves, and each wave has an equal part of the time that is left.
        let wave = started.fetch_add(1, Ordering::Relaxed) / threads;
        let own = budget.part(1.0 / (workers.div_ceil(threads) - wave) as f64, work);
        let result = budget.halted().is_none().then(|| task(worker, &own))?;
        if budget.time_limit().is_some() && is_enough(&result) {
            budget.interrupt().raise();
        }
        Some(result)
    };
    let mut results: Vec<_> = (0..workers).into_par_iter().rev().with_max_len(1).map(run).collect();
    results.reverse();
    results
}
