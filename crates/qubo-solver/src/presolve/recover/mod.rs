//! Recovers the constraints that a user has folded into a matrix as penalties.
//!
//! Rows with slack bits are taken out first, then groups. What is left is an objective, and with the
//! constraints as rows it is a reformulation of the matrix: the two agree wherever the constraints hold.

mod cliques;
mod counts;
mod products;
mod residual;
mod slack;

use qubo_core::{Budget, Model, Row, Solution, Variable};

use self::cliques::Finder;
use self::counts::Count;
pub(crate) use self::products::find as find_products;
use self::residual::Residual;
use self::slack::SlackRow;
use super::Reformulation;
use super::slack_bits::SlackBits;

/// A clique whose couplings are this many times below the penalty of every row is part of the objective.
const WEIGHT_SPREAD: f64 = 100.0;

/// The constraints that were found in a matrix. They guide the search; the matrix alone judges a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Recovered {
    /// Groups with exactly k ones, the lines of the matrices included.
    pub k_hot_groups: usize,
    /// Sets of those groups that cross as a 1-hot/k-hot matrix.
    pub matrices: usize,
    /// Groups with at most one 1.
    pub at_most_one_groups: usize,
    /// Inequalities with slack bits.
    pub slack_rows: usize,
    /// Bits that stand for the product of two others.
    #[serde(skip_serializing_if = "is_zero")]
    pub products: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// A matrix with its constraints stated.
pub(crate) struct Recovery {
    pub(crate) found: Recovered,
    pub(crate) reformulation: Reformulation,
    /// The matrix's variable behind each of the reformulation's.
    originals: Vec<usize>,
    slack_rows: Vec<SlackBits>,
}

impl Recovery {
    /// None if a model without constraints shows no penalties, or the budget halts.
    pub(crate) fn of(model: &Model, budget: &Budget) -> Option<Self> {
        let mut residual = Residual::new(model);
        let slack_rows = slack::find(model);
        slack_rows.iter().for_each(|row| residual.subtract(&row.square));
        // The penalties of those rows are so steep that an anneal with them says nothing about the groups.
        let without_rows = (!slack_rows.is_empty())
            .then(|| residual.builder(model.variable_count(), Some).build());
        let without_rows = without_rows.transpose().ok()?;
        let mut finder = Finder::new(&mut residual);
        let cliques = if finder.is_promising() { finder.all(budget) } else { Vec::new() };
        let counts = if cliques.is_empty() {
            Vec::new()
        } else {
            counts::decide(without_rows.as_ref().unwrap_or(model), &residual, &cliques, budget)
        };

        let mut found = Recovered { slack_rows: slack_rows.len(), ..Recovered::default() };
        let weights = slack_rows.iter().map(|row| row.square.weight);
        let least_level = weights.reduce(f64::min).map_or(0.0, |weight| weight / WEIGHT_SPREAD);
        let mut rows = Vec::new();
        let mut covered = 0;
        for (clique, count) in cliques.iter().zip(counts) {
            let Some(count) = count.filter(|_| clique.level >= least_level) else {
                residual.subtract_pairs(&clique.members, -clique.level);
                continue;
            };
            covered += clique.members.len();
            let range = if let Count::Exactly(k) = count {
                found.k_hot_groups += 1;
                residual.complete(&clique.members, clique.level / 2.0, k as f64);
                k as f64..=k as f64
            } else {
                // The penalty of such a group has only couplings, which are gone already.
                found.at_most_one_groups += 1;
                0.0..=1.0
            };
            let terms: Vec<_> = clique.members.iter().map(|&member| (member, 1.0)).collect();
            rows.push((terms, range));
        }
        let is_too_little = slack_rows.is_empty() && 4 * covered < model.variable_count();
        if is_too_little || budget.halted().is_some() {
            return None;
        }
        let mut is_slack = vec![false; model.variable_count()];
        let slack_rows: Vec<_> = slack_rows.into_iter().map(SlackRow::into_slack_bits).collect();
        for row in &slack_rows {
            row.bits.iter().for_each(|bit| is_slack[bit.0.index()] = true);
            rows.push((row.terms.clone(), row.as_range().range()));
        }

        // The reformulation has no slack bits. They drop out of the rows, and the others get new numbers.
        let originals: Vec<usize> = (0..is_slack.len()).filter(|&v| !is_slack[v]).collect();
        let mut names = vec![None; is_slack.len()];
        originals.iter().enumerate().for_each(|(own, &v)| names[v] = Some(Variable::new(own)));
        let mut builder = residual.builder(originals.len(), |variable| names[variable.index()]);
        for (terms, range) in rows {
            let terms = terms.into_iter().filter_map(|(v, a)| Some((names[v.index()]?, a)));
            builder.add_row(Row::new(terms.collect(), range));
        }
        let reformulation = Reformulation::on_part(builder, originals.clone(), is_slack)?;
        found.matrices = reformulation.structure.matrices.len();
        Some(Self { found, reformulation, originals, slack_rows })
    }

    /// The reformulation's solution for bits of the matrix.
    pub(crate) fn reduce(&self, bits: &[bool]) -> Solution {
        self.reformulation
            .model
            .evaluate(self.originals.iter().map(|&original| bits[original]).collect())
    }

    /// Sets the slack bits of the matrix so that they fill their rows.
    pub(crate) fn fill_slacks(&self, bits: &mut [bool]) {
        self.slack_rows.iter().for_each(|row| row.fill(bits));
    }
}
