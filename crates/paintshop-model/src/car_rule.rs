//! A plant's own rule on the cars of a day, such as "at most one sunroof in any three cars".

use std::ops::Range;

use crate::Cost;

/// A rule on any property of the orders. Each order is in one of the rule's *groups*, or in none, and the
/// condition holds for each group by itself. Each line is counted by itself.
///
/// A rule must hold, unless it is made [`no_worse`](Self::no_worse) or [has a weight](Self::with_weight).
/// The violations that locked cars cause by themselves are history, and are allowed.
///
/// ```
/// use paintshop_model::{CarRule, Condition, InstanceBuilder, Plan};
///
/// let mut builder = InstanceBuilder::default();
/// for color in ["red", "red", "white"] {
///     builder.add_order("van", color)?;
/// }
/// // The two red vans have a sunroof, and may not follow each other.
/// let apart = Condition::Count { at_least: 0, at_most: Some(1), in_any: Some(2) };
/// builder.add_rule(CarRule::new("Sunroofs", [Some(0), Some(0), None], apart))?;
/// let instance = builder.build()?;
/// assert!(instance.given().is_none());
/// assert_eq!(Plan::from_sources(&instance, vec![0, 2, 1])?.switches(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CarRule(pub(crate) RuleData);

/// What a [`CarRule`] asks of each of its groups.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// Limits on the number of the group's cars. Each car too many or too few in a count is one violation.
    Count {
        /// The fewest cars.
        at_least: usize,
        /// The most cars, if there is such a limit.
        at_most: Option<usize>,
        /// Counts every so many places in a row that lie wholly within one of the rule's ranges. Without
        /// it, each range is counted once.
        in_any: Option<usize>,
    },
    /// The group's cars come in runs of at least so many, or of all that their line has. Each missing car
    /// is one violation.
    MinRun(usize),
    /// Within each range, the group's cars come before all other orders that are marked here. Each such
    /// order that is ahead of the group's last car is one violation.
    Before(Vec<bool>),
    /// Each change from one group to another is one violation. A car in no group passes without a change.
    NoChange,
}

/// How many violations a rule may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strictness {
    /// Only those that are history.
    Hard,
    /// As many on each line as the orders in place have.
    NoWorse,
    /// Any number, each at this cost.
    Weighted(Cost),
}

/// The parts of a [`CarRule`], for the checker and the solver.
#[derive(Clone, Debug, PartialEq)]
pub struct RuleData {
    /// What results and messages call it.
    pub name: String,
    /// The group of each order.
    pub groups: Vec<Option<u32>>,
    /// The number of groups, including those that have no order on a line.
    pub group_count: usize,
    /// What it asks.
    pub condition: Condition,
    /// The places that it counts, if not whole lines. They ascend and do not overlap.
    pub ranges: Option<Vec<Range<usize>>>,
    /// How many violations it may have.
    pub strictness: Strictness,
}

impl CarRule {
    /// The most rules that an instance may have.
    pub const MAX_RULES: usize = 200;
    /// The most groups that the rules of an instance may count or keep apart. Groups under
    /// [`Condition::MinRun`] and [`Condition::NoChange`] are not limited.
    pub const MAX_GROUPS: usize = 1_000;
    /// The most cars times groups, of all rules together. A rule whose groups are not limited counts as one.
    pub const MAX_CARS_TIMES_GROUPS: usize = 20_000_000;
    /// The most places in a row that a rule may count with `in_any`.
    pub const MAX_WINDOW: usize = 5_000;

    /// A rule that must hold. `groups` has the group of the order in each place, numbered from 0.
    pub fn new(
        name: &str,
        groups: impl IntoIterator<Item = Option<u32>>,
        condition: Condition,
    ) -> Self {
        let groups = Vec::from_iter(groups);
        Self(RuleData {
            name: name.into(),
            group_count: groups.iter().flatten().max().map_or(1, |&last| last as usize + 1),
            groups,
            condition,
            ranges: None,
            strictness: Strictness::Hard,
        })
    }

    /// Counts only these places, numbered from 0, in place of each whole line. The ranges must ascend
    /// without overlapping. One that spans two lines is cut in two. This is for [`Condition::Count`] and
    /// [`Condition::Before`].
    #[must_use]
    pub fn within(self, ranges: impl IntoIterator<Item = Range<usize>>) -> Self {
        Self(RuleData { ranges: Some(ranges.into_iter().collect()), ..self.0 })
    }

    /// Allows as many violations on each line as the orders in place have.
    #[must_use]
    pub fn no_worse(self) -> Self {
        Self(RuleData { strictness: Strictness::NoWorse, ..self.0 })
    }

    /// Allows any number of violations, and adds this cost for each.
    #[must_use]
    pub fn with_weight(self, weight: Cost) -> Self {
        Self(RuleData { strictness: Strictness::Weighted(weight), ..self.0 })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }
}

impl RuleData {
    /// The rule's ranges on the `line` with these places. None of them is empty.
    pub fn ranges_on(&self, line: &Range<usize>) -> Vec<Range<usize>> {
        let Some(ranges) = &self.ranges else { return vec![line.clone()] };
        let first = ranges.partition_point(|range| range.end <= line.start);
        let own = ranges[first..].iter().take_while(|range| range.start < line.end);
        let clipped = own.map(|range| range.start.max(line.start)..range.end.min(line.end));
        clipped.filter(|range| !range.is_empty()).collect()
    }

    /// The groups that count towards the limits on an instance's size.
    pub(crate) fn counted_groups(&self) -> usize {
        match self.condition {
            Condition::Count { .. } | Condition::Before(_) => self.group_count,
            Condition::MinRun(_) | Condition::NoChange => 1,
        }
    }
}
