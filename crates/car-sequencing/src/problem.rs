//! A day to sequence (section 2.1).

use paintshop_model::Instance;
use user_files::internal::table::Table;

use crate::{Criterion, Score};

/// What the first, second and third criterion weigh.
const WEIGHTS: [i64; 3] = [1_000_000, 1_000, 1];

/// A day's cars, the ratios and the batch limit, and the order of the criteria. It has a valid
/// sequence: a day without one is refused when it is read.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Today's cars, in their given order. No two have the same Ident.
    pub(crate) cars: Vec<Car>,
    /// The cars of earlier days, in line order.
    pub(crate) previous: Vec<Car>,
    /// The name of each color.
    pub(crate) colors: Vec<String>,
    /// Today's cars as a paint shop sees them, which gives the report its colors.
    pub(crate) palette: Instance,
    pub(crate) ratios: Vec<Ratio>,
    /// The most cars of today in a row with one color. It is at most the number of cars.
    pub(crate) batch_limit: usize,
    pub(crate) criteria: Vec<Criterion>,
    pub(crate) source: Source,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Car {
    pub(crate) ident: String,
    /// An index into [`Problem::colors`].
    pub(crate) color: usize,
    /// A bit for each ratio, from the lowest.
    pub(crate) options: u64,
}

/// What a reader keeps of its file, beyond the problem itself.
#[derive(Clone, Debug, Default)]
pub(crate) enum Source {
    #[default]
    None,
    /// Each car's class.
    Csplib(Vec<usize>),
    /// A `vehicles.txt`, with the row of each of today's cars, the columns that stay when cars change
    /// places, and what the user should know about how it was read.
    Renault { table: Box<Table>, rows: Vec<usize>, staying: [usize; 2], notes: Vec<String> },
}

/// At most `most` cars with an option in any `window` cars in a row: Benoist's N/P.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ratio {
    pub(crate) name: String,
    pub(crate) most: usize,
    pub(crate) window: usize,
    pub(crate) criterion: Criterion,
}

impl Problem {
    pub(crate) const MAX_CARS: usize = 100_000;
    /// A car's options are the bits of a word.
    pub(crate) const MAX_RATIOS: usize = 64;
    pub(crate) const MAX_WINDOW: usize = sequence_moves::MAX_WINDOW;

    /// The number of today's cars.
    pub fn car_count(&self) -> usize {
        self.cars.len()
    }

    /// The `Ident` of a car. Cars are numbered from 0, in the order of the file.
    pub fn ident(&self, car: usize) -> &str {
        &self.cars[car].ident
    }

    /// The class of a car, if the day is from a CSPLib file.
    pub fn class(&self, car: usize) -> Option<usize> {
        if let Source::Csplib(classes) = &self.source { Some(classes[car]) } else { None }
    }

    /// The criteria that count, from the first.
    pub fn criteria(&self) -> &[Criterion] {
        &self.criteria
    }

    /// The criteria weighed 1,000,000, 1,000 and 1, in this day's order.
    pub fn objective(&self, score: Score) -> i64 {
        score.weighted(self.weights())
    }

    /// What the user should know about how the files were read.
    pub fn notes(&self) -> &[String] {
        if let Source::Renault { notes, .. } = &self.source { notes } else { &[] }
    }

    pub(crate) fn weights(&self) -> Score {
        Score::from_fn(|criterion| self.rank(criterion).map_or(0, |rank| WEIGHTS[rank]))
    }

    fn rank(&self, criterion: Criterion) -> Option<usize> {
        self.criteria.iter().position(|&other| other == criterion)
    }

    /// The criteria before this one; none if it does not count.
    pub(crate) fn before(&self, criterion: Criterion) -> &[Criterion] {
        &self.criteria[..self.rank(criterion).unwrap_or(0)]
    }

    /// Whether every sequence has the same value of a criterion, because the cars do not differ in it.
    pub(crate) fn is_trivial(&self, criterion: Criterion) -> bool {
        let first = &self.cars[0];
        let options = self.options_of(&[criterion]);
        self.cars.iter().all(|car| match criterion {
            Criterion::Paint => car.color == first.color,
            _ => (car.options ^ first.options) & options == 0,
        })
    }

    /// The color of yesterday's last car.
    pub(crate) fn last_color(&self) -> Option<usize> {
        self.previous.last().map(|car| car.color)
    }

    /// Today's cars of each color. Yesterday's last color has a place too.
    pub(crate) fn by_color(&self) -> Vec<Vec<usize>> {
        let colors = self.cars.iter().map(|car| car.color).chain(self.last_color());
        let mut cars = vec![Vec::new(); colors.max().map_or(0, |last| last + 1)];
        self.cars.iter().enumerate().for_each(|(number, car)| cars[car.color].push(number));
        cars
    }

    /// The options of these criteria's ratios, as bits.
    pub(crate) fn options_of(&self, criteria: &[Criterion]) -> u64 {
        let counts = |&bit: &usize| criteria.contains(&self.ratios[bit].criterion);
        (0..self.ratios.len()).filter(counts).map(|bit| 1 << bit).sum()
    }
}
