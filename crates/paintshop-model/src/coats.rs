//! The problems that a day's two coats give (section III of the paper).

use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Model, Plan};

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
    /// the paper's MCPSP. The lines, the previous color, the locked cars and the rules on orders and their
    /// moves carry over. The other rules belong to the base coat, and do not.
    pub fn filler_problem(&self) -> Result<Self, InstanceError> {
        let mut builder = InstanceBuilder::default();
        if let Some(given) = self.given_colors() {
            for (&model, &color) in self.sequence().iter().zip(given) {
                builder.add_order(self.model_name(model), self.known_filler(color)?)?;
            }
        } else {
            for &model in self.sequence() {
                builder.add_car(self.model_name(model))?;
            }
            for model in self.models() {
                for &(color, cars) in self.demand_of(model) {
                    let filler = self.known_filler(color)?;
                    builder.add_demand(self.model_name(model), filler, cars.into())?;
                }
            }
        }
        let mut filler_of = |color| builder.color(self.known_filler(color)?);
        builder.rules = self.rules.on_filler(&mut filler_of)?;
        builder.build()
    }

    /// Both coats at once: a changeover that also changes the filler costs one switch more.
    pub fn both_coats_problem(&self) -> Result<Self, InstanceError> {
        if !self.rules.roofs.0.is_empty() {
            return Err(InstanceError::RoofsOnTwoCoats);
        }
        let mut costs = Vec::new();
        for (from, to) in self.possible_changeovers() {
            let mut cost = self.changeover(from, to);
            if self.known_filler(from)? != self.known_filler(to)? {
                cost = cost + Cost::ONE;
            }
            costs.push((self.color_name(from), self.color_name(to), cost));
        }
        let mut builder = InstanceBuilder::from(self.clone());
        builder.set_costs(costs)?;
        builder.build()
    }

    /// How often the filler changes under `colors`; none if a filler on the way is not known.
    pub fn filler_switches(&self, colors: &[Color]) -> Option<u64> {
        self.body_changes(colors)
            .map(|(_, from, to)| Some(u64::from(self.filler(from)? != self.filler(to)?)))
            .sum()
    }

    fn known_filler(&self, color: Color) -> Result<&str, InstanceError> {
        self.filler(color).ok_or_else(|| InstanceError::NoFiller(self.color_name(color).into()))
    }
}

/// The base coat of `day` once the fillers are settled: each car may only take colors of its filler.
/// `plan` is one of `fillers`, the day's filler problem. Colors keep their numbers.
pub fn base_problem(
    day: &Instance,
    fillers: &Instance,
    plan: &Plan,
) -> Result<Instance, InstanceError> {
    // Only cars of one model and one filler can trade colors, so each such pair is a model of its own.
    let kind = |model: Model, filler: &str| format!("{} on {filler}", model.index());
    let mut builder = InstanceBuilder::with_colors_of(day, day.rules.clone());
    if day.has_windows()
        && let (Some(given), Some(moves)) = (day.given_colors(), plan.moves())
    {
        // The orders stand where the fillers have put them, and each brings its own window.
        builder.rules.windows = Default::default();
        for (place, &order) in moves.sources().iter().enumerate() {
            let model = kind(day.sequence()[place], day.known_filler(given[order])?);
            builder.add_order(&model, day.color_name(given[order]))?;
            builder.set_window(place, day.window(order));
        }
        return builder.build();
    }
    for (&model, &filler) in day.sequence().iter().zip(plan.colors()) {
        builder.add_car(&kind(model, fillers.color_name(filler)))?;
    }
    for model in day.models() {
        for &(color, cars) in day.demand_of(model) {
            let model = kind(model, day.known_filler(color)?);
            builder.add_demand(&model, day.color_name(color), cars.into())?;
        }
    }
    builder.build()
}
