//! A plant's own rules on any property of the orders. `car_rule.rs` says what one can ask, and
//! `violations.rs` counts it.

use std::ops::Range;

use super::plant_rule::{FillerOf, PlantRule, Rule};
use crate::car_rule::{CarRule, Condition, RuleData, Strictness};
use crate::primitive::{OfOrders, Primitive};
use crate::violations::RuleOnLine;
use crate::{Color, Cost, Instance, InstanceBuilder, InstanceError, Moves, Plan, PlanError};

/// A rule's weight times its violations stays below this many ten-thousandths, so that no sum overflows.
const MAX_TICKS: f64 = 1e16;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CarRules(pub(crate) Vec<CarRule>);

impl InstanceBuilder {
    /// Adds a rule on the orders in place, all of which must have been added. A plan then says which
    /// order stands where, and not only which color.
    pub fn add_rule(&mut self, rule: CarRule) -> Result<(), InstanceError> {
        let cause = problem_with(&rule.0, self.sequence.len(), &self.rules.cars.0);
        if let Some(cause) = cause {
            return Err(InstanceError::CarRule { name: rule.0.name, cause });
        }
        self.rules.cars.0.push(rule);
        Ok(())
    }
}

/// Why a rule does not fit a day of so many `cars` that has the `others` already.
fn problem_with(rule: &RuleData, cars: usize, others: &[CarRule]) -> Option<String> {
    let all = || others.iter().map(|other| &other.0).chain([rule]);
    let groups: usize = all().map(RuleData::counted_groups).sum();
    let ranges = rule.ranges.as_deref().unwrap_or_default();
    let are_in_order = ranges.windows(2).all(|pair| pair[0].end <= pair[1].start)
        && ranges.iter().all(|range| range.start <= range.end && range.end <= cars);
    // The most violations that one group can have for each car.
    let mut most_per_car = 1;
    match rule.condition {
        _ if rule.groups.len() != cars => {
            return Some(format!("it has {} orders, but the day has {cars}", rule.groups.len()));
        }
        _ if !are_in_order => return Some("its ranges must ascend within the day".into()),
        Condition::Count { in_any: Some(0), .. } => return Some("it counts 0 places".into()),
        Condition::Count { in_any: Some(places), .. } if places > CarRule::MAX_WINDOW => {
            let limit = CarRule::MAX_WINDOW;
            return Some(format!(
                "it counts more than {limit} places in a row, which is the limit"
            ));
        }
        Condition::Count { at_least, at_most: Some(at_most), .. } if at_least > at_most => {
            return Some(format!("it asks for at least {at_least} cars, and at most {at_most}"));
        }
        Condition::Count { at_least, .. } if at_least > Instance::MAX_CARS => {
            return Some(format!("it asks for more than {} cars", Instance::MAX_CARS));
        }
        Condition::Count { at_least, in_any, .. } => {
            most_per_car = at_least.max(in_any.unwrap_or(1))
        }
        Condition::MinRun(_) | Condition::NoChange if rule.ranges.is_some() => {
            return Some("a rule on runs or changes holds for the whole line".into());
        }
        Condition::MinRun(least) => most_per_car = least.min(cars),
        Condition::Before(ref is_later) if is_later.len() != cars => {
            return Some(format!("it marks {} orders, but the day has {cars}", is_later.len()));
        }
        Condition::Before(_) | Condition::NoChange => {}
    }
    let limits = [
        (others.len() + 1, CarRule::MAX_RULES, "rules"),
        (groups, CarRule::MAX_GROUPS, "kinds of cars to count"),
        (
            groups.saturating_mul(cars),
            CarRule::MAX_CARS_TIMES_GROUPS,
            "cars times kinds of cars to count",
        ),
    ];
    if let Some((_, limit, what)) = limits.into_iter().find(|(count, limit, _)| count > limit) {
        return Some(format!("with it there are more than {limit} {what}, which is the limit"));
    }
    let Strictness::Weighted(weight) = rule.strictness else { return None };
    let most = [cars, most_per_car, rule.counted_groups()].map(|factor| factor as f64);
    (weight.ticks() as f64 * most.iter().product::<f64>() > MAX_TICKS)
        .then(|| "its weight is too high for a day of this size".into())
}

impl Instance {
    /// The plant's own rules, in the order in which they were added.
    pub fn car_rules(&self) -> &[CarRule] {
        &self.rules.cars.0
    }

    /// The violations of each of the [`car_rules`](Self::car_rules) after some `moves`, or as the orders
    /// stand without any. Those that are history count too.
    pub fn violations(&self, moves: Option<&Moves>) -> Vec<u64> {
        let sources = &self.sources_or_given(moves);
        self.car_rules().iter().map(|rule| violations(self, &rule.0, sources)).collect()
    }
}

fn on_lines<'a>(
    instance: &'a Instance,
    rule: &'a RuleData,
    sources: &'a [usize],
) -> impl Iterator<Item = RuleOnLine<'a>> {
    instance.lines().map(move |line| RuleOnLine { rule, line, sources })
}

fn violations(instance: &Instance, rule: &RuleData, sources: &[usize]) -> u64 {
    on_lines(instance, rule, sources).map(|own| own.violations()).sum()
}

/// The violations that a rule may have on a `line`; none if it may have any number.
fn allowance(
    instance: &Instance,
    rule: &RuleData,
    line: Range<usize>,
    given: &[usize],
) -> Option<u64> {
    let as_given = RuleOnLine { rule, line, sources: given };
    match rule.strictness {
        Strictness::Hard => Some(as_given.history(&|car| instance.keeps_order(car))),
        Strictness::NoWorse => Some(as_given.violations()),
        Strictness::Weighted(_) => None,
    }
}

/// For each rule, the places at which it is violated after some `moves`, or as given. Ranges that touch are joined.
pub fn violated_places(instance: &Instance, moves: Option<&Moves>) -> Vec<Vec<Range<usize>>> {
    let sources = &instance.sources_or_given(moves);
    let places = |rule: &CarRule| {
        // Each range adds one at its start and takes one away at its end.
        let mut steps = vec![0i64; instance.car_count() + 1];
        for own in on_lines(instance, &rule.0, sources) {
            own.each(&|_| true, &mut |places, _| {
                steps[places.start] += 1;
                steps[places.end] -= 1;
            });
        }
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut depth = 0;
        for (place, step) in steps.into_iter().enumerate() {
            depth += step;
            match ranges.last_mut() {
                _ if depth == 0 => {}
                Some(last) if last.end == place => last.end += 1,
                _ => ranges.push(place..place + 1),
            }
        }
        ranges
    };
    instance.car_rules().iter().map(places).collect()
}

impl CarRules {
    /// For each hard rule that locked cars break by themselves, its first place and what happened.
    pub(crate) fn history(&self, instance: &Instance) -> Vec<(usize, String)> {
        let given = &instance.sources_or_given(None);
        let of_rule = |CarRule(rule): &CarRule| {
            let mut first = None;
            for own in on_lines(instance, rule, given) {
                own.each(&|car| instance.keeps_order(car), &mut |places, _| {
                    first.get_or_insert(places.start);
                });
            }
            Some((first?, format!("locked cars break the rule {:?}", rule.name)))
        };
        self.0
            .iter()
            .filter(|rule| rule.0.strictness == Strictness::Hard)
            .filter_map(of_rule)
            .collect()
    }
}

impl PlantRule for CarRules {
    fn kind(&self) -> Option<Rule> {
        (!self.0.is_empty()).then_some(Rule::Cars)
    }

    fn describe(&self, _: &Instance) -> Vec<String> {
        Vec::new()
    }

    fn validate(&self, instance: &Instance) -> Result<(), InstanceError> {
        match self
            .0
            .iter()
            .find_map(|rule| Some((rule, problem_with(&rule.0, instance.car_count(), &[])?)))
        {
            Some((rule, cause)) => Err(InstanceError::CarRule { name: rule.name().into(), cause }),
            None => Ok(()),
        }
    }

    fn check(&self, instance: &Instance, plan: &Plan) -> Result<(), PlanError> {
        if self.0.is_empty() {
            return Ok(());
        }
        let given = &instance.sources_or_given(None);
        for CarRule(rule) in &self.0 {
            for own in on_lines(instance, rule, plan.followed_sources()) {
                let Some(allowed) = allowance(instance, rule, own.line.clone(), given) else {
                    break;
                };
                let violations = own.violations();
                if violations > allowed {
                    // The first violation that is not among locked cars alone is the one to look at.
                    let mut first = None;
                    own.each(&|_| true, &mut |places, _| {
                        if first.is_none() && !places.clone().all(|car| instance.keeps_order(car)) {
                            first = Some(places.start);
                        }
                    });
                    let position = first.unwrap_or(own.line.start) + 1;
                    return Err(PlanError::CarRule {
                        name: rule.name.clone(),
                        violations,
                        allowed,
                        position,
                    });
                }
            }
        }
        Ok(())
    }

    fn cost(&self, instance: &Instance, _: &[Color], sources: &[usize]) -> Cost {
        let cost = |CarRule(rule): &CarRule| match rule.strictness {
            Strictness::Weighted(weight) => weight.times(violations(instance, rule, sources)),
            Strictness::Hard | Strictness::NoWorse => Cost::ZERO,
        };
        self.0.iter().map(cost).sum()
    }

    fn lower<'a>(&'a self, instance: &'a Instance) -> Vec<Primitive<'a>> {
        let lower = |CarRule(rule): &'a CarRule| {
            let given = &instance.sources_or_given(None);
            let allowance = allowance(instance, rule, 0..instance.car_count(), given);
            Primitive::OfOrders(OfOrders::Rule { rule, allowance })
        };
        self.0.iter().map(lower).collect()
    }

    fn on_part(&self, _: &Instance, cars: &[usize]) -> Self {
        let on_line = |CarRule(rule): &CarRule| {
            let line = cars.first().map_or(0..0, |&first| first..first + cars.len());
            let shifted = |range: Range<usize>| range.start - line.start..range.end - line.start;
            CarRule(RuleData {
                name: rule.name.clone(),
                groups: rule.groups[line.clone()].to_vec(),
                ranges: rule
                    .ranges
                    .as_ref()
                    .map(|_| rule.ranges_on(&line).into_iter().map(shifted).collect()),
                condition: match &rule.condition {
                    Condition::Before(is_later) => {
                        Condition::Before(is_later[line.clone()].to_vec())
                    }
                    other => other.clone(),
                },
                ..*rule
            })
        };
        Self(self.0.iter().map(on_line).collect())
    }

    fn on_filler(&self, _: FillerOf) -> Result<Self, InstanceError> {
        Ok(self.clone())
    }
}
