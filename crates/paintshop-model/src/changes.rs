//! The changes of color along a line, as the booth sprays them.

use crate::plan::line_ranges;
use crate::{Color, Instance, Moves};

/// One change of color.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    /// The car that gets the new color.
    pub(crate) car: usize,
    pub(crate) from: Color,
    pub(crate) to: Color,
    /// Whether it is the change from a car's roof to its body.
    pub(crate) is_within_car: bool,
}

impl Instance {
    /// How often the color changes along `colors`, starting from the previous color.
    pub fn switches(&self, colors: &[Color]) -> u64 {
        self.count_switches(colors, &self.sources_of(colors))
    }

    pub(crate) fn count_switches(&self, colors: &[Color], sources: &[usize]) -> u64 {
        let mut switches = 0;
        self.each_change(colors, sources, |_| switches += 1);
        switches
    }

    /// Calls `visit` with each change. `sources` has the order in each place, if the day has roofs.
    #[inline]
    pub(crate) fn each_change(
        &self,
        colors: &[Color],
        sources: &[usize],
        mut visit: impl FnMut(Change),
    ) {
        if self.rules.roofs.0.is_empty() {
            let between_bodies = self.body_changes(colors);
            return between_bodies
                .for_each(|(car, from, to)| visit(Change { car, from, to, is_within_car: false }));
        }
        for cars in line_ranges(&self.rules.lines.starts, colors.len()) {
            let mut in_nozzle = self.previous_color();
            for car in cars {
                let roof = sources.get(car).and_then(|&order| self.roof(order));
                for (coat, to) in roof.into_iter().chain([colors[car]]).enumerate() {
                    if let Some(from) = in_nozzle.replace(to).filter(|&from| from != to) {
                        visit(Change { car, from, to, is_within_car: coat > 0 });
                    }
                }
            }
        }
    }

    /// Each change from body to body, as the car that starts the new color, the old color and the new.
    pub(crate) fn body_changes(
        &self,
        colors: &[Color],
    ) -> impl Iterator<Item = (usize, Color, Color)> {
        let pairs = line_ranges(&self.rules.lines.starts, colors.len()).flat_map(|cars| {
            let line = &colors[cars.clone()];
            let first = self.previous_color().zip(line.first());
            let first = first.map(|(from, &to)| (cars.start, from, to));
            let later = line.windows(2).zip(cars.start + 1..);
            first.into_iter().chain(later.map(|(pair, car)| (car, pair[0], pair[1])))
        });
        pairs.filter(|(_, from, to)| from != to)
    }
}

/// The switches that each car brings, if the cars have these `colors` after some `moves`, or as given.
pub fn switches_at(instance: &Instance, colors: &[Color], moves: Option<&Moves>) -> Vec<u8> {
    let mut switches = vec![0; colors.len()];
    instance
        .each_change(colors, &instance.sources_or_given(moves), |change| switches[change.car] += 1);
    switches
}
