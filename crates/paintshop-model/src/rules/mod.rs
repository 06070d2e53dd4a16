//! A plant's rules, one file each. They belong to the instance, so that no plan can pass the checker
//! without them. `docs/contributor/adding-a-rule.md` shows how to add one.

mod banned_colors;
pub(crate) mod buffer;
pub(crate) mod cars;
mod costs;
pub(crate) mod forbidden;
mod late;
mod lines;
mod locks;
mod max_run;
mod move_cost;
pub(crate) mod plant_rule;
mod previous_color;
mod purges;
mod roofs;
mod windows;

use self::plant_rule::{FillerOf, PlantRule, Rule};
use crate::car_rule::Strictness;
use crate::primitive::Primitive;
use crate::{Color, Cost, Instance, InstanceError};

/// Declares [`Rules`] with all that goes over every rule, so that there is one list of them.
macro_rules! rules {
    ($($field:ident: $rule:ty,)*) => {
        /// The plant's rules for a day.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub(crate) struct Rules {
            $(pub(crate) $field: $rule,)*
        }

        impl Rules {
            pub(crate) fn all(&self) -> Vec<&dyn PlantRule> {
                vec![$(&self.$field),*]
            }

            pub(crate) fn on_part(&self, instance: &Instance, cars: &[usize]) -> Self {
                Self { $($field: self.$field.on_part(instance, cars),)* }
            }

            pub(crate) fn on_filler(&self, filler_of: FillerOf) -> Result<Self, InstanceError> {
                Ok(Self { $($field: self.$field.on_filler(filler_of)?,)* })
            }
        }
    };
}

// The checker asks the rules in this order, and reports the first that is broken.
rules! {
    lines: lines::Lines,
    buffer: buffer::Buffered,
    previous_color: previous_color::PreviousColor,
    locks: locks::Locks,
    max_run: max_run::MaxRun,
    forbidden: forbidden::Forbidden,
    windows: windows::Windows,
    costs: costs::Costs,
    purges: purges::Purges,
    banned_colors: banned_colors::BannedColors,
    cars: cars::CarRules,
    roofs: roofs::Roofs,
    move_cost: move_cost::MoveCost,
    late: late::Late,
}

impl Instance {
    /// The kinds of rule that this instance has.
    pub fn rules(&self) -> impl Iterator<Item = Rule> + use<> {
        let mut kinds: Vec<Rule> = self.rules.all().iter().filter_map(|rule| rule.kind()).collect();
        kinds.sort_by_key(|&kind| kind as usize);
        kinds.into_iter()
    }

    /// What `colors` cost under all rules: their changeovers, starting from the previous color,
    /// their purges, and any weights and moves.
    pub fn cost(&self, colors: &[Color]) -> Cost {
        self.count_cost(colors, &self.sources_of(colors))
    }

    pub(crate) fn count_cost(&self, colors: &[Color], sources: &[usize]) -> Cost {
        self.rules.all().iter().map(|rule| rule.cost(self, colors, sources)).sum()
    }

    /// Whether a plan's cost can differ from its switches.
    pub fn is_priced(&self) -> bool {
        self.rules().any(|rule| match rule {
            Rule::Costs | Rule::Purges | Rule::MoveCost => true,
            Rule::Cars => self
                .car_rules()
                .iter()
                .any(|rule| matches!(rule.0.strictness, Strictness::Weighted(_))),
            Rule::TwoTone | Rule::Late | Rule::BannedColors | Rule::Buffer => false,
            Rule::MaxRun | Rule::PreviousColor | Rule::Locked => false,
            Rule::Lines | Rule::Windows | Rule::Forbidden => false,
        })
    }
}

/// The day's rules in words, as a report lists them.
pub fn descriptions(instance: &Instance) -> Vec<String> {
    let rules = instance.rules.all().into_iter().filter(|rule| rule.kind().is_some());
    rules.flat_map(|rule| rule.describe(instance)).collect()
}

/// All rules of an instance of one line, as the solver sees them.
pub fn primitives(instance: &Instance) -> Vec<Primitive<'_>> {
    instance.rules.all().into_iter().flat_map(|rule| rule.lower(instance)).collect()
}
