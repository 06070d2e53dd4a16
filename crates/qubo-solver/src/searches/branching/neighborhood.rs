//! Large neighborhood search: most columns are fixed, and a short branch and bound searches the rest.
//!
//! Each kind of neighborhood ranks the columns, and frees the first so many. That number grows when a search
//! is exhausted in vain, and shrinks when one runs out of work, as in Hendel 2022
//! (doi:10.1007/s12532-021-00209-7). The rankings and rates are ours.

use qubo_core::internal::{Interval, Propagator};
use qubo_core::{Budget, Stream};
use rand::RngExt;
use rand::seq::IndexedRandom;
use search_core::internal::Jagged;

use super::best::{Best, Part};
use crate::presolve::Root;
use crate::relaxation::{Simplex, Subproblem, Tree};

/// One search has this much work for each term of the model, but at least [`LEAST_WORK`].
const WORK_PER_TERM: u64 = 80;
const LEAST_WORK: u64 = 3_000_000;
/// The factor by which the size of a neighborhood changes at first, and the least that this falls to.
const GROWTH: [f64; 2] = [2.0, 1.2];

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// The columns that are fractional in the relaxation, and those of small reduced cost. This is RENS
    /// (Berthold 2014, doi:10.1007/s12532-013-0060-9), and needs no solution.
    Rounding,
    /// The same, but with the columns on which the relaxation and the best solution differ. This is RINS (Danna,
    /// Rothberg and Le Pape 2005, doi:10.1007/s10107-004-0518-7).
    Relaxation,
    /// Some columns that the solution uses and that are near each other by their rows, and all unused ones.
    Related,
}

/// Each search draws one of these.
const KINDS: [Kind; 5] =
    [Kind::Rounding, Kind::Relaxation, Kind::Relaxation, Kind::Related, Kind::Related];

pub(super) struct Neighborhoods<'a> {
    root: &'a Root,
    propagator: Propagator<'a>,
    rows_of: Jagged<u32>,
    /// By kind, the share of the columns that it frees.
    shares: [f64; 3],
    /// By kind, the factor of the next change.
    growths: [f64; 3],
}

impl<'a> Neighborhoods<'a> {
    pub(super) fn new(root: &'a Root) -> Self {
        let program = &root.problem.program;
        let entries = program
            .rows
            .iter()
            .zip(0..)
            .flat_map(|(row, id)| row.sum.columns().map(move |own| (own, id)));
        let mut propagator = Propagator::new(program);
        _ = propagator.propagate();
        Self {
            root,
            propagator,
            rows_of: Jagged::from_pairs(program.columns.len(), entries),
            shares: [0.05, 0.1, 0.15],
            growths: [GROWTH[0]; 3],
        }
    }

    /// Searches one random neighborhood with at most about this much work, and returns the work.
    pub(super) fn search_one(
        &mut self,
        best: &mut Best,
        limit: u64,
        budget: &Budget,
        random: &mut Stream,
    ) -> u64 {
        let program = &self.root.problem.program;
        let kind = if best.values.is_empty() {
            Kind::Rounding
        } else {
            *KINDS.choose(random).expect("there are kinds")
        };
        let fixings = match kind {
            Kind::Rounding => self.far_from_relaxation(kind, &[], random),
            Kind::Relaxation => self.far_from_relaxation(kind, &best.values, random),
            Kind::Related => self.far_from_a_column(best, random),
        };
        let (mark, before) = (self.propagator.mark(), self.propagator.work);
        let narrowed = best.bounds().into_iter().enumerate();
        let fixings = fixings.into_iter().map(|(column, value)| (column, [value; 2]));
        // A fixing that the reduced costs rule out is left out.
        narrowed.chain(fixings).for_each(|(column, range): (usize, Interval)| {
            _ = self.propagator.restrict(column, range)
        });
        let part =
            self.propagator.propagate().then(|| Subproblem::new(program, self.propagator.bounds()));
        self.propagator.restore(mark);
        let mut work = 3 * (self.propagator.work - before) + 20 * program.size() as u64;

        let objective = best.objective;
        let mut is_exhausted = true;
        if let Some(part) = &part {
            let mut tree = Tree::new(&part.program, Simplex::new(&part.program));
            let own = (WORK_PER_TERM * program.size() as u64).max(LEAST_WORK);
            tree.advance(own.min(limit), &mut Part(best, Some(part)), budget, random);
            is_exhausted = tree.bound() == f64::INFINITY;
            work += tree.work();
        }
        let share = &mut self.shares[kind as usize];
        let growth = &mut self.growths[kind as usize];
        if best.objective == objective {
            *share =
                if is_exhausted { *share * *growth } else { *share / *growth }.clamp(1e-3, 1.0);
            *growth = growth.sqrt().max(GROWTH[1]);
        }
        work
    }

    fn discrete_columns(&self) -> impl Iterator<Item = usize> {
        let columns = &self.root.problem.program.columns;
        (0..columns.len()).filter(|&column| columns[column].is_discrete())
    }

    /// The columns to fix for the first two kinds, each with its value.
    fn far_from_relaxation(
        &self,
        kind: Kind,
        solution: &[f64],
        random: &mut Stream,
    ) -> Vec<(usize, f64)> {
        let relaxed = self.root.simplex.values();
        let value =
            |column: usize| solution.get(column).copied().unwrap_or(relaxed[column].round());
        let mut distance = |column: usize| {
            let is_undecided = (value(column) - relaxed[column]).abs() > 1e-6;
            let noise = random.random::<f64>();
            if is_undecided {
                -noise
            } else {
                (self.root.reduced[column].abs() + 1e-9) * (0.1 + noise)
            }
        };
        let mut ranked: Vec<(f64, usize)> =
            self.discrete_columns().map(|own| (distance(own), own)).collect();
        let freed = (self.shares[kind as usize] * ranked.len() as f64) as usize;
        if freed < ranked.len() {
            ranked.select_nth_unstable_by(freed, |a, b| a.0.total_cmp(&b.0));
        }
        ranked[freed..].iter().map(|&(_, column)| (column, value(column))).collect()
    }

    /// The same for [`Kind::Related`]. A random walk goes from a used column to a cheap one in one of its rows,
    /// and frees the used columns of one of that one's rows.
    fn far_from_a_column(&self, best: &Best, random: &mut Stream) -> Vec<(usize, f64)> {
        let program = &self.root.problem.program;
        let is_used = |column: usize| best.values[column] != program.columns[column].bounds[0];
        let used: Vec<usize> = self.discrete_columns().filter(|&column| is_used(column)).collect();
        let wanted = (self.shares[Kind::Related as usize] * used.len() as f64).ceil() as usize;
        let mut is_free = vec![false; program.columns.len()];
        let mut freed: Vec<usize> = Vec::new();
        for _ in 0..20 * wanted {
            // Now and then the walk starts anew, so that it cannot be trapped.
            let from = if freed.is_empty() || random.random_bool(0.05) { &used } else { &freed };
            let Some(&from) = from.choose(random).filter(|_| freed.len() < wanted) else { break };
            let near = self.row_beside(from, random);
            let drawn = (0..3).filter_map(|_| near.choose(random)).map(|term| term.0);
            let cheap = drawn
                .min_by(|&a, &b| self.root.reduced[a].abs().total_cmp(&self.root.reduced[b].abs()));
            let members = self.row_beside(cheap.unwrap_or(from), random).iter().map(|term| term.0);
            let mut members: Vec<usize> = members.filter(|&column| is_used(column)).collect();
            // A row with most of the solution in it says nothing of what is near.
            if members.len() > wanted {
                members = members.sample(random, 2).copied().collect();
            }
            freed.extend(
                members
                    .into_iter()
                    .chain([from])
                    .filter(|&own| !std::mem::replace(&mut is_free[own], true)),
            );
        }
        used.into_iter()
            .filter(|&column| !is_free[column])
            .map(|column| (column, best.values[column]))
            .collect()
    }

    /// The terms of a random row of a column.
    fn row_beside(&self, column: usize, random: &mut Stream) -> &'a [(usize, f64)] {
        self.rows_of[column]
            .choose(random)
            .map_or(&[], |&row| &self.root.problem.program.rows[row as usize].sum.terms)
    }
}
