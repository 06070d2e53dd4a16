//! The rules and the valuation of section 2. It shares no code with any search or bound.

use std::collections::HashMap;

use search_core::internal::{Incumbent, Rank};
use user_files::internal::excerpt;

use crate::problem::Ratio;
use crate::{Criterion, Problem, Score};

/// An order of a day's cars that has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    order: Vec<usize>,
    score: Score,
    objective: i64,
}

/// Why an order is no sequence of the day.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Invalid {
    #[error("position {position} has {ident:?}, which is no car of the day")]
    Unknown { position: usize, ident: String },
    #[error("the car {ident:?} is at positions {first} and {second}")]
    Repeated { ident: String, first: usize, second: usize },
    #[error("the car {0:?} is missing")]
    Missing(String),
    #[error(
        "{cars} cars in a row from position {position} have the color {color:?}, and the batch limit is {limit}"
    )]
    LongBatch { position: usize, cars: usize, color: String, limit: usize },
}

impl Sequence {
    /// The car at each position.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The value of each criterion.
    pub fn score(&self) -> Score {
        self.score
    }

    /// The weighted sum of the criteria.
    pub fn objective(&self) -> i64 {
        self.objective
    }
}

impl Problem {
    /// The order of the file.
    pub fn given(&self) -> Result<Sequence, Invalid> {
        self.check((0..self.car_count()).collect())
    }

    /// Checks and scores the car at each position.
    pub fn check(&self, order: Vec<usize>) -> Result<Sequence, Invalid> {
        self.check_each_car_once(&order)?;
        let colors: Vec<usize> = order.iter().map(|&car| self.cars[car].color).collect();
        let mut score = Score::default();
        let mut position = 1;
        let mut last = self.last_color();
        let limit = self.batch_limit;
        for batch in colors.chunk_by(|a, b| a == b) {
            if batch.len() > limit {
                let color = excerpt(&self.colors[batch[0]]);
                return Err(Invalid::LongBatch { position, cars: batch.len(), color, limit });
            }
            score.paint_changes += i64::from(last.is_some_and(|last| last != batch[0]));
            position += batch.len();
            last = Some(batch[0]);
        }
        for (index, ratio) in self.ratios.iter().enumerate() {
            score[ratio.criterion] += self.excess(index, &order).map(i64::from).sum::<i64>();
        }
        Ok(Sequence { order, score, objective: self.objective(score) })
    }

    /// Checks an order, and offers it to `best` if it is valid.
    pub(crate) fn offer(&self, order: Vec<usize>, best: &mut Incumbent<Sequence>) {
        if let Ok(sequence) = self.check(order) {
            best.offer(Rank::of(sequence.objective as f64), |best| *best = sequence);
        }
    }

    /// Whether an order is valid and has this score in these criteria. A search asserts this of the
    /// score that it has kept current.
    pub(crate) fn scores(&self, order: &[usize], score: Score, criteria: &[Criterion]) -> bool {
        self.check(order.to_vec())
            .is_ok_and(|valid| valid.score.by(criteria).eq(score.by(criteria)))
    }

    /// Like [`check`](Self::check), by `Ident`. Leading zeros may be lost, as a spreadsheet loses them.
    pub fn check_idents(&self, idents: &[impl AsRef<str>]) -> Result<Sequence, Invalid> {
        let cars = || (0..self.car_count()).map(|car| (self.ident(car), car));
        let shortened = cars().map(|(ident, car)| (ident.trim_start_matches('0'), car));
        let numbers: HashMap<&str, usize> = shortened.chain(cars()).collect();
        let car = |(ident, position): (&str, usize)| {
            let unknown = || Invalid::Unknown { position, ident: excerpt(ident) };
            numbers.get(ident).copied().ok_or_else(unknown)
        };
        self.check(idents.iter().map(AsRef::as_ref).zip(1..).map(car).collect::<Result<_, _>>()?)
    }

    fn check_each_car_once(&self, order: &[usize]) -> Result<(), Invalid> {
        let mut positions = vec![None; self.car_count()];
        for (&car, position) in order.iter().zip(1..) {
            let unknown = || Invalid::Unknown { position, ident: car.to_string() };
            if let Some(first) = positions.get_mut(car).ok_or_else(unknown)?.replace(position) {
                let ident = excerpt(self.ident(car));
                return Err(Invalid::Repeated { ident, first, second: position });
            }
        }
        let missing = positions.iter().position(Option::is_none);
        missing.map_or(Ok(()), |car| Err(Invalid::Missing(excerpt(self.ident(car)))))
    }

    /// The cars too many in each window of a ratio (equation 3), from the window that ends with
    /// today's first car to the one that starts with its last.
    pub(crate) fn excess(&self, ratio: usize, order: &[usize]) -> impl Iterator<Item = u32> {
        let Ratio { most, window, .. } = self.ratios[ratio];
        let today = order.iter().map(|&car| &self.cars[car]);
        let before = &self.previous[self.previous.len().saturating_sub(window)..];
        // A window's count is the difference of two prefix sums. No car after today's last has the option.
        let mut sums = vec![0];
        for car in before.iter().chain(today) {
            sums.push(sums[sums.len() - 1] + (car.options >> ratio & 1) as usize);
        }
        let ends = before.len() + 1..sums.len() + window - 1;
        ends.map(move |end| {
            let cars = sums[end.min(sums.len() - 1)] - sums[end.saturating_sub(window)];
            cars.saturating_sub(most) as u32
        })
    }
}
