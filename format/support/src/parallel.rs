//! Mapping a list of tasks on all threads, at little cost to the build.
//!
//! Each use of rayon compiles a scheduler of its own, of some 10 kB. Here all uses share one, and a task costs an
//! indirect call more.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

const UNSHARED: &str = "one thread alone takes each slot, and a panic has been passed on";

/// The results, in the order of the tasks.
pub fn map<T: Send, U: Send>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    let Ok(results) = try_map(tasks, |task| Ok::<U, Infallible>(work(task)));
    results
}

/// The same, or the error of the first task that fails, whichever thread meets one first.
pub fn try_map<T: Send, U: Send, E: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<U, E> + Sync,
) -> Result<Vec<U>, E> {
    let slots: Vec<_> =
        tasks.into_iter().map(|task| Mutex::new(Slot { task: Some(task), result: None })).collect();
    run_until_failure(slots.len(), &|number| {
        let slot = &mut *slots[number].lock().expect(UNSHARED);
        slot.result = slot.task.take().map(&work);
        matches!(slot.result, Some(Ok(_)))
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.push(slot.into_inner().expect(UNSHARED).result.expect("all tasks up to a failure have run")?);
    }
    Ok(results)
}

/// Like [`map`], for items so cheap that a thread should take at least `batch` of them.
pub fn map_in_batches<'a, T: Sync, U: Send>(
    items: &'a [T],
    batch: usize,
    work: impl Fn(&'a T) -> U + Sync,
) -> Vec<U> {
    tabulate(items.len(), batch, &|number| work(&items[number]))
}

/// The values of `work` below `count`. A thread takes at least `batch` numbers.
pub fn tabulate<U: Send>(count: usize, batch: usize, work: &(dyn Fn(usize) -> U + Sync)) -> Vec<U> {
    if count < 2 * batch {
        return (0..count).map(work).collect();
    }
    let mut results: Vec<Option<U>> = std::iter::repeat_with(|| None).take(count).collect();
    for_each_chunk(&mut results, batch, &|start, chunk| {
        for (number, result) in (start..).zip(chunk) {
            *result = Some(work(number));
        }
    });
    results.into_iter().map(|result| result.expect("every chunk was filled")).collect()
}

/// Calls `work` with the offset of each piece of `items`, and that piece. All but the last have this length.
pub fn for_each_chunk<T: Send>(items: &mut [T], length: usize, work: &(dyn Fn(usize, &mut [T]) + Sync)) {
    let chunks: Vec<Mutex<&mut [T]>> = items.chunks_mut(length).map(Mutex::new).collect();
    run_until_failure(chunks.len(), &|number| {
        work(number * length, &mut chunks[number].lock().expect(UNSHARED));
        true
    });
}

/// Both results, from two threads if another is idle.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let mut first = Some(first);
    let mut second = Some(second);
    let mut a = None;
    let mut b = None;
    run_both(&mut || a = first.take().map(|work| work()), &mut || b = second.take().map(|work| work()));
    a.zip(b).expect("both have run")
}

fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

struct Slot<T, R> {
    task: Option<T>,
    result: Option<R>,
}

/// Runs each number below `count`, but may leave out those after one that fails.
fn run_until_failure(count: usize, succeeds: &(dyn Fn(usize) -> bool + Sync)) {
    let first_failure = AtomicUsize::new(count);
    // Tasks differ widely in cost, so any can be stolen alone unless there are very many.
    (0..count).into_par_iter().with_max_len(1 + count / 1024).for_each(|number| {
        if number < first_failure.load(Ordering::Relaxed) && !succeeds(number) {
            first_failure.fetch_min(number, Ordering::Relaxed);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_first_failure_wins() {
        for count in [0, 1, 5000] {
            assert!(map(0..count, |n| 2 * n).into_iter().eq((0..count).map(|n| 2 * n)));
        }
        assert_eq!(try_map(0..5000, |n| if n < 2400 { Ok(n) } else { Err(n) }), Err(2400));
    }

    #[test]
    fn batches_cover_every_item_once() {
        for (count, batch) in [(0, 1), (1, 1), (2, 1), (13, 7), (14, 7), (5003, 7)] {
            let mut items = vec![0; count];
            for_each_chunk(&mut items, batch, &|start, chunk| {
                (start..).zip(chunk).for_each(|(number, item)| *item += number);
            });
            assert!(map_in_batches(&items, batch, |n| 2 * n).into_iter().eq((0..count).map(|n| 2 * n)));
        }
    }

    #[test]
    fn a_join_keeps_its_sides() {
        assert_eq!(join(|| 1, || 2), (1, 2));
    }
}
