//! What the list breaks as it is given, before any plan.

use paintshop_model::internal::forbidden_as_given;
use paintshop_model::{Plan, PlanError};

use crate::loaded::Loaded;
use crate::plural::counted;

impl Loaded {
    /// A sentence on a rule that the list as given breaks. A plant's own rules are left out, since each has its
    /// own figures.
    pub fn fault_as_given(&self) -> Option<String> {
        let problem = self.problem();
        let given = problem.given_colors()?;
        let forbidden = forbidden_as_given(problem);
        if let Some(&first) = forbidden.first() {
            let changes = counted(forbidden.len() as u64, "forbidden change");
            let place = self.place_name(first);
            return Some(format!("As given, the list has {changes}, first at {place}"));
        }
        let checked = match problem.follows_orders() {
            true => Plan::from_sources(problem, (0..given.len()).collect()),
            false => Plan::check(problem, given.to_vec()),
        };
        Some(match checked.err()? {
            PlanError::CarRule { .. } => return None,
            PlanError::Window { position } => {
                format!("As given, {} is outside its limits", self.order_name(position - 1))
            }
            PlanError::LongRun { first, last, color, limit } => format!(
                "As given, {} cars in a row are {color:?} from {} on, and the longest run allowed is {limit}",
                last + 1 - first,
                self.place_name(first - 1)
            ),
            broken => format!("The colors in place break a rule: {broken}"),
        })
    }
}
