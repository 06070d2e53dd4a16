//! Turns a plant's `[[rule]]` tables, which speak of a sheet's columns and times, into the instance's rules.

mod matching;
mod places;
mod table;
mod wording;

use std::path::Path;

use order_sheet::internal::OrderSheet;
use paintshop_model::{CarRule, Condition, Instance, InstanceBuilder, InstanceError};
use serde::Deserialize;
use user_files::internal::document::{Count, from_toml};
use user_files::internal::{Diagnostic, Fault, FileError, excerpt};

use self::matching::{Matcher, Misfit};
pub use self::table::RuleTable;

/// The line of each `[[rule]]` table of a plant file, and its name if it has one.
pub(crate) fn lines_and_names(text: &str) -> Vec<(usize, Option<String>)> {
    #[derive(Default, Deserialize)]
    struct File {
        #[serde(default)]
        rule: Vec<toml::Spanned<toml::Table>>,
    }
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    let mut line_starts = text.match_indices('\n').map(|(at, _)| at).peekable();
    let mut line = 1;
    let of_table = |table: toml::Spanned<toml::Table>| {
        line += std::iter::from_fn(|| line_starts.next_if(|&at| at < table.span().start)).count();
        (line, table.get_ref().get("name").and_then(toml::Value::as_str).map(String::from))
    };
    from_toml::<File>(text).unwrap_or_default().rule.into_iter().map(of_table).collect()
}

impl RuleTable {
    /// The fault of this rule, which has this index among the rules.
    pub(crate) fn fault(&self, index: usize, cause: impl std::fmt::Display) -> Fault {
        let cause = format!("the rule {:?} cannot be used: {cause}", excerpt(&self.name(index)));
        match self.origin {
            Some((_, line)) => Fault::on_line(line, cause),
            None => Fault::new(cause),
        }
    }

    /// Why a count is probably not what was meant, if it can never be broken or never be met.
    fn doubt_on_count(&self, sheet: &OrderSheet, groups: &[Option<u32>]) -> Option<String> {
        if let Some((Count(cars), Count(places))) =
            self.at_most.zip(self.in_any).filter(|(cars, places)| cars.0 > places.0)
        {
            return Some(format!("at most {cars} cars in any {places} places limits nothing"));
        }
        self.at_least.filter(|&Count(cars)| cars > 0 && sheet.has_parts())?;
        let part = sheet
            .parts()
            .into_iter()
            .find(|part| groups[part.clone()].iter().all(Option::is_none))?;
        let name = sheet.part_name(sheet.places[part.start].part);
        Some(format!(
            "it asks for its cars on each day of each line, and {:?} has none",
            excerpt(&name)
        ))
    }

    fn build(
        &self,
        name: &str,
        matcher: &mut Matcher,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<CarRule, Misfit> {
        let count = |Count(count): Count| usize::try_from(count).unwrap_or(usize::MAX);
        let groups = match (&self.cars, &self.each) {
            (Some(filter), _) => matcher
                .matches(filter, notes)?
                .into_iter()
                .map(|is_in| is_in.then_some(0))
                .collect(),
            (None, column) => matcher.column(column.as_deref().unwrap_or_default(), true)?.groups(),
        };
        let has_no_values = self.each.is_some() && groups.iter().all(Option::is_none);
        if has_no_values {
            notes.push(Diagnostic::note("its column is empty, so it counts nothing"));
        }
        let mut rule = if let Some(later) = &self.before {
            let condition = Condition::Before(matcher.matches(later, notes)?);
            CarRule::new(name, groups, condition).within(matcher.sheet.parts())
        } else if let Some(cars) = self.min_run {
            CarRule::new(name, groups, Condition::MinRun(count(cars)))
        } else if self.change_cost.is_some() {
            CarRule::new(name, groups, Condition::NoChange)
        } else {
            notes.extend(self.doubt_on_count(matcher.sheet, &groups).map(Diagnostic::warning));
            let at_least = self.at_least.filter(|_| !has_no_values).map_or(0, count);
            let condition = Condition::Count {
                at_least,
                at_most: self.at_most.map(count),
                in_any: self.in_any.map(count),
            };
            CarRule::new(name, groups, condition).within(places::ranges(self, matcher, notes)?)
        };
        if let Some(weight) = self.weight()? {
            rule = rule.with_weight(weight);
        }
        Ok(if self.no_worse { rule.no_worse() } else { rule })
    }
}

/// Why a rule cannot be used on a sheet, if it cannot.
pub(crate) fn misfit(table: &RuleTable, sheet: &OrderSheet) -> Option<String> {
    let mut matcher = Matcher { sheet, columns: Default::default() };
    Some(match table.build("", &mut matcher, &mut Vec::new()).err()? {
        Misfit::OfRule(cause) => cause,
        Misfit::OfSheet(fault) => fault.in_words(),
    })
}

/// The instance of the `sheet` at `path` under the rules of these `tables`, and each of them in words. The sheet
/// learns which of its columns they read.
pub(crate) fn apply(
    tables: &[RuleTable],
    instance: Instance,
    (sheet, path): (&mut OrderSheet, &Path),
    notes: &mut Vec<Diagnostic>,
) -> Result<(Instance, Vec<String>), FileError> {
    let mut builder = InstanceBuilder::from(instance);
    let mut matcher = Matcher { sheet, columns: Default::default() };
    for (index, table) in tables.iter().enumerate() {
        let name = table.name(index);
        let mut own_notes = Vec::new();
        let added = table.build(&name, &mut matcher, &mut own_notes).and_then(|rule| match builder
            .add_rule(rule)
        {
            Err(InstanceError::CarRule { cause, .. }) => Err(cause.into()),
            other => other.map_err(|error| error.to_string().into()),
        });
        added.map_err(|misfit| match misfit {
            Misfit::OfSheet(fault) => matcher.sheet.table.locate(fault).in_file(path),
            Misfit::OfRule(cause) => table
                .fault(index, cause)
                .in_file(table.origin.as_ref().map_or(path, |(file, _)| file)),
        })?;
        let of_rule = |note: Diagnostic| Diagnostic {
            cause: format!("the rule {:?}: {}", excerpt(&name), note.cause),
            ..note
        };
        notes.extend(own_notes.into_iter().map(of_rule));
    }
    sheet.columns.counted = matcher.columns.into_keys().collect();
    let instance = builder.build().map_err(|error| FileError::new(path, error))?;
    Ok((instance, tables.iter().map(RuleTable::in_words).collect()))
}
