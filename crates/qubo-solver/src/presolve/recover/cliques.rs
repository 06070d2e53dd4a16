//! Finds the groups of a matrix as cliques of large couplings.
//!
//! P · (Σx − k)² puts 2P on each pair of its group, and so does a penalty on two ones at once. The
//! objective may add to some of those pairs, so a coupling need only be near that *level*. Two members
//! of a group have the rest of it as their common neighbors. Each clique is subtracted once it is
//! found, which uncovers the groups that cross it, whatever their weights.

use qubo_core::{Budget, Variable};

use super::residual::{Residual, is_same};

/// The most groups through one variable.
const MAX_GROUPS: usize = 5;
/// How many of a variable's levels are tried, and how many neighbors on a crowded one.
const LEVELS: usize = 3;
const SEEDS: usize = 48;
/// How many variables decide whether the matrix is worth a full look.
const SAMPLE: usize = 12;

#[derive(Debug)]
pub(super) struct Clique {
    /// Its variables, in order.
    pub(super) members: Vec<Variable>,
    /// The median of its couplings: twice its weight.
    pub(super) level: f64,
    /// Whether it accounts for a good part of a member's couplings near that level. A clique that
    /// happens to lie in a graph does not.
    is_significant: bool,
}

pub(super) struct Finder<'r, 'm> {
    residual: &'r mut Residual<'m>,
    /// For each variable, how many members of the growing clique it is coupled to near the level.
    votes: Vec<u32>,
    /// The couplings that may still be read.
    work_left: i64,
}

impl<'r, 'm> Finder<'r, 'm> {
    pub(super) fn new(residual: &'r mut Residual<'m>) -> Self {
        let model = residual.model;
        let work_left = 1_000_000 + 100 * model.coupling_count() as i64;
        Self { votes: vec![0; model.variable_count()], residual, work_left }
    }

    /// Whether a quarter of a sample of the variables lie in what may be a group.
    pub(super) fn is_promising(&mut self) -> bool {
        let model = self.residual.model;
        let sample = model.variables().step_by(1 + model.variable_count() / SAMPLE);
        let is_in_group = |&variable: &Variable| {
            // A max-cut model has the same energy with all bits flipped. Among penalties, only an even
            // split has that symmetry, so a small clique in such a model is part of the objective.
            let own = self.residual.linear(variable);
            let couplings = self.residual.couplings(variable);
            let is_cut = is_same(-2.0 * own, couplings.iter().map(|pair| pair.1).sum());
            self.clique_through(variable, SEEDS / 4)
                .is_some_and(|clique| !is_cut || clique.members.len() > 9)
        };
        4 * sample.clone().filter(is_in_group).count() >= sample.count()
    }

    /// Every clique that the work and the budget allow. They are subtracted from the residual.
    pub(super) fn all(mut self, budget: &Budget) -> Vec<Clique> {
        let model = self.residual.model;
        let mut cliques = Vec::new();
        let mut counts = vec![0; model.variable_count()];
        // This counts the consecutive variables that lay in two groups and in no third.
        let mut misses = 0;
        for variable in model.variables() {
            // In a grid, looking through every variable for a third group would be most of the work.
            if counts[variable.index()] >= 2 && misses > 50 && variable.index() % 16 != 0 {
                continue;
            }
            misses += usize::from(counts[variable.index()] >= 2);
            while counts[variable.index()] < MAX_GROUPS
                && self.work_left > 0
                && budget.halted().is_none()
            {
                let seeds = if counts[variable.index()] == 0 { SEEDS } else { 1 };
                let Some(clique) = self.clique_through(variable, seeds) else { break };
                clique.members.iter().for_each(|member| counts[member.index()] += 1);
                self.residual.subtract_pairs(&clique.members, clique.level);
                misses = if counts[variable.index()] > 2 { 0 } else { misses };
                cliques.push(clique);
            }
        }
        cliques
    }

    /// A significant clique through `variable`. Where several `seeds` may be tried, which is
    /// for its first group, the largest closed one will do.
    fn clique_through(&mut self, variable: Variable, seeds: usize) -> Option<Clique> {
        let mut positive: Vec<_> =
            self.residual.couplings(variable).iter().copied().filter(|pair| pair.1 > 0.0).collect();
        positive.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        // A class holds the couplings of one value. Those with the largest total are tried first.
        let mut classes: Vec<&[(Variable, f64)]> =
            positive.chunk_by(|a, b| is_same(a.1, b.1)).collect();
        let mass = |class: &[(Variable, f64)]| class.len() as f64 * class[0].1;
        classes.sort_by(|a, b| mass(b).total_cmp(&mass(a)));

        let mut largest: Option<Clique> = None;
        for class in classes.into_iter().take(LEVELS) {
            let level = class[0].1;
            let near = positive.iter().filter(|pair| is_near(pair.1, level)).count();
            // Where the objective leaves most of these couplings alone, several seeds are worth trying.
            let is_exact = 2 * class.len() > near;
            let seeds = if is_exact { seeds } else { 1 };
            for &(seed, _) in class.iter().step_by(1 + class.len() / seeds) {
                let (mut members, is_closed) = self.grow(variable, seed, level);
                // A variable lies in few groups, so a real one explains a good share of its near couplings.
                let is_significant = match members.len() {
                    2 => near <= 2 && self.dominates(&[variable, seed], level),
                    size => {
                        MAX_GROUPS * (size - 1) >= near && self.is_beyond_chance(&members, is_exact)
                    }
                };
                let size = largest.as_ref().map_or(2, |clique| clique.members.len());
                let is_candidate = is_significant || (seeds > 1 && is_closed);
                if (is_candidate && members.len() > size) || (is_significant && largest.is_none()) {
                    let is_whole = members.len() > near / 2;
                    let level = self.median(&members);
                    self.drop_outliers(&mut members, level);
                    let clique = Clique { level, members, is_significant };
                    largest = clique.members.contains(&variable).then_some(clique);
                    if is_whole {
                        break;
                    }
                }
            }
            if largest.as_ref().is_some_and(|clique| clique.is_significant) {
                break;
            }
        }
        largest
    }

    /// Whether a few couplings that are merely near each other are too many to be chance.
    fn is_beyond_chance(&self, members: &[Variable], is_exact: bool) -> bool {
        is_exact || members.len() > 5 || self.dominates(members, self.median(members))
    }

    /// Whether `level` is well above the members' couplings that are not near it.
    fn dominates(&self, members: &[Variable], level: f64) -> bool {
        let mut couplings = members.iter().flat_map(|&member| self.residual.couplings(member));
        couplings.all(|pair| 3.0 * pair.1.abs() <= level || pair.1 >= 0.9 * level)
    }

    /// The group of two variables. Common neighbors join first, the nearest to the level before the
    /// others. Then any variable joins that most members are coupled to. The group is *closed* if nearly
    /// all common neighbors have joined.
    fn grow(&mut self, first: Variable, second: Variable, level: f64) -> (Vec<Variable>, bool) {
        let mut members = Vec::new();
        let mut voted = Vec::new();
        let mut join = |this: &mut Self, members: &mut Vec<Variable>, member: Variable| {
            members.push(member);
            let couplings = this.residual.couplings(member);
            this.work_left -= couplings.len() as i64;
            for &(other, _) in couplings.iter().filter(|pair| is_near(pair.1, level)) {
                voted.extend((this.votes[other.index()] == 0).then_some(other));
                this.votes[other.index()] += 1;
            }
        };
        join(self, &mut members, first);
        join(self, &mut members, second);
        let mut common = self.residual.couplings(first).to_vec();
        common.retain(|pair| self.votes[pair.0.index()] == 2);
        common.sort_by(|a, b| (a.1 - level).abs().total_cmp(&(b.1 - level).abs()));
        for &(candidate, _) in &common {
            // A candidate joins if it is coupled to over four fifths of the members so far.
            if 10 * self.votes[candidate.index()] as usize > 8 * members.len() {
                join(self, &mut members, candidate);
            }
        }
        let majority = members.len() * 2 / 3;
        members.extend(voted.iter().filter(|other| self.votes[other.index()] as usize > majority));
        voted.iter().for_each(|other| self.votes[other.index()] = 0);
        members.sort_unstable();
        members.dedup();
        let is_closed = 10 * (members.len() - 2) >= 8 * common.len();
        (members, is_closed)
    }

    /// Where most members have exactly the level on most of their pairs, drops those that hardly ever
    /// have it. They were near it only by terms of the objective.
    fn drop_outliers(&self, members: &mut Vec<Variable>, level: f64) {
        let exact = |&member: &Variable| {
            self.within(member, members).filter(|&value| is_same(value, level)).count()
        };
        let counts: Vec<usize> = members.iter().map(exact).collect();
        let size = members.len();
        if size > 5 && 2 * counts.iter().filter(|&&count| 2 * count > size).count() > size {
            let mut counts = counts.into_iter();
            members.retain(|_| counts.next().is_some_and(|count| 5 * count > size));
        }
    }

    /// The couplings of `variable` to sorted `members`.
    fn within(&self, variable: Variable, members: &[Variable]) -> impl Iterator<Item = f64> {
        let mut members = members.iter().peekable();
        self.residual.couplings(variable).iter().filter_map(move |&(other, value)| {
            while members.next_if(|&&member| member < other).is_some() {}
            (members.peek() == Some(&&other)).then_some(value)
        })
    }

    /// The median coupling among the members, judged by up to 16 of them.
    fn median(&self, members: &[Variable]) -> f64 {
        let mut values: Vec<f64> =
            members.iter().take(16).flat_map(|&member| self.within(member, members)).collect();
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    }
}

/// Whether a coupling may belong to a group of this level. The objective may have moved it by 30% down
/// or 40% up, and a pair that lies in two groups of one weight has twice the level.
fn is_near(value: f64, level: f64) -> bool {
    (0.7 * level..=1.4 * level).contains(&value) || is_same(value, 2.0 * level)
}
