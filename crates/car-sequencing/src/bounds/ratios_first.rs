//! Paint changes given that some ratios are never violated (Benoist 2008, section 4.2,
//! doi:10.1016/j.ejor.2007.04.035).
//!
//! Under a ratio N/P, a batch without a violation holds N cars with the option, and N more for each
//! P − N cars without it. A color with many cars of an option therefore needs many batches, and each
//! batch but the first is a paint change.

use crate::exact::{Batches, Spacing};
use crate::{Criterion, Problem};

/// Some cars, counted by whether they have a ratio's option.
#[derive(Clone, Copy, Default)]
struct Cars {
    with: usize,
    without: usize,
}

impl Cars {
    fn plus(self, other: Self) -> Self {
        Self { with: self.with + other.with, without: self.without + other.without }
    }
}

/// A bound on the paint changes of sequences with no violation of the `kept` criteria.
pub(super) fn bound(problem: &Problem, kept: &[Criterion]) -> i64 {
    let spacings = Spacing::all(problem, kept);
    let batches = Batches::new(problem);
    let colors = problem.by_color();
    let running = batches.color();
    let count = |spacing: &Spacing, cars: &Vec<usize>| {
        let with = spacing.count_with(problem, cars);
        Cars { with, without: cars.len() - with }
    };
    let by_color = |spacing| Vec::from_iter(colors.iter().map(|cars| count(spacing, cars)));
    let ratios: Vec<_> = spacings.iter().map(|spacing| (spacing, by_color(spacing))).collect();

    // Each color needs the batches that the batch limit forces, or that any one ratio does.
    let needed = |color: usize| {
        let fewest = if running == Some(color) { fewest_after_yesterday } else { fewest_batches };
        let of_ratios =
            ratios.iter().map(|(spacing, cars)| fewest(spacing, cars[color], problem.batch_limit));
        of_ratios.fold(batches.needed(color), usize::max)
    };
    let needed: Vec<usize> = (0..colors.len()).map(needed).collect();
    // Several colors that are crowded with one option may force more changes together.
    let crowded =
        ratios.iter().map(|(spacing, cars)| with_crowded_colors(spacing, cars, &needed, running));
    crowded.fold(batches.changes_with(needed.iter().copied()), i64::max)
}

/// A bound from the colors that have the option most often, taken as if they were one. Together they
/// need some number of separate segments of the line, and between any two stands a batch of some
/// other color. `needed` has each color's batches, and `running` is yesterday's last color.
fn with_crowded_colors(
    spacing: &Spacing,
    counts: &[Cars],
    needed: &[usize],
    running: Option<usize>,
) -> i64 {
    let share = |Cars { with, without }| with as f64 / (with + without).max(1) as f64;
    let mut colors: Vec<usize> = (0..counts.len()).collect();
    colors.sort_by(|&a, &b| share(counts[b]).total_cmp(&share(counts[a])));
    // A segment that starts the day continues yesterday's last cars, back to the first with the option.
    let tail = spacing.history.iter().skip_while(|&&has| !has);
    let with = tail.clone().filter(|&&has| has).count();
    let tail = Cars { with, without: tail.count() - with };
    let segments_for = |cars| fewest_batches(spacing, cars, Problem::MAX_CARS);

    // The set grows by one color at a time. `inside` counts the batches of its colors.
    let all: usize = needed.iter().sum();
    let mut cars = Cars::default();
    let mut inside = 0;
    let mut may_lead = running.is_none();
    let mut most = 0;
    for color in colors {
        cars = cars.plus(counts[color]);
        inside += needed[color];
        may_lead |= running == Some(color);
        let with_tail = if running.is_some() && may_lead { cars.plus(tail) } else { cars };
        let segments = segments_for(cars).max(segments_for(with_tail));
        // A batch of another color stands before each segment, unless that starts the day.
        let separators = segments.saturating_sub(may_lead.into());
        most = most.max(inside.max(segments) + (all - inside).max(separators));
    }
    most.saturating_sub(1) as i64
}

/// The fewest batches that hold these cars of one color without a violation. A batch starts with N
/// cars with the option, and each block of P − N without it makes room for N more, up to the limit.
fn fewest_batches(spacing: &Spacing, Cars { with, without }: Cars, limit: usize) -> usize {
    let Spacing { most, window, .. } = *spacing;
    let blocks = without / (window - most);
    // Within the limit, `whole` blocks of a batch can each be followed by N cars with the option, and
    // one more block by only `last` cars. These are Benoist's β and α.
    let whole = limit.saturating_sub(most) / window;
    let last = limit.saturating_sub((whole + 1) * window);
    let room = |batches: usize| {
        let used = blocks.min(whole * batches);
        batches * most.min(limit) + used * most + (blocks - used).min(batches) * last
    };
    // The room grows with the batches, so a bisection finds the fewest that are enough.
    let mut too_few = 0;
    let mut enough = with;
    while too_few + 1 < enough {
        let batches = too_few.midpoint(enough);
        if room(batches) >= with {
            enough = batches;
        } else {
            too_few = batches;
        }
    }
    enough
}

/// The same for the color that is running. Its first batch follows yesterday's cars, and may be empty.
fn fewest_after_yesterday(spacing: &Spacing, cars: Cars, limit: usize) -> usize {
    let mut rest = Spacing { with: cars.with, without: cars.without, ..spacing.clone() };
    let mut fewest = fewest_batches(spacing, cars, limit);
    let mut in_window = rest.history.iter().filter(|&&has| has).count();
    // Try each length of that first batch, filling it with the option wherever that fits.
    for _ in 0..limit {
        let fits = in_window < rest.most;
        if rest.with == 0 || (!fits && rest.without == 0) {
            break;
        }
        in_window = in_window + usize::from(fits) - usize::from(rest.history[0]);
        rest.advance(fits);
        let left = Cars { with: rest.with, without: rest.without };
        fewest = fewest.min(fewest_batches(spacing, left, limit));
    }
    1 + fewest
}
