//! Decides how many ones each clique asks for.
//!
//! A few short anneals of the matrix show how many ones a clique tends to hold. In a grid of crossing
//! cliques, the diagonal is more exact: P · (Σx − k)² gives each member P · (1 − 2k), and the k of all
//! lines across must add up to the number of 1-hot lines, which takes out what the objective adds.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Budget, Model, State, Variable, stream};
use rand::seq::SliceRandom;
use search_core::internal::{Jagged, geometric};

use super::cliques::Clique;
use super::residual::Residual;

/// The anneals, and the sweeps of each. A large model gets fewer, within [`WORK`] couplings and variables.
const ANNEALS: usize = 12;
const SWEEPS: usize = 16;
const WORK: usize = 3_000_000;

/// What a clique stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Count {
    Exactly(usize),
    AtMostOne,
}

/// The ones of one clique in each anneal.
#[derive(Clone, Default)]
struct OnesSeen(Vec<usize>);

impl OnesSeen {
    fn mean(&self) -> f64 {
        self.0.iter().sum::<usize>() as f64 / self.0.len() as f64
    }

    /// The mean distance from `k`.
    fn error(&self, k: usize) -> f64 {
        self.0.iter().map(|ones| ones.abs_diff(k)).sum::<usize>() as f64 / self.0.len() as f64
    }

    fn k(&self) -> usize {
        self.mean().round() as usize
    }
}

/// For each clique, what it stands for; none if it seems to be part of the objective. The `model` has
/// the cliques' penalties, and the `residual` only their linear terms.
pub(super) fn decide(
    model: &Model,
    residual: &Residual,
    cliques: &[Clique],
    budget: &Budget,
) -> Vec<Option<Count>> {
    let count = model.variable_count();
    let members = |id: usize| cliques[id].members.iter().map(move |v| (v.index(), id));
    let holders = Jagged::from_pairs(count, (0..cliques.len()).flat_map(members));
    let seen = anneal(model, cliques, budget);
    let mut counts = vec![None; cliques.len()];
    let mut is_taken = vec![false; count];

    // Grids are decided first, since their diagonal gives exact counts.
    let mut is_tried = vec![false; cliques.len()];
    for id in 0..cliques.len() {
        if is_tried[id] {
            continue;
        }
        let Some(axes) = grid(cliques, &holders, id, &mut is_tried) else { continue };
        for (line, count) in in_grid(residual, cliques, &seen, axes) {
            counts[line] = Some(count);
            cliques[line].members.iter().for_each(|member| is_taken[member.index()] = true);
        }
    }
    // Groups that share no variable can be kept by the moves, so those may be less sure.
    let mut rest: Vec<usize> = (0..cliques.len()).filter(|&id| counts[id].is_none()).collect();
    let is_clean: Vec<bool> = cliques.iter().map(|clique| is_clean(residual, clique)).collect();
    // Whether a variable's linear term is just what its cliques give it if they are all 1-hot.
    let is_diagonal_of_one_hot = |member: &Variable| {
        let levels =
            holders[member.index()].iter().filter(|&&id| is_clean[id]).map(|&id| cliques[id].level);
        let left = residual.linear(*member) + levels.clone().sum::<f64>() / 2.0;
        levels.into_iter().all(|level| left.abs() < level / 8.0)
    };
    let uncertainty = |id: usize| (!is_clean[id], seen[id].error(seen[id].k().max(1)));
    rest.sort_by(|&a, &b| uncertainty(a).partial_cmp(&uncertainty(b)).expect("no error is NaN"));
    let mut unclean = Vec::new();
    let mut taken = is_taken.iter().filter(|&&is_taken| is_taken).count();
    for id in rest {
        let members = &cliques[id].members;
        let k = seen[id].k();
        let is_free = members.iter().all(|member| !is_taken[member.index()]);
        // Once most variables are in groups, a clique among the rest is likely one more of them.
        let is_likely = is_free && 2 * taken > count;
        let tolerance = if is_likely { 0.7 } else { 0.25 } * (1.0 + 0.2 * k as f64);
        let k = if is_likely && seen[id].mean() > 0.2 { k.max(1) } else { k };
        // A clique that overlaps a group must be clean, and have k ones in every anneal.
        let error = seen[id].error(k);
        let fits = if is_free { error <= tolerance } else { error == 0.0 && is_clean[id] };
        let is_forced_to_zero =
            members.iter().all(|&member| residual.linear(member) > cliques[id].level / 4.0);
        let is_sure = is_clean[id] && k == 1 && members.iter().all(is_diagonal_of_one_hot);
        if is_sure || (fits && (k > 0 || is_forced_to_zero)) {
            counts[id] = Some(Count::Exactly(k));
            members.iter().for_each(|member| is_taken[member.index()] = true);
            taken += if is_free { members.len() } else { 0 };
            unclean.extend((!is_clean[id]).then_some(id));
        } else if is_clean[id] && members.len() > 2 && seen[id].0.iter().all(|&ones| ones <= 1) {
            counts[id] = Some(Count::AtMostOne);
        }
    }
    // Cliques among like couplings can be chance, unless they split up nearly all variables.
    if 10 * taken < 8 * count {
        unclean.into_iter().for_each(|id| counts[id] = None);
    }
    counts
}

/// Whether a clique's members are left with hardly any couplings as large as its own.
fn is_clean(residual: &Residual, Clique { members, level, .. }: &Clique) -> bool {
    let couplings = members.iter().flat_map(|&member| residual.couplings(member));
    4 * couplings.filter(|pair| pair.1 >= 0.7 * level).count() < members.len() * (members.len() - 1)
}

/// Each anneal starts from all zeros, and cools from a fifth of the cliques' usual level to nothing.
fn anneal(model: &Model, cliques: &[Clique], budget: &Budget) -> Vec<OnesSeen> {
    let mut levels: Vec<f64> = cliques.iter().map(|clique| clique.level).collect();
    levels.sort_by(f64::total_cmp);
    let hot = levels[levels.len() / 2] / 5.0;
    let size = 20 * model.variable_count() + model.coupling_count();
    let mut order: Vec<Variable> = model.variables().collect();
    let random = &mut stream(0, 0);
    let mut seen = vec![OnesSeen::default(); cliques.len()];
    for _ in 0..(WORK / size).clamp(3, ANNEALS) {
        let mut state = State::new(model, vec![false; order.len()], &[]);
        order.shuffle(random);
        for sweep in (0..SWEEPS).take_while(|_| budget.halted().is_none()) {
            // The last three sweeps only descend.
            let cooled = geometric([hot, hot / 10.0], sweep as f64 / SWEEPS as f64);
            let temperature = if sweep + 3 < SWEEPS { cooled } else { 0.0 };
            for &variable in &order {
                if state.flip_cost(variable) <= metropolis_threshold(temperature, random) {
                    state.flip(variable);
                }
            }
        }
        for (Clique { members, .. }, seen) in cliques.iter().zip(&mut seen) {
            seen.0.push(members.iter().filter(|member| state.bits()[member.index()]).count());
        }
    }
    seen
}

/// The two axes of a grid through a clique, if the first two cliques of its variables form one.
fn grid(
    cliques: &[Clique],
    holders: &Jagged<usize>,
    id: usize,
    is_tried: &mut [bool],
) -> Option<[Vec<usize>; 2]> {
    let across = |line: usize| {
        let other = |member: &Variable| match holders[member.index()] {
            [a, b, ..] if a == line || b == line => Some(a + b - line),
            _ => None,
        };
        let mut lines: Vec<usize> =
            cliques[line].members.iter().map(other).collect::<Option<_>>()?;
        lines.sort_unstable();
        lines.windows(2).all(|pair| pair[0] != pair[1]).then_some(lines)
    };
    let columns = across(id)?;
    let rows = across(columns[0])?;
    rows.iter().chain(&columns).for_each(|&line| is_tried[line] = true);
    let crosses = |lines: &[usize], others: &Vec<usize>| {
        lines.iter().all(|&line| across(line).as_ref() == Some(others))
    };
    (crosses(&rows, &columns) && crosses(&columns, &rows)).then_some([rows, columns])
}

/// The counts of a grid's lines; none unless one axis is 1-hot.
fn in_grid(
    residual: &Residual,
    cliques: &[Clique],
    seen: &[OnesSeen],
    mut axes: [Vec<usize>; 2],
) -> Vec<(usize, Count)> {
    let error = |lines: &[usize]| {
        lines.iter().map(|&line| seen[line].error(1)).sum::<f64>() / lines.len() as f64
    };
    axes.sort_by(|a, b| error(a).total_cmp(&error(b)));
    let [rows, columns] = axes;
    if error(&rows) > 0.6 {
        return Vec::new();
    }
    let is_sparse = columns.iter().all(|&line| seen[line].mean() < 1.25);
    let ks: Vec<Count> = if is_sparse && columns.len() == rows.len() {
        vec![Count::Exactly(1); columns.len()]
    } else {
        // With `shift` added to every linear term, a line's k is its entry here less shift / level.
        let k = |&line: &usize| {
            let mut own: Vec<f64> =
                cliques[line].members.iter().map(|&v| residual.linear(v)).collect();
            own.sort_by(f64::total_cmp);
            0.5 - own[own.len() / 2] / cliques[line].level
        };
        let inverse_levels: f64 = columns.iter().map(|&line| 1.0 / cliques[line].level).sum();
        let shift = (columns.iter().map(k).sum::<f64>() - rows.len() as f64) / inverse_levels;
        let ks: Vec<f64> =
            columns.iter().map(|line| (k(line) - shift / cliques[*line].level).round()).collect();
        let fits =
            |(&k, &line): (&f64, &usize)| k >= 0.0 && (k - seen[line].mean()).abs() < 0.7 + 0.3 * k;
        if ks.iter().sum::<f64>() == rows.len() as f64 && ks.iter().zip(&columns).all(fits) {
            ks.iter().map(|&k| Count::Exactly(k as usize)).collect()
        } else if is_sparse && columns.len() > rows.len() {
            vec![Count::AtMostOne; columns.len()]
        } else {
            Vec::new()
        }
    };
    let one_hot = rows.into_iter().map(|row| (row, Count::Exactly(1)));
    one_hot.chain(columns.into_iter().zip(ks)).collect()
}
