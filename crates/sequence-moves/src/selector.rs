//! Adaptive operator selection: how often each operator draws the moves.
//!
//! Which operators are useful differs widely among days, and between the start and the end of an anneal.
//! So each has statistics of the moves that it made and the work that it took, which fade over time. Its
//! score is (moves / work) to a power below 1, and its share of the draws follows its score. The power
//! keeps an operator that is best for a while from crowding out the others. The rule is ours.

use rand::RngExt;
use search_core::Stream;

/// Faded counts stay above this, since denormal numbers are slow.
const MIN_COUNT: f32 = 1e-6;

/// How a selector turns its statistics into shares.
#[derive(Clone, Copy)]
pub struct SelectorSettings {
    /// The shares of all draws that go to the operators by their moves that changed the cost, by their
    /// useful plateau moves, and evenly.
    pub draw_shares: [f32; 3],
    /// An operator's score is its moves for each unit of work, to this power.
    pub power: f32,
    /// The factor by which the statistics fade at each update.
    pub decay: f32,
}

/// Operators, each with its share of the draws.
pub struct OperatorSelector<O> {
    /// The operators.
    pub operators: Vec<O>,
    settings: SelectorSettings,
    stats: Vec<OperatorStats>,
    /// The running sums of the operators' shares.
    shares: Vec<f32>,
}

/// What an operator has done.
#[derive(Clone, Copy, Default)]
pub struct OperatorStats {
    /// The time that it took, in move evaluations.
    pub work: f32,
    /// The moves made that changed the score.
    pub changing: f32,
    /// The moves made that kept the score, but moved a violation or the border of a run.
    pub plateau: f32,
}

impl<O> OperatorSelector<O> {
    /// Gives the operators equal shares.
    pub fn new(operators: Vec<O>, settings: SelectorSettings) -> Self {
        let stats = vec![OperatorStats::default(); operators.len()];
        let mut selector = Self { operators, settings, stats, shares: Vec::new() };
        selector.update();
        selector
    }

    /// The index of an operator, by roulette wheel selection.
    pub fn choose(&self, random: &mut Stream) -> usize {
        let point = random.random::<f32>() * self.shares[self.shares.len() - 1];
        self.shares.partition_point(|&share| share < point).min(self.shares.len() - 1)
    }

    /// Adds to the statistics of an operator.
    pub fn credit(&mut self, operator: usize, more: OperatorStats) {
        let stats = &mut self.stats[operator];
        stats.work += more.work;
        stats.changing += more.changing;
        stats.plateau += more.plateau;
    }

    /// Recomputes the shares, and fades the statistics.
    pub fn update(&mut self) {
        let SelectorSettings { draw_shares, power, decay } = self.settings;
        // One score for each of the `draw_shares`. The constants are a prior, for operators not yet tried.
        let scores = |stats: &OperatorStats| {
            let score = |moves: f32| ((moves + 0.01) / (stats.work + 100.0)).powf(power);
            [score(stats.changing), score(stats.plateau), 1.0]
        };
        let scores: Vec<[f32; 3]> = self.stats.iter().map(scores).collect();
        let totals = [0, 1, 2].map(|kind| scores.iter().map(|score| score[kind]).sum::<f32>());
        let mut sum = 0.0;
        self.shares.clear();
        for (score, stats) in scores.iter().zip(&mut self.stats) {
            let share = |kind: usize| draw_shares[kind] * score[kind] / totals[kind];
            sum += (0..3).map(share).sum::<f32>();
            self.shares.push(sum);
            stats.work *= decay;
            stats.changing = (stats.changing * decay).max(MIN_COUNT);
            stats.plateau = (stats.plateau * decay).max(MIN_COUNT);
        }
    }
}
