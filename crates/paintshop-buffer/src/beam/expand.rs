//! The children of a state. Each adds one run of one color, or a part of one.

use std::cmp::Reverse;

use paintshop_model::Color;

use super::rollout::Outlook;
use super::state::{Path, Release, State};
use super::{Beam, Branching};
use crate::supply::Supply;

impl Beam<'_> {
    /// Offers the children of `parent` to the buckets.
    pub(super) fn expand(&mut self, parent: &State) {
        self.trial.reset_to(parent);
        self.trial.used.clone_from(&parent.used);
        self.has_safe_child = false;
        match self.style.branching {
            Branching::Greedy => self.expand_greedily(parent),
            Branching::Wide | Branching::Complete => self.expand_fully(parent),
        }
    }

    /// Tries one run for each color, or if time is short, for some that have many cars.
    fn expand_greedily(&mut self, parent: &State) {
        let cars = |color: &Color| parent.color_counts[color.index()];
        let mut colors =
            Vec::from_iter(self.line.instance.colors().filter(|color| cars(color) > 0));
        let enough = (self.share_of_colors * colors.len() as f64).ceil() as usize;
        if enough < colors.len() {
            colors.sort_by_key(|color| Reverse(cars(color)));
        }
        let mut tried = 0;
        for color in colors {
            if let Some(first) = self.next_release(color, 0) {
                self.try_run(parent, first, usize::MAX);
                tried += 1;
                if tried >= enough && self.has_safe_child {
                    break;
                }
            }
        }
        // A safe state's first body leads to a safe state, and any state's may be the only way on.
        if !self.has_safe_child
            && (self.looks_ahead(parent) || parent.booth.place < self.line.limits_end)
        {
            let first = self.next_in_order();
            self.try_run(parent, first, 1);
        }
    }

    /// Tries a run for each body, lane and order that can come next.
    fn expand_fully(&mut self, parent: &State) {
        let most = if self.style.branching == Branching::Complete { 1 } else { usize::MAX };
        let (line, supply) = (self.line, self.supply);
        for (rank, &body) in self.candidates(parent).iter().enumerate() {
            for lane in parent.lanes.lanes_for(&line.layout, rank) {
                for order in supply.orders(line, &parent.used, body as usize, None) {
                    let first =
                        Release { body, order: order as u32, lane: lane as u16, rank: rank as u16 };
                    self.try_run(parent, first, most);
                }
            }
        }
    }

    /// The bodies that might leave next, by rank.
    #[inline]
    fn candidates<'s>(&self, state: &'s State) -> &'s [u32] {
        let place = state.booth.place;
        let left_today = self.line.day_ends.get(place).map_or(0, |&end| end as usize - place);
        &state.lanes.waiting[..left_today.min(self.line.layout.reach).min(self.style.depth)]
    }

    /// The release of the trial state's first body.
    pub(super) fn next_in_order(&self) -> Release {
        let State { lanes, used, booth, .. } = &self.trial;
        let body = lanes.waiting[0];
        let order = self.supply.most_urgent(self.line, used, body as usize, booth.place);
        let lane = lanes.best_lane(&self.line.layout, 0).expect("the first body can always leave");
        Release { body, order: order as u32, lane: lane as u16, rank: 0 }
    }

    /// The first body from a rank on that can leave the trial state in this color. Under a plant's own rules, it is one
    /// that adds no violation; only the start of a run may add one if it must.
    #[inline]
    fn next_release(&mut self, color: Color, first_rank: usize) -> Option<Release> {
        let (line, state) = (self.line, &self.trial);
        let place = state.booth.place;
        let mut fallback = None;
        let candidates = self.candidates(state);
        let mut next_rank = first_rank;
        while let Some(rank) = self.supply.find_color(line, candidates, next_rank, color) {
            let body = candidates[rank];
            next_rank = rank + 1;
            for order in self.supply.orders(line, &state.used, body as usize, Some(color)) {
                if place < line.limits_end
                    && !(line.allows(place, body as usize, order)
                        && self.supply.is_advisable(line, &state.used, order, place))
                {
                    continue;
                }
                self.work += 1;
                let Some(lane) = state.lanes.best_lane(&line.layout, rank) else { break };
                let release =
                    Release { body, order: order as u32, lane: lane as u16, rank: rank as u16 };
                if line.rules.is_empty() {
                    return Some(release);
                }
                self.spare_booth.copy_from(&state.booth);
                self.spare_booth.paint(line, body as usize, order);
                if self.spare_booth.counters.violations == state.booth.counters.violations {
                    return Some(release);
                }
                if self.run.is_empty() && self.spare_booth.is_valid(line) {
                    fallback = fallback.or(Some(release));
                }
            }
        }
        fallback
    }

    /// Releases `first`, and then greedily up to `most` bodies of its color in all. Going on can cost more slack than it
    /// is worth, so the child is the prefix with the best estimate.
    fn try_run(&mut self, parent: &State, first: Release, most: usize) {
        let color = self.line.colors[first.order as usize];
        let (mut best_length, mut best_estimate) = (0, f64::INFINITY);
        let mut next = Some(first);
        while let Some(release) = next {
            self.release(release);
            if !self.trial.booth.is_valid(self.line)
                || self.to_beat.is_some_and(|score| self.least_score() >= score)
            {
                break;
            }
            if self.trial.booth.place == self.line.cars {
                self.finish(parent);
                break;
            }
            let estimate = self.estimate.total(&self.trial);
            if estimate < best_estimate {
                (best_length, best_estimate) = (self.run.len(), estimate);
            }
            // A body that the lanes did not let pass never can later, but one that a limit held back may.
            let may_be_held_back =
                self.line.holds_back_bodies || matches!(self.supply, Supply::Traded(_));
            let first_rank = if may_be_held_back && parent.booth.place < self.line.limits_end {
                0
            } else {
                release.rank.into()
            };
            next = if self.run.len() < most { self.next_release(color, first_rank) } else { None };
        }
        if best_length > 0 && self.looks_ahead(parent) {
            self.offer_after_rollouts(parent, best_length, best_estimate);
        } else if best_length > 0
            && self.queue.bucket(parent.booth.place + best_length, true).admits(best_estimate)
        {
            self.cut_run(parent, best_length);
            self.offer(parent, best_estimate, true);
        }
        self.undo_run(parent);
    }

    /// Whether the children of a state get a rollout.
    fn looks_ahead(&self, parent: &State) -> bool {
        self.rollout.is_some()
            && (parent.booth.place < self.line.limits_end
                || self.style.caution > 0.0 && self.line.restricts_colors())
    }

    /// Offers the prefix of this `length`, or the first shorter one that a bisection finds if it is dead. If that is not
    /// safe, the bisection goes on to the longest prefix that is.
    fn offer_after_rollouts(&mut self, parent: &State, mut length: usize, estimate: f64) {
        let place = parent.booth.place + length;
        if [true, false]
            .into_iter()
            .all(|is_safe| !self.queue.bucket(place, is_safe).admits(estimate))
        {
            return;
        }
        let releases = self.run[..length].to_vec();
        let (mut longest_safe, mut shortest_unsafe) = (0, length + 1);
        let mut has_offered = false;
        while longest_safe < length {
            let outlook = self.outlook_after(parent, &releases[..length]);
            let is_safe = outlook.is_some_and(|outlook| outlook.is_safe);
            if let Some(Outlook { penalty, .. }) = outlook
                && (is_safe || !has_offered)
            {
                self.offer(parent, self.estimate.total(&self.trial) + penalty, is_safe);
                has_offered = true;
            }
            if is_safe {
                longest_safe = length;
            } else if has_offered && !parent.is_safe {
                // The child of a state that is not safe seldom is.
                return;
            } else {
                shortest_unsafe = length;
            }
            length = longest_safe.midpoint(shortest_unsafe);
        }
    }

    /// Shortens or lengthens the run to these `releases`, and makes a rollout. None if the trial state is then dead.
    fn outlook_after(&mut self, parent: &State, releases: &[Release]) -> Option<Outlook> {
        self.cut_run(parent, releases.len());
        releases[self.run.len()..].iter().for_each(|&release| self.release(release));
        self.rollout.as_mut()?.outlook(&mut self.trial, &mut self.work)
    }

    /// Applies one more release to the trial state.
    #[inline]
    pub(super) fn release(&mut self, release: Release) {
        let (body, order, rank) =
            (release.body as usize, release.order as usize, release.rank.into());
        let state = &mut self.trial;
        self.estimate.before_release(state, rank, order);
        state.lanes.release(&self.line.layout, rank, release.lane.into());
        state.booth.paint(self.line, body, order);
        self.supply.take(&mut state.used, order);
        state.hash =
            state.hash.wrapping_add(self.body_hashes[body]).wrapping_add(self.order_hashes[order]);
        self.run.push(release);
        self.work += 1;
    }

    /// Takes the trial state back to `parent`.
    fn undo_run(&mut self, parent: &State) {
        for release in self.run.drain(..) {
            self.supply.give_back(&mut self.trial.used, release.order as usize);
        }
        self.trial.reset_to(parent);
    }

    /// Takes back all but the first so many releases of the run.
    fn cut_run(&mut self, parent: &State, length: usize) {
        if length < self.run.len() {
            let releases = self.run[..length].to_vec();
            self.undo_run(parent);
            releases.into_iter().for_each(|release| self.release(release));
        }
    }

    /// Offers the trial state to its bucket.
    fn offer(&mut self, parent: &State, estimate: f64, is_safe: bool) {
        debug_assert!(self.trial.lanes.slack_matches_recomputation());
        self.has_safe_child |= is_safe;
        // A proof must see all states of one place together, to find those that are the same.
        let is_safe = is_safe || self.style.branching == Branching::Complete;
        let key = self.key();
        let build = || {
            let path = Some(Path::new(parent.path.clone(), &self.run, self.path_bytes.clone()));
            State { is_safe, path, ..self.trial.clone() }
        };
        let bucket = self.queue.bucket(self.trial.booth.place, is_safe);
        if bucket.admits(estimate) {
            bucket.offer(key, (self.trial.booth.score, estimate), self.width, build);
        }
    }

    /// Keeps the trial state, which has filled every place, as the pass's best plan.
    pub(super) fn finish(&mut self, parent: &State) {
        self.to_beat = Some(self.trial.booth.score);
        self.best = Some(State {
            path: Some(Path::new(parent.path.clone(), &self.run, self.path_bytes.clone())),
            ..self.trial.clone()
        });
    }
}
