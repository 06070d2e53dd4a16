//! Makes a [`Problem`] from its parts, and checks them. Every reader goes through it.

use indexmap::IndexSet;
use paintshop_model::{InstanceBuilder, InstanceError};
use user_files::internal::excerpt;

use crate::exact::Batches;
use crate::problem::{Car, Ratio};
use crate::{Criterion, Problem};

/// Why some parts make no problem. A reader adds the file and the row.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum BuildError {
    #[error("it has more than {} cars in a day, which is the limit", Problem::MAX_CARS)]
    TooManyCars,
    #[error("there are more than {} ratios, which is the limit", Problem::MAX_RATIOS)]
    TooManyRatios,
    #[error("the window is longer than {} cars, which is the limit", Problem::MAX_WINDOW)]
    LongWindow,
    #[error("the ratio \"{0}/{1}\" is not two whole numbers above 0, such as 2/3")]
    ZeroInRatio(usize, usize),
    #[error("a ratio must have high or low priority")]
    NoPriority,
    #[error("an earlier ratio has this Ident too")]
    RepeatedRatio,
    #[error("the ratios must be added before the cars")]
    RatioAfterCars,
    #[error("the car has {given} options, but there are {ratios} ratios")]
    OptionCount { given: usize, ratios: usize },
    /// `first` is the earlier car, counted from 0.
    #[error("the Ident {ident:?} is already that of car {}", first + 1)]
    RepeatedIdent { ident: String, first: usize },
    #[error("the {0} are ranked twice")]
    RepeatedCriterion(Criterion),
    #[error("there is no criterion to minimize")]
    NoCriterion,
    #[error("the batch limit must be at least 1")]
    ZeroBatchLimit,
    #[error(
        "the batch limit of {limit} cannot be met: the {cars} cars of color {color:?} need {} cars of other colors between their batches, and the day has {others}",
        cars.div_ceil(*limit) - 1
    )]
    BatchLimitTooLow { limit: usize, color: String, cars: usize, others: usize },
    /// The paint shop's model refuses a day without cars, an empty color, and too many colors.
    #[error(transparent)]
    Paint(#[from] InstanceError),
}

/// Collects a day's ratios, then its cars, and its criteria at any time.
#[derive(Clone, Default)]
pub struct ProblemBuilder {
    ratios: Vec<Ratio>,
    cars: Vec<Car>,
    /// The Idents of `cars`, in the same order.
    idents: IndexSet<String>,
    /// Yesterday's cars from the last, each with the name of its color, which has no number yet.
    previous: Vec<(Car, String)>,
    /// The colors, numbered in order of first appearance.
    colors: IndexSet<String>,
    palette: InstanceBuilder,
    criteria: Vec<Criterion>,
}

impl ProblemBuilder {
    /// Allows at most `most` cars with a new option in any `window` cars in a row. Its violations count
    /// for the criterion `priority`.
    pub fn add_ratio(
        &mut self,
        name: &str,
        most: usize,
        window: usize,
        priority: Criterion,
    ) -> Result<(), BuildError> {
        if most == 0 || window == 0 {
            return Err(BuildError::ZeroInRatio(most, window));
        } else if window > Problem::MAX_WINDOW {
            return Err(BuildError::LongWindow);
        } else if priority == Criterion::Paint {
            return Err(BuildError::NoPriority);
        } else if self.ratios.len() == Problem::MAX_RATIOS {
            return Err(BuildError::TooManyRatios);
        } else if self.ratios.iter().any(|other| other.name.eq_ignore_ascii_case(name)) {
            return Err(BuildError::RepeatedRatio);
        } else if !self.cars.is_empty() || !self.previous.is_empty() {
            return Err(BuildError::RatioAfterCars);
        }
        self.ratios.push(Ratio { name: name.into(), most, window, criterion: priority });
        Ok(())
    }

    /// Adds today's next car. `has` tells for each ratio whether the car has its option.
    pub fn add_car(&mut self, ident: &str, color: &str, has: &[bool]) -> Result<(), BuildError> {
        let options = self.option_bits(has)?;
        if self.cars.len() == Problem::MAX_CARS {
            return Err(BuildError::TooManyCars);
        } else if let Some(first) = self.idents.get_index_of(ident) {
            return Err(BuildError::RepeatedIdent { ident: excerpt(ident), first });
        }
        self.palette.add_order("car", color)?;
        self.idents.insert(ident.into());
        let (color, _) = self.colors.insert_full(color.into());
        self.cars.push(Car { ident: ident.into(), color, options });
        Ok(())
    }

    /// Adds a car of yesterday before all the others, so yesterday's last car is added first. Those cars
    /// do not move, but today's first windows and its first paint change see them.
    pub fn prepend(&mut self, ident: &str, color: &str, has: &[bool]) -> Result<(), BuildError> {
        let car = Car { ident: ident.into(), color: 0, options: self.option_bits(has)? };
        self.previous.push((car, color.into()));
        Ok(())
    }

    /// Adds a criterion to minimize, which matters less than those added before.
    pub fn add_criterion(&mut self, criterion: Criterion) -> Result<(), BuildError> {
        if self.criteria.contains(&criterion) {
            return Err(BuildError::RepeatedCriterion(criterion));
        }
        self.criteria.push(criterion);
        Ok(())
    }

    /// The problem in which at most `batch_limit` cars in a row have one color. It fails unless some
    /// order of the cars keeps that limit.
    pub fn build(mut self, batch_limit: usize) -> Result<Problem, BuildError> {
        if self.criteria.is_empty() {
            return Err(BuildError::NoCriterion);
        } else if batch_limit == 0 {
            return Err(BuildError::ZeroBatchLimit);
        }
        // Yesterday's last color comes first, and so has a low number however many others that day had.
        for (car, color) in &mut self.previous {
            car.color = self.colors.insert_full(color.clone()).0;
        }
        let problem = Problem {
            batch_limit: batch_limit.min(self.cars.len()),
            cars: self.cars,
            previous: self.previous.into_iter().rev().map(|(car, _)| car).collect(),
            colors: Vec::from_iter(self.colors),
            palette: self.palette.build()?,
            ratios: self.ratios,
            criteria: self.criteria,
            source: Default::default(),
        };
        if Batches::new(&problem).fewest_changes().is_none() {
            let counts = problem.by_color().into_iter().map(|cars| cars.len());
            let (cars, commonest) = counts.zip(0usize..).max().unwrap_or_default();
            let color = excerpt(&problem.colors[commonest]);
            let others = problem.car_count() - cars;
            return Err(BuildError::BatchLimitTooLow { limit: batch_limit, color, cars, others });
        }
        Ok(problem)
    }

    fn option_bits(&self, has: &[bool]) -> Result<u64, BuildError> {
        if has.len() != self.ratios.len() {
            return Err(BuildError::OptionCount { given: has.len(), ratios: self.ratios.len() });
        }
        Ok(has.iter().rev().fold(0, |bits, &has| bits << 1 | u64::from(has)))
    }
}

#[cfg(test)]
mod tests;
