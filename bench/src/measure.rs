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
        let run = move || {
            let start = Instant::now();
            let _result = black_box(work());
            start.elapsed()
        };
        Contender { name, bytes, run: Box::new(run) }
    }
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
