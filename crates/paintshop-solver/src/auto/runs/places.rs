//! The places of each quota, by which the search on runs keeps the windows.
//!
//! Sort a quota's windows by their first cars, and again by their last. Its k-th place may not lie before the k-th
//! window opens, and its k-th place from the end may not lie after the k-th window from the end closes. Where the
//! demand is met, that is the limit on the quota's running count that `windows::counts` describes. It still has a
//! meaning where the demand is broken, and giving up a place never breaks it. So it can be a hard rule for a search that
//! only penalizes the demand. Where one window lies inside another it says too little, and the checker decides.

use fixedbitset::FixedBitSet;
use paintshop_model::{Color, Model};

use super::segments::{Segments, Step};
use super::tables::Tables;
use crate::auto::windows::Windows;

pub(super) struct Places<'a> {
    tables: &'a Tables<'a>,
    windows: &'a Windows,
    /// The quota of each car, and its index among the cars of its model.
    quotas: Vec<u32>,
    ranks: Vec<u32>,
    /// The cars of each quota, by those indices. A car that is the only place of an order is left out.
    of_quota: Vec<FixedBitSet>,
    /// The cars that the pending move has changed, each with the quota that it had.
    changed: Vec<(usize, u32)>,
    /// The quotas that gain a car in it, each with its model.
    gaining: Vec<(u32, Model)>,
    /// The time that the checks have taken, in nodes swept.
    pub(super) work: u64,
}

impl<'a> Places<'a> {
    /// None if the day has no windows. `colors` must keep them.
    pub(super) fn new(tables: &'a Tables<'a>, colors: &[u32]) -> Option<Self> {
        let (problem, instance) = (tables.problem, tables.problem.instance);
        let windows = problem.windows.as_ref()?;
        let (mut quotas, mut ranks) = (vec![0; problem.cars], vec![0; problem.cars]);
        let mut of_quota = Vec::new();
        for model in instance.models() {
            let cars = instance.cars_of(model);
            of_quota
                .extend(instance.quotas_of(model).map(|_| FixedBitSet::with_capacity(cars.len())));
            for (rank, car) in cars.iter().map(|&car| car as usize).enumerate() {
                let quota = instance.quota(model, Color::new(colors[car] as usize))?;
                (quotas[car], ranks[car]) = (quota as u32, rank as u32);
                of_quota[quota].set(rank, windows.forced[car].is_none());
            }
        }
        let (changed, gaining) = (Vec::new(), Vec::new());
        Some(Self { tables, windows, quotas, ranks, of_quota, changed, gaining, work: 0 })
    }

    /// Takes over the pending `steps` of the segments if they keep the windows, and says whether they do.
    pub(super) fn follow(&mut self, segments: &Segments, steps: &[Step]) -> bool {
        self.gaining.clear();
        for step in steps {
            let cars = self.tables.blocks[segments[step.segment].block as usize].cars.clone();
            self.work += 4 + cars.len() as u64;
            let model = self.tables.problem.instance.sequence()[cars.start];
            let mut car = cars.start;
            for segment in segments.of_block(step.segment) {
                let quota = segment.choice.quota;
                for car in car..car + segment.cars as usize {
                    if self.quotas[car] != quota {
                        self.changed.push((car, self.quotas[car]));
                        self.assign(car, quota);
                        if !self.gaining.contains(&(quota, model)) {
                            self.gaining.push((quota, model));
                        }
                    }
                }
                car += segment.cars as usize;
            }
        }
        let is_kept = (0..self.gaining.len()).all(|index| {
            let (quota, model) = self.gaining[index];
            self.work += 8 + self.windows.firsts[quota as usize].len() as u64;
            self.keeps_windows(quota as usize, model)
        });
        while let Some((car, old)) = self.changed.pop() {
            if !is_kept {
                self.assign(car, old);
            }
        }
        is_kept
    }

    fn assign(&mut self, car: usize, quota: u32) {
        let old = std::mem::replace(&mut self.quotas[car], quota);
        self.of_quota[old as usize].remove(self.ranks[car] as usize);
        self.of_quota[quota as usize].insert(self.ranks[car] as usize);
    }

    /// The test that this module opens with.
    fn keeps_windows(&self, quota: usize, model: Model) -> bool {
        let cars = self.tables.problem.instance.cars_of(model);
        let (firsts, lasts) = (&self.windows.firsts[quota], &self.windows.lasts[quota]);
        let places = self.of_quota[quota].count_ones(..);
        self.of_quota[quota].ones().enumerate().all(|(index, rank)| {
            let from_end = (lasts.len() + index).checked_sub(places);
            firsts.get(index).is_none_or(|&first| first <= cars[rank])
                && from_end.is_none_or(|at| cars[rank] <= lasts[at])
        })
    }
}
