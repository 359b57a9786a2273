//! Independent tasks on a few threads.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that help callers. There are as many as were ever wanted at one time.
struct Helpers {
    pool: Option<Arc<ThreadPool>>,
    wanted: usize,
    process: u32,
}

static HELPERS: Mutex<Helpers> = Mutex::new(Helpers {
    pool: None,
    wanted: 0,
    process: 0,
});

/// Some of the helpers, for the time of one call.
struct Loan(usize);

impl Loan {
    /// There is no pool if the system gives no more threads.
    fn new(count: usize) -> (Self, Option<Arc<ThreadPool>>) {
        let mut helpers = lock(&HELPERS);
        if helpers.process != std::process::id() {
            // A child of `fork`, as in Python's multiprocessing, has none of its parent's threads.
            std::mem::forget(helpers.pool.take());
            (helpers.wanted, helpers.process) = (0, std::process::id());
        }
        helpers.wanted += count;
        if (helpers.pool.as_ref()).map_or(0, |pool| pool.current_num_threads()) < helpers.wanted {
            let larger = ThreadPoolBuilder::new().num_threads(helpers.wanted).build();
            helpers.pool = larger.ok().map(Arc::new).or(helpers.pool.take());
        }
        (Self(count), helpers.pool.clone())
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        lock(&HELPERS).wanted -= self.0;
    }
}

/// Runs the task on every item, on this thread and up to `threads` − 1 others.
pub(crate) fn for_each<T>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    task: impl Fn(T) + Sync,
) {
    let threads = threads.min(items.size_hint().1.unwrap_or(threads));
    if threads <= 1 {
        return items.for_each(task);
    }
    let items = Mutex::new(items.fuse());
    let work = || std::iter::from_fn(|| lock(&items).next()).for_each(&task);
    match Loan::new(threads - 1) {
        (_loan, Some(pool)) => pool.in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        }),
        _ => work(),
    }
}

/// `task(0)`, …, `task(count − 1)`, in that order whichever thread ran each.
pub(crate) fn map<R: Send>(
    count: usize,
    threads: usize,
    task: impl Fn(usize) -> R + Sync,
) -> Vec<R> {
    map_each(0..count, threads, task)
}

/// The same for tasks that each own something, such as a part of a slice.
pub(crate) fn map_each<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    threads: usize,
    task: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items = Vec::from_iter(items);
    let mut results = Vec::from_iter(items.iter().map(|_| None));
    let slots = items.into_iter().zip(&mut results);
    for_each(slots, threads, |(item, result)| *result = Some(task(item)));
    results.into_iter().flatten().collect()
}

/// The same, where `finish` takes each result in turn, as soon as it can. So few are held at a time.
pub(crate) fn in_order<R: Send>(
    count: usize,
    threads: usize,
    task: impl Fn(usize) -> R + Sync,
    mut finish: impl FnMut(usize, R) + Send,
) {
    if threads <= 1 {
        return (0..count).for_each(|index| finish(index, task(index)));
    }
    let queue = Mutex::new((0, BTreeMap::new(), finish));
    for_each(0..count, threads, |index| {
        let result = task(index);
        let (next, waiting, finish) = &mut *lock(&queue);
        waiting.insert(index, result);
        while let Some(result) = waiting.remove(next) {
            finish(*next, result);
            *next += 1;
        }
    });
}

/// Scratch memory that tasks borrow and give back, so that it is allocated once for each thread.
#[derive(Default)]
pub(crate) struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    pub(crate) fn take(&self) -> T {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub(crate) fn give_back(&self, spare: T) {
        lock(&self.0).push(spare);
    }

    pub(crate) fn lend(&self, work: impl FnOnce(&mut T)) {
        let mut spare = self.take();
        work(&mut spare);
        self.give_back(spare);
    }
}

/// The first so many entries of some scratch memory, which grows if it must.
#[inline(always)]
pub(crate) fn at_least<T: bytemuck::Pod>(scratch: &mut Vec<T>, length: usize) -> &mut [T] {
    if scratch.len() < length {
        scratch.resize(length, T::zeroed());
    }
    &mut scratch[..length]
}
