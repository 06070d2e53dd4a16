//! The body of a request about an uploaded day.

use std::collections::BTreeSet;

use paintshop_io::internal::RuleOptions;
use paintshop_model::Plan;
use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::day::LoadedDay;
use super::rules;
use super::state::AppState;
use crate::error::{ApiError, ApiResult};

/// An uploaded day, and the rules to plan it under.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object with a sheet")]
pub(super) struct Task {
    /// The id of the upload.
    pub(super) sheet: String,
    #[serde(default)]
    rules: RuleOptions,
    /// The positions, from 1, of further orders that keep their places.
    #[serde(default)]
    locked: Vec<u32>,
    /// The same by the sheet's rows, from 1. These stay the same orders if the sheet is read with other roles.
    #[serde(default)]
    #[schema(value_type = Vec<u32>)]
    pub(super) locked_rows: BTreeSet<usize>,
    /// For a job, an earlier JSON result to start from. It must keep the rules, and the job's plan then costs no more.
    #[schema(value_type = Option<Object>)]
    pub(super) start: Option<Box<RawValue>>,
}

impl Task {
    /// The rules in normal form.
    pub(super) fn checked_rules(&self) -> ApiResult<RuleOptions> {
        rules::checked(&self.rules)
    }

    /// Those `rules` with the locked positions.
    pub(super) fn with_locks(&self, rules: RuleOptions) -> ApiResult<RuleOptions> {
        if self.locked.contains(&0) {
            return Err(ApiError::unprocessable("locked: positions count from 1"));
        }
        let locked_cars = self.locked.iter().map(|&position| position as usize - 1).collect();
        Ok(RuleOptions { locked_cars, ..rules })
    }

    pub(super) fn load(&self, state: &AppState) -> ApiResult<LoadedDay> {
        let sheet = state.sheets.get(&self.sheet)?;
        sheet.load(&state.admission, self.with_locks(self.checked_rules()?)?, &self.locked_rows)
    }

    pub(super) fn start(&self, day: &LoadedDay) -> ApiResult<Option<Plan>> {
        let plan = self.start.as_ref().map(|result| day.loaded.start_from_result(result.get()));
        let no_plan =
            |cause| ApiError::unprocessable(format!("start is no plan of this day: {cause}"));
        plan.transpose().map_err(no_plan)
    }
}
