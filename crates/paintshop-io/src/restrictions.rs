//! What a user calls each rule that can leave a day without a plan, and how it can be eased.

use paintshop_model::Restriction;
use user_files::internal::excerpt;

use crate::Role;
use crate::loaded::Loaded;
use crate::plural::counted;

/// A restriction as the user knows it.
#[derive(PartialEq)]
pub struct NamedRestriction {
    /// The name of a plant's own rule, or else the key or the role that sets it.
    pub key: String,
    /// The index of a plant's own rule, whose name could also be a key.
    pub rule: Option<usize>,
    /// What it asks.
    pub meaning: String,
    /// What would ease it.
    pub remedy: String,
}

impl Loaded {
    /// The names of some restrictions. One that has two sources, as the locks can, has two names.
    pub fn name_restrictions(&self, restrictions: &[Restriction]) -> Vec<NamedRestriction> {
        let mut names = Vec::from_iter(restrictions.iter().flat_map(|own| self.names_of(own)));
        // The limits on delay and advance can both come from `max_shift`.
        names.dedup_by(|a, b| a == b && a.key == "max_shift");
        names
    }

    fn names_of(&self, restriction: &Restriction) -> Vec<NamedRestriction> {
        let problem = self.problem();
        let named = |key: &str, meaning: String, remedy: &str| NamedRestriction {
            key: key.into(),
            rule: None,
            meaning,
            remedy: remedy.into(),
        };
        let column = |role: Role| {
            let sheet = self.day.orders.as_ref()?;
            Some(sheet.header.quoted(sheet.columns.of(role)?))
        };
        let moves = |key: &str, places: Option<usize>, direction: &str| {
            let (key, direction) = if places == self.max_shift {
                ("max_shift", "either way")
            } else {
                (key, direction)
            };
            let meaning = format!(
                "no order moves more than {} {direction}",
                counted(places.unwrap_or(0) as u64, "place")
            );
            vec![named(key, meaning, &format!("raise --{}", key.replace('_', "-")))]
        };
        match restriction {
            &Restriction::CarRule(index) => {
                let name = problem.car_rules()[index].name();
                let words = self
                    .day
                    .rule_words
                    .get(index)
                    .map(|words| format!(", {words}"))
                    .unwrap_or_default();
                let meaning = format!("the rule {:?}{words}", excerpt(name));
                let named = named(name, meaning, "give it a weight, as with weight = 10");
                vec![NamedRestriction { rule: Some(index), ..named }]
            }
            Restriction::MaxRun => {
                let meaning =
                    format!("the longest run allowed is {}", problem.max_run().unwrap_or(0));
                vec![named("max_run", meaning, "raise --max-run, or purge with --purge-after")]
            }
            Restriction::Forbidden => {
                vec![named("costs", "the forbidden changes".into(), "give one of them a cost")]
            }
            Restriction::PreviousColor => {
                let color = problem.previous_color().map_or("", |color| problem.color_name(color));
                vec![named(
                    "previous_color",
                    format!("{:?} is in the nozzle", excerpt(color)),
                    "clean it, and leave out --previous-color",
                )]
            }
            Restriction::MaxDelay => moves("max_delay", problem.max_delay(), "later"),
            Restriction::MaxAdvance => moves("max_advance", problem.max_advance(), "earlier"),
            Restriction::Earliest => {
                let meaning = column(Role::Earliest).map_or("the earliest places".into(), |name| {
                    format!("the limits under {name}")
                });
                vec![named("earliest", meaning, "ease one of them")]
            }
            Restriction::Latest => {
                let of_role = |role: Role| {
                    Some(named(
                        &role.to_string(),
                        format!("the limits under {}", column(role)?),
                        "add --allow-late",
                    ))
                };
                let mut names =
                    Vec::from_iter([Role::Latest, Role::Due].into_iter().filter_map(of_role));
                names.extend(
                    names
                        .is_empty()
                        .then(|| named("latest", "the latest places".into(), "add --allow-late")),
                );
                names
            }
            Restriction::Locked => {
                let first = self.lock_first;
                let has_others = problem
                    .lines()
                    .any(|line| line.skip(first).any(|car| problem.locked(car).is_some()));
                let at_start = (first > 0).then(|| {
                    named(
                        "lock_first",
                        format!("the first {first} cars are locked"),
                        "lower --lock-first",
                    )
                });
                let others = has_others
                    .then(|| named("locked", "the locked orders".into(), "unlock some of them"));
                at_start.into_iter().chain(others).collect()
            }
            other => vec![named(&format!("{other:?}"), format!("{other:?}"), "ease it")],
        }
    }
}
