//! A rule in words, for messages and the report.

use user_files::internal::document::Count;
use user_files::internal::excerpt;

use super::table::{Filter, NumberOrText, RuleTable};

/// A filter lists this many values of a column.
const MAX_VALUES: usize = 5;

impl Filter {
    /// "with Sunroof = yes and Color = red or black".
    fn in_words(&self) -> String {
        let column = |(column, values): (&String, &super::table::Values)| {
            let mut names = Vec::from_iter(
                values
                    .0
                    .iter()
                    .take(MAX_VALUES)
                    .map(|own| if own.is_empty() { "empty".into() } else { excerpt(own) }),
            );
            names.extend(
                (values.0.len() > MAX_VALUES)
                    .then(|| format!("{} more", values.0.len() - MAX_VALUES)),
            );
            format!("{} = {}", excerpt(column), names.join(" or "))
        };
        format!("with {}", Vec::from_iter(self.0.iter().map(column)).join(" and "))
    }
}

impl NumberOrText {
    fn as_place(&self) -> String {
        match self {
            Self::Number(-1) => "the last place".into(),
            Self::Number(place @ ..0) => format!("place {} from the end", place.unsigned_abs()),
            Self::Number(place) => format!("place {place}"),
            Self::Text(time) => excerpt(time),
        }
    }
}

impl RuleTable {
    /// Such as "at most 1 in any 3 cars with Sunroof = yes".
    pub(crate) fn in_words(&self) -> String {
        let column = self.each.as_deref().map(excerpt).unwrap_or_default();
        let cars = self.cars.as_ref().map_or(format!("of each {column}"), Filter::in_words);
        let among = |count: String| match self.in_any {
            Some(Count(places)) => format!("{count} in any {places} cars {cars}"),
            None if count.ends_with(" 1") => format!("{count} car {cars}"),
            None => format!("{count} cars {cars}"),
        };
        let mut words = match (self.at_least, self.at_most) {
            (Some(Count(least)), Some(Count(most))) if least == most => {
                among(format!("exactly {most}"))
            }
            (Some(Count(least)), Some(Count(most))) => among(format!("{least} to {most}")),
            (Some(Count(least)), None) => among(format!("at least {least}")),
            (None, Some(Count(0))) if self.in_any.is_none() => format!("no cars {cars}"),
            (None, Some(Count(most))) => among(format!("at most {most}")),
            (None, None) => match (&self.before, self.min_run) {
                (Some(later), _) if later.0.is_empty() => format!("cars {cars} before all others"),
                (Some(later), _) => format!("cars {cars} before those {}", later.in_words()),
                (None, Some(Count(least))) => format!("cars {cars} in runs of at least {least}"),
                (None, None) => {
                    format!("each change of {column} costs {}", self.change_cost.unwrap_or(0.0))
                }
            },
        };
        match &self.in_each {
            Some(NumberOrText::Number(places)) => words += &format!(" in each block of {places}"),
            Some(NumberOrText::Text(column)) => words += &format!(" in each {}", excerpt(column)),
            None => {}
        }
        words.extend(self.from.as_ref().map(|from| format!(" from {}", from.as_place())));
        words.extend(self.to.as_ref().map(|to| format!(" up to {}", to.as_place())));
        words.extend(self.no_worse.then_some(", no worse than as given"));
        words.extend(self.weight.map(|weight| format!(", where a violation costs {weight}")));
        words
    }
}
