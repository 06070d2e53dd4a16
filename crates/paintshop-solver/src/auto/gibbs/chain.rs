//! The state of the Markov chain: a node for each car, and the weights with which nodes are drawn.

use paintshop_model::Plan;
use search_core::internal::Incumbent;

use super::groups::Groups;
use crate::auto::lattice::Lattice;
use crate::auto::problem::{NO_COLOR, Problem};
use crate::auto::recolor::repair;
use crate::auto::state::SearchState;

pub(super) struct Chain<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) lattice: &'a Lattice,
    /// The node of each car.
    pub(super) path: Vec<u32>,
    /// A node's weight is that of its quota times a factor of its own. Without windows, that is the stay
    /// factor on the path and 1 elsewhere. Under windows it is the node's whole weight, and every
    /// quota's weight stays 1.
    pub(super) quotas: Groups,
    pub(super) node_factors: Vec<f64>,
    /// The energy of one unit of cost.
    pub(super) beta: f64,
    /// What the changeovers and runs along the path cost.
    pub(super) cost: i64,
    /// The cheapest path so far that met the demand.
    pub(super) best: Incumbent<'a, Vec<u32>>,
}

impl<'a> Chain<'a> {
    /// A chain on the bound's path, whose cars are not counted in any group yet.
    pub(super) fn new(state: &SearchState<'a>) -> Self {
        let SearchState { problem, lattice, observer, .. } = *state;
        let mut chain = Self {
            problem,
            lattice,
            path: state.path.clone(),
            quotas: Groups::new(problem.demand.iter().copied(), 0.0),
            node_factors: vec![1.0; lattice.nodes.len()],
            beta: 1.0,
            cost: 0,
            best: Incumbent::new(Vec::new(), observer),
        };
        chain.cost = chain.recount_cost();
        chain
    }

    #[inline]
    pub(super) fn quota(&self, node: u32) -> usize {
        self.lattice.nodes[node as usize].quota as usize
    }

    /// The colors of some nodes.
    #[inline]
    fn colors<'n>(
        &self,
        nodes: impl IntoIterator<Item = &'n u32, IntoIter: Clone>,
    ) -> impl Iterator<Item = u32> + Clone {
        nodes.into_iter().map(|&node| self.lattice.nodes[node as usize].color)
    }

    #[inline]
    pub(super) fn color(&self, car: usize) -> u32 {
        self.lattice.nodes[self.path[car] as usize].color
    }

    #[inline]
    pub(super) fn color_before(&self, car: usize) -> u32 {
        if car == 0 { self.problem.previous } else { self.color(car - 1) }
    }

    /// How many of `cars`, from the first on, have the color; at most the longest run.
    pub(super) fn run_along(&self, cars: impl Iterator<Item = usize>, color: u32) -> usize {
        cars.take(self.problem.max_run.unwrap_or(0))
            .take_while(|&car| self.color(car) == color)
            .count()
    }

    /// Whether no run is too long, and no changeover forbidden, if the cars from `first` on take `nodes`.
    pub(super) fn keeps_rules(&self, first: usize, nodes: &[u32]) -> bool {
        if self.problem.forbidden < i64::MAX {
            let colors = self.colors(nodes.iter().chain(self.path.get(first + nodes.len())));
            let before = std::iter::once(self.color_before(first)).chain(colors.clone());
            let is_forbidden = |(from, to)| self.problem.cost(from, to) == self.problem.forbidden;
            if before.zip(colors).any(is_forbidden) {
                return false;
            }
        }
        let Some(limit) = self.problem.max_run else { return true };
        let mut color = self.lattice.nodes[nodes[0] as usize].color;
        let mut run = self.run_along((0..first).rev(), color);
        for node in nodes.iter().map(|&node| self.lattice.nodes[node as usize]) {
            run = if node.color == color { run + 1 } else { 1 };
            color = node.color;
            if run > limit {
                return false;
            }
        }
        run + self.run_along(first + nodes.len()..self.problem.cars, color) <= limit
    }

    /// The change in what runs cost by their length if the cars from `first` on take `nodes`.
    #[inline]
    pub(super) fn added_run_costs(&self, first: usize, nodes: &[u32]) -> i64 {
        if self.problem.periodic.is_none() {
            return 0;
        }
        // Recount from the start of the run before them to the end of the run after them.
        let (end, cars) = (first + nodes.len(), self.problem.cars);
        let start = (1..first).rfind(|&car| self.color(car) != self.color(car - 1)).unwrap_or(0);
        let stop =
            (end + 1..cars).find(|&car| self.color(car) != self.color(car - 1)).unwrap_or(cars);
        let new = self.path[start..first].iter().chain(nodes).chain(&self.path[end..stop]);
        self.run_costs(self.colors(new)) - self.run_costs(self.colors(&self.path[start..stop]))
    }

    /// The change in what changeovers cost if the cars from `first` on take `nodes`.
    #[inline]
    pub(super) fn added_cost(&self, first: usize, nodes: &[u32]) -> i64 {
        let (mut old, mut new, mut added) = (self.color_before(first), self.color_before(first), 0);
        let end = first + nodes.len();
        let after = self.path.get(end);
        for (car, &node) in (first..).zip(nodes.iter().chain(after)) {
            let (old_next, new_next) = (self.color(car), self.lattice.nodes[node as usize].color);
            added += self.problem.cost(new, new_next) - self.problem.cost(old, old_next);
            (old, new) = (old_next, new_next);
        }
        added
    }

    /// Offers the path as the best so far, if its `violation` of the demand is 0.
    #[inline]
    pub(super) fn keep_if_best(&mut self, violation: i32) {
        if violation == 0 {
            self.best.offer(self.problem.rank(self.cost), |path| path.clone_from(&self.path));
        }
    }

    pub(super) fn best_plan(&self) -> Option<Plan> {
        self.problem.best_plan(self.colors(&self.best.solution), self.best.objective())
    }

    /// The plan that a repair of the demand makes of the path.
    pub(super) fn repaired_plan(&self, typical: f64) -> Option<Plan> {
        repair(self.problem, self.colors(&self.path).collect(), typical)
    }

    /// The cost of the whole path, counted anew.
    pub(super) fn recount_cost(&self) -> i64 {
        let colors = self.colors(&self.path);
        let changes =
            std::iter::once(self.problem.previous).chain(colors.clone()).zip(colors.clone());
        changes.map(|(from, to)| self.problem.cost(from, to)).sum::<i64>() + self.run_costs(colors)
    }

    /// What the runs along some colors cost by their length.
    fn run_costs(&self, colors: impl Iterator<Item = u32>) -> i64 {
        let (mut cost, mut color, mut run) = (0, NO_COLOR, 0);
        for next in colors {
            if next != color {
                cost += self.problem.run_cost(run);
                (color, run) = (next, 0);
            }
            run += 1;
        }
        cost + self.problem.run_cost(run)
    }
}
