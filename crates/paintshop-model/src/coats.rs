//! The problems that a day's two coats give (section III of the paper).

use crate::instance::Rules;
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Moves, Plan};

/// The coats whose switches count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Coat {
    /// The cars' own colors.
    #[default]
    Base,
    /// The filler under each color.
    Filler,
    /// Both coats: the best fillers first, then the best base colors on them.
    Sequential,
    /// Both coats, minimized together.
    Both,
}

impl Instance {
    /// The same cars with each color replaced by its filler. With black and white fillers this is
    /// the paper's MCPSP. The previous color, the locked cars and the limits on moves carry over; the
    /// longest run, purges and costs are rules of the base coat, and do not.
    pub fn filler_problem(&self) -> Result<Self, InstanceError> {
        let mut builder = InstanceBuilder::default();
        if let Some(given) = self.given_colors() {
            for (&model, &color) in self.sequence().iter().zip(given) {
                builder.add_order(self.model_name(model), self.known_filler(color)?)?;
            }
        } else {
            self.sequence()
                .iter()
                .try_for_each(|&model| builder.add_car(self.model_name(model)))?;
            for model in self.models() {
                for &(color, cars) in self.demand_of(model) {
                    builder.add_demand(
                        self.model_name(model),
                        self.known_filler(color)?,
                        cars.into(),
                    )?;
                }
            }
        }
        if let Some(previous) = self.previous_color() {
            builder.set_previous_color(self.known_filler(previous)?)?;
        }
        self.max_delay().into_iter().for_each(|places| builder.set_max_delay(places));
        self.max_advance().into_iter().for_each(|places| builder.set_max_advance(places));
        self.rules
            .windows
            .iter()
            .for_each(|(&order, places)| builder.set_window(order, places.clone()));
        self.rules.line_starts.iter().try_for_each(|&car| builder.start_line(car))?;
        self.rules
            .locked
            .iter()
            .try_for_each(|(&car, &color)| builder.lock(car, self.known_filler(color)?))?;
        builder.build()
    }

    /// The base coat once the fillers are settled: each car may only take colors of its filler.
    /// `plan` is one of `fillers`, this instance's filler problem. Colors keep their numbers.
    #[doc(hidden)]
    pub fn base_problem_on(&self, fillers: &Self, plan: &Plan) -> Result<Self, InstanceError> {
        let kind = |model: crate::Model, filler: &str| format!("{} on {filler}", model.index());
        let mut builder = InstanceBuilder::with_colors_of(self, self.rules.clone());
        if let Some((given, moves)) = self
            .given_colors()
            .filter(|_| self.has_windows())
            .and_then(|given| Some((given, Moves::of(fillers, plan)?)))
        {
            // The orders stand where the fillers have put them, and each brings its own window.
            let rules = Rules { max_delay: None, max_advance: None, ..self.rules.clone() };
            builder = InstanceBuilder::with_colors_of(self, rules);
            for (place, &order) in moves.sources().iter().enumerate() {
                builder.add_order(
                    &kind(self.sequence()[place], self.known_filler(given[order])?),
                    self.color_name(given[order]),
                )?;
                builder.set_window(place, self.window(order));
            }
            return builder.build();
        }
        for (&model, &filler) in self.sequence().iter().zip(plan.colors()) {
            builder.add_car(&kind(model, fillers.color_name(filler)))?;
        }
        for model in self.models() {
            for &(color, cars) in self.demand_of(model) {
                builder.add_demand(
                    &kind(model, self.known_filler(color)?),
                    self.color_name(color),
                    cars.into(),
                )?;
            }
        }
        builder.build()
    }

    /// Both coats at once: a changeover that also changes the filler costs one switch more.
    pub fn both_coats_problem(&self) -> Result<Self, InstanceError> {
        let mut costs = Vec::new();
        for (from, to) in self.possible_changeovers() {
            let filler = if self.known_filler(from)? == self.known_filler(to)? {
                Cost::ZERO
            } else {
                Cost::ONE
            };
            costs.push((
                self.color_name(from),
                self.color_name(to),
                self.changeover(from, to) + filler,
            ));
        }
        let mut builder = InstanceBuilder::from(self.clone());
        builder.set_costs(costs)?;
        builder.build()
    }

    /// How often the filler changes under `colors`; none if a filler on the way is not known.
    pub fn filler_switches(&self, colors: &[Color]) -> Option<u64> {
        self.changes(colors)
            .map(|(from, to)| Some(u64::from(self.filler(from)? != self.filler(to)?)))
            .sum()
    }

    fn known_filler(&self, color: Color) -> Result<&str, InstanceError> {
        self.filler(color).ok_or_else(|| InstanceError::NoFiller(self.color_name(color).into()))
    }
}
