//! The search for one criterion, given what the earlier ones have reached.

use search_core::Stop;
use search_core::internal::{Incumbent, Rank, SharedState};

use crate::bounds::KnownBounds;
use crate::tuning::Tuning;
use crate::{Criterion, Problem, Score, Sequence};

/// A day as the heuristics of one stage see it.
pub(super) struct Stage<'a, 'o> {
    pub(super) problem: &'a Problem,
    pub(super) tuning: &'a Tuning,
    /// The earlier criteria, and last the one to lower.
    pub(super) criteria: &'a [Criterion],
    /// The best sequence by the objective.
    pub(super) incumbent: &'a mut Incumbent<'o, Sequence>,
    /// The best by the criteria so far. Until the later ones have had their stages, it may have a
    /// higher objective than the incumbent.
    pub(super) current: Sequence,
    pub(super) known_bounds: &'a mut KnownBounds,
    /// The criteria whose bound was already computed with the earlier criteria held at their values.
    pub(super) bounded: Vec<Criterion>,
    /// Whether the stage has stopped gaining, and ends early.
    pub(super) is_stalled: bool,
    /// Whether each anneal of this round runs on two threads.
    pub(super) is_split: bool,
}

impl Stage<'_, '_> {
    /// The criterion to lower.
    pub(super) fn goal(&self) -> Criterion {
        self.criteria[self.criteria.len() - 1]
    }

    /// Whether the current sequence is better than `score` by the stage's criteria.
    pub(super) fn is_below(&self, score: Score) -> bool {
        self.current.score().by(self.criteria).lt(score.by(self.criteria))
    }

    /// Whether the current sequence meets its bound on a criterion.
    pub(super) fn is_met(&self, criterion: Criterion) -> bool {
        self.known_bounds.is_met(criterion, self.current.score())
    }
}

impl SharedState for Stage<'_, '_> {
    type Solution = Sequence;

    fn rank(&self, sequence: &Sequence) -> Rank {
        let weights = self.problem.weights();
        let score = sequence.score();
        Rank::of(self.criteria.iter().map(|&c| weights[c] * score[c]).sum::<i64>() as f64)
    }

    fn offer(&mut self, found: Vec<Sequence>) {
        let values =
            |sequence: &Sequence| sequence.score().by(self.criteria).chain([sequence.objective()]);
        for sequence in found {
            let rank = Rank::of(sequence.objective() as f64);
            self.incumbent.offer(rank, |best| best.clone_from(&sequence));
            if values(&sequence).le(values(&self.current)) {
                self.current = sequence;
            }
        }
    }

    fn objective(&self) -> Option<f64> {
        self.incumbent.objective()
    }

    fn finished(&self) -> Option<Stop> {
        (self.is_stalled || self.is_met(self.goal())).then_some(Stop::Finished)
    }
}
