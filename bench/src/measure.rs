//! Times contenders against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;

/// One way to do a piece of work.
pub struct Contender<'a> {
    pub name: &'static str,
    /// The size of its input.
    pub bytes: usize,
    /// Does the work once, and says how long it took.
    pub run: Box<dyn Fn() -> Duration + 'a>,
}

impl<'a> Contender<'a> {
    /// A contender that is timed until `work` returns. Dropping the result is the same for all, and is left out.
    pub fn new<T>(name: &'static str, bytes: usize, work: impl Fn() -> T + 'a) -> Self {
        Contender { name, bytes, run: Box::new(move || time(&work)) }
    }

    /// A contender that does `work` on each of `texts`. Each result is dropped, untimed, before the next is made.
    pub fn on_each<S: AsRef<[u8]>, T>(name: &'static str, texts: &'a [S], work: impl Fn(&'a S) -> T + 'a) -> Self {
        let run = move || texts.iter().map(|text| time(|| work(black_box(text)))).sum();
        Contender { name, bytes: texts.iter().map(|text| text.as_ref().len()).sum(), run: Box::new(run) }
    }
}

fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

/// Runs a contender `count` times. It is never inlined, so that a profiler can count it alone.
#[inline(never)]
pub fn repeat(contender: &Contender, count: usize) {
    (0..count).for_each(|_| _ = (contender.run)());
}

/// The median time of each contender. Each round runs all of them, in a new order, so that a busy moment does not
/// fall on the same contender every time.
pub fn medians(contenders: &[Contender], rounds: usize) -> Vec<Duration> {
    let mut rng = Rng::with_seed(0);
    let mut order: Vec<_> = (0..contenders.len()).collect();
    let mut times = vec![Vec::with_capacity(rounds); contenders.len()];
    for _ in 0..rounds {
        rng.shuffle(&mut order);
        for &at in &order {
            // Without this run, one contender would pay to fault in the pages that another has just given back.
            (contenders[at].run)();
            times[at].push((contenders[at].run)());
        }
    }
    times.iter_mut().map(|times| *times.select_nth_unstable(rounds / 2).1).collect()
}
