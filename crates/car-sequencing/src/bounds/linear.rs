//! A bound on several ratios together, by linear programming (Benoist 2008, section 4.3,
//! doi:10.1016/j.ejor.2007.04.035).
//!
//! A *family* is the cars with equal options. The relaxation lets each position hold fractions of
//! several families, and minimizes the cars too many in all windows.
//!
//! The solver's own objective is not trusted. Its dual values give each window w a Lagrange multiplier
//! u(w) from 0 to 1, and each family f a multiplier v(f). With any such multipliers, no sequence has
//! fewer violations than
//!
//! Σ over positions of min over f (v(f) + the multipliers of the windows there that count f)
//! − Σ u(w) · capacity(w) − Σ v(f) · cars(f)
//!
//! That sum is computed here, so neither the solver's tolerance nor an early stop can make it wrong.

use std::collections::BTreeMap;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, ZeroConeT,
};
use search_core::Budget;

use crate::Problem;
use crate::exact::Spacing;

/// A ratio with a lower load is left out, since it enlarges the program and hardly ever raises the bound.
const MIN_LOAD: f64 = 0.3;

/// The relaxation of the most loaded ratios that the effort allows, plus the rest alone.
pub(super) fn bound(problem: &Problem, spacings: &[Spacing], effort: f64, budget: &Budget) -> i64 {
    let mut candidates: Vec<&Spacing> =
        spacings.iter().filter(|spacing| spacing.load() >= MIN_LOAD).collect();
    candidates.sort_by(|a, b| b.load().total_cmp(&a.load()));
    // Ratios join from the most loaded on, as long as the program stays affordable.
    let mut chosen = Relaxation::new(problem, Vec::new());
    for spacing in candidates.into_iter().take_while(|_| budget.halted().is_none()) {
        let larger = Relaxation::new(problem, [&chosen.ratios[..], &[spacing]].concat());
        if larger.effort() <= effort {
            chosen = larger;
        }
    }
    // The joint bound replaces the chosen ratios' separate bounds if it is higher.
    let alone: i64 = chosen.ratios.iter().map(|ratio| ratio.least()).sum();
    let is_worth_it = chosen.ratios.len() > 1 && budget.halted().is_none();
    let together = if is_worth_it { chosen.solve(budget).unwrap_or(0) } else { 0 };
    spacings.iter().map(Spacing::least).sum::<i64>() + (together - alone).max(0)
}

struct Relaxation<'a> {
    cars: usize,
    ratios: Vec<&'a Spacing>,
    /// Each family's options, and its cars.
    families: Vec<(u64, usize)>,
}

/// A window of a ratio: today's positions in it, and how many of them may have the option.
struct Window {
    ratio: usize,
    places: std::ops::Range<usize>,
    capacity: f64,
}

/// Rows `terms ≤ limit`, or `=`, for the solver.
#[derive(Default)]
struct Rows {
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
    limits: Vec<f64>,
}

impl Rows {
    fn add(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, limit: f64) {
        for (column, value) in terms {
            self.rows.push(self.limits.len());
            self.columns.push(column);
            self.values.push(value);
        }
        self.limits.push(limit);
    }
}

impl<'a> Relaxation<'a> {
    fn new(problem: &Problem, ratios: Vec<&'a Spacing>) -> Self {
        let options: u64 = ratios.iter().map(|ratio| 1 << ratio.bit).sum();
        let mut families = BTreeMap::new();
        for car in &problem.cars {
            *families.entry(car.options & options).or_default() += 1;
        }
        Self { cars: problem.car_count(), ratios, families: families.into_iter().collect() }
    }

    /// The seconds that the solver takes, by a fit to Renault's days. The factors fill in fast as ratios
    /// are added.
    fn effort(&self) -> f64 {
        let ratios = self.ratios.len() as f64;
        let families = self.families.len() as f64;
        let windows: f64 = self.ratios.iter().map(|ratio| ratio.window as f64).sum();
        let fill = windows * (6.0 * ratios.powi(3) * families + 5.0 * windows);
        self.cars as f64 * 1e-9 * (fill + 12_000.0 * (ratios + families))
    }

    /// Every window that holds a position of today. Yesterday's cars in it have used up some capacity.
    fn windows(&self) -> Vec<Window> {
        let of_ratio = |(ratio, spacing): (usize, &&'a Spacing)| {
            let spacing = *spacing;
            let cars = self.cars;
            (1..cars + spacing.window).map(move |end| {
                let yesterday = spacing.history.iter().skip(end - 1).filter(|&&has| has).count();
                let places = end.saturating_sub(spacing.window)..end.min(cars);
                Window { ratio, places, capacity: spacing.most as f64 - yesterday as f64 }
            })
        };
        self.ratios.iter().enumerate().flat_map(of_ratio).collect()
    }

    /// Builds and solves the program, and returns the bound that its dual values give.
    ///
    /// It has three kinds of column: each family's `share` of each position, each ratio's running
    /// `total` of cars with its option, and each window's excess. With running totals, a window is a
    /// difference of two columns however long it is.
    fn solve(&self, budget: &Budget) -> Option<i64> {
        let cars = self.cars;
        let families = self.families.len();
        let windows = self.windows();
        let share = |place: usize, family: usize| place * families + family;
        let total = |ratio: usize, end: usize| {
            end.checked_sub(1).map(|last| (families + ratio) * cars + last)
        };
        let first_excess = (families + self.ratios.len()) * cars;
        let between = |ratio: usize, start: usize, end: usize| {
            let terms = [(end, 1.0), (start, -1.0)].into_iter();
            terms.filter_map(move |(end, sign)| Some((total(ratio, end)?, sign)))
        };

        let mut rows = Rows::default();
        // Each family has its number of cars. That of the last follows from the others.
        for (family, &(_, count)) in self.families[..families - 1].iter().enumerate() {
            rows.add((0..cars).map(|place| (share(place, family), 1.0)), count as f64);
        }
        // Each position holds one car, and adds its share of each option to that running total.
        for place in 0..cars {
            rows.add((0..families).map(|family| (share(place, family), 1.0)), 1.0);
            for (ratio, spacing) in self.ratios.iter().enumerate() {
                let with = (0..families).filter(|&family| spacing.is_in(self.families[family].0));
                let shares = with.map(|family| (share(place, family), -1.0));
                rows.add(shares.chain(between(ratio, place, place + 1)), 0.0);
            }
        }
        let equations = rows.limits.len();
        // A window's excess is at least what it holds beyond its capacity.
        for (Window { ratio, places, capacity }, excess) in windows.iter().zip(first_excess..) {
            rows.add(between(*ratio, places.start, places.end).chain([(excess, -1.0)]), *capacity);
        }
        let columns = first_excess + windows.len();
        // No share or excess is negative.
        for column in (0..families * cars).chain(first_excess..columns) {
            rows.add([(column, -1.0)], 0.0);
        }

        let costs: Vec<f64> =
            (0..columns).map(|column| f64::from(column >= first_excess)).collect();
        let duals = minimize(&costs, rows, equations, budget)?;
        Some(self.lagrangian_bound(&windows, &duals[equations..], &duals[..families - 1]))
    }

    /// The formula at the top of this module. With the windows and the families' counts dualized, each
    /// position takes its cheapest family, whatever the others take.
    fn lagrangian_bound(
        &self,
        windows: &[Window],
        window_duals: &[f64],
        family_duals: &[f64],
    ) -> i64 {
        let mut bound = 0.0;
        let mut multipliers = vec![vec![0.0; self.ratios.len()]; self.cars];
        // Each window charges its multiplier to its positions, and credits its capacity.
        for (Window { ratio, places, capacity }, multiplier) in windows.iter().zip(window_duals) {
            let multiplier = multiplier.clamp(0.0, 1.0);
            for of_place in &mut multipliers[places.clone()] {
                of_place[*ratio] += multiplier;
            }
            bound -= multiplier * capacity;
        }
        // Each family credits its cars. The last has no row in the program, so its multiplier is 0.
        let duals = family_duals.iter().map(|dual| dual.clamp(-1e6, 1e6)).chain([0.0]);
        let families = self.families.iter().zip(duals);
        bound -= families.clone().map(|(&(_, cars), dual)| cars as f64 * dual).sum::<f64>();
        // Each position adds the cost of its cheapest family.
        for of_place in &multipliers {
            let cost = |(&(options, _), dual): (&(u64, usize), f64)| {
                let counted =
                    self.ratios.iter().zip(of_place).filter(|(ratio, _)| ratio.is_in(options));
                dual + counted.map(|(_, multiplier)| multiplier).sum::<f64>()
            };
            bound += families.clone().map(cost).fold(f64::INFINITY, f64::min);
        }
        // Violations are whole, and the margin is far above the rounding of these sums.
        (bound - 1e-3).ceil() as i64
    }
}

/// The dual value of each row, where the first `equations` are equations.
fn minimize(costs: &[f64], rows: Rows, equations: usize, budget: &Budget) -> Option<Vec<f64>> {
    let Rows { rows, columns, values, limits } = rows;
    let matrix = CscMatrix::new_from_triplets(limits.len(), costs.len(), rows, columns, values);
    let cones = [ZeroConeT(equations), NonnegativeConeT(limits.len() - equations)];
    let settings = DefaultSettings {
        verbose: false,
        max_iter: 40,
        tol_gap_abs: 1e-3,
        tol_feas: 1e-6,
        iterative_refinement_enable: false,
        ..DefaultSettings::default()
    };
    let no_squares = CscMatrix::zeros((costs.len(), costs.len()));
    let mut solver =
        DefaultSolver::new(&no_squares, costs, &matrix, &limits, &cones, settings).ok()?;
    let budget = budget.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| budget.halted().is_some());
    solver.solve();
    Some(solver.solution.z).filter(|duals| duals.iter().all(|dual| dual.is_finite()))
}
