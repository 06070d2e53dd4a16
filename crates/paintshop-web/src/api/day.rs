//! An uploaded sheet, and the day that is read from it. Every route reads, searches and writes through these, so that
//! each step has its memory reserved. They may wait for memory, and so belong on a worker's thread.

use std::collections::BTreeSet;

use axum::body::Bytes;
use paintshop_io::Day;
use paintshop_io::internal::{Loaded, RuleOptions};
use paintshop_model::Plan;
use paintshop_solver::{Settings, Solve, Solved};
use search_core::Budget;
use user_files::internal::{Diagnostic, FileError, extension};

use super::footprint::{self, Footprint};
use crate::admission::Admission;
use crate::error::{ApiError, ApiResult};
use crate::memory::Reservation;
use crate::store::Stored;

/// An uploaded file. Its name is only shown, and never used as a path.
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) bytes: Bytes,
}

/// A sheet that was read, and has no rules yet.
pub(super) struct ParsedDay {
    /// A sheet that is no day keeps its memory too, since a preview reads it again for its rows.
    pub(super) day: Result<Day, FileError>,
    pub(super) memory: Reservation,
    /// The estimate for its files and its rules.
    input_bytes: usize,
}

/// A day under its rules.
pub(super) struct LoadedDay {
    /// The name of its sheet.
    pub(super) name: String,
    pub(super) loaded: Loaded,
    footprint: Footprint,
    /// It covers the day and its result.
    memory: Reservation,
}

/// A file that is made from a plan, with notes on how it was written.
pub(super) struct PlanFile {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    pub(super) notes: Vec<Diagnostic>,
}

impl Stored for Sheet {
    fn bytes(&self) -> usize {
        self.bytes.len()
    }

    fn is_busy(&self) -> bool {
        false
    }
}

impl Sheet {
    /// Reads the day, and reserves what applying these rules to it can take.
    pub(super) fn parse(&self, admission: &Admission, rules: &RuleOptions) -> ApiResult<ParsedDay> {
        let costs = rules.cost_table.as_deref().unwrap_or_default();
        let files =
            footprint::file(&self.name, &self.bytes) + footprint::file("", costs.as_bytes());
        let mut memory = admission.reserve(files + footprint::UNKNOWN_DAY)?;
        let day = Loaded::parse_day(self.name.as_ref(), self.bytes.to_vec(), rules);
        let cars = day.as_ref().map_or(0, |day| day.instance().car_count());
        let of_rules = footprint::own_rules(cars, rules.rule.len());
        admission.check_size(memory.bytes() + of_rules)?;
        memory.merge(admission.reserve(of_rules)?);
        Ok(ParsedDay { day, memory, input_bytes: files + of_rules })
    }

    /// Reads the day under `rules`, which count as those of a plant file. The orders in the `locked_rows` keep their places.
    pub(super) fn load(
        &self,
        admission: &Admission,
        rules: RuleOptions,
        locked_rows: &BTreeSet<usize>,
    ) -> ApiResult<LoadedDay> {
        let ParsedDay { day, mut memory, input_bytes } = self.parse(admission, &rules)?;
        let loaded = Loaded::of_day(day?, self.name.as_ref(), rules, locked_rows)?;
        let footprint = Footprint::new(input_bytes, loaded.problem(), loaded.result_text_bytes());
        admission.check_size(footprint.peak())?;
        memory.resize(footprint.day + footprint.result);
        Ok(LoadedDay { name: self.name.clone(), loaded, footprint, memory })
    }
}

impl LoadedDay {
    pub(super) fn bytes(&self) -> usize {
        self.memory.bytes()
    }

    pub(super) fn reserve_search(&self, admission: &Admission) -> ApiResult<Reservation> {
        admission.reserve(self.footprint.search)
    }

    /// Reserves a search that keeps the plans of this many limits.
    pub(super) fn reserve_tradeoff(
        &self,
        admission: &Admission,
        plans: usize,
    ) -> ApiResult<Reservation> {
        let bytes = self.footprint.search + plans * self.footprint.result;
        admission.check_size(self.bytes() + bytes)?;
        admission.reserve(bytes)
    }

    /// Reserves what writing a result, a plan, a report or a view can take.
    pub(super) fn reserve_output(&self, admission: &Admission) -> ApiResult<Reservation> {
        admission.reserve(self.footprint.output)
    }

    /// The solver's settings for a request: the default method, on all cores.
    pub(super) fn settings(&self, seed: u64) -> Settings {
        let mut settings = Settings::default();
        settings.coats = self.loaded.coat.into();
        settings.seed = seed;
        settings
    }

    /// Searches, and returns the result with the memory to write it.
    pub(super) fn solve(
        &self,
        admission: &Admission,
        seed: u64,
        budget: &Budget,
    ) -> ApiResult<(Solved, Reservation)> {
        // Both are reserved at once, so that no result is lost for want of memory after its search.
        let memory = admission.reserve(self.footprint.search.max(self.footprint.output))?;
        let solved = Solve::new(&self.loaded.instance, &self.settings(seed), budget).run();
        Ok((solved.map_err(ApiError::unprocessable)?, memory))
    }

    /// What a file made from the day is called: "monday-plan.html" for "monday.xlsx".
    pub(super) fn file_name(&self, extension: &str) -> String {
        let stem = self.name.rsplit_once('.').map_or(&*self.name, |(stem, _)| stem);
        format!("{}-plan.{extension}", stem.trim_end_matches("-plan"))
    }

    /// The conveyor's steps, as CSV.
    pub(super) fn buffer_moves(&self, plan: &Plan) -> ApiResult<PlanFile> {
        let name = self.file_name("moves.csv");
        Ok(PlanFile { name, bytes: self.loaded.buffer_moves(plan)?, notes: Vec::new() })
    }

    pub(super) fn plan_file(&self, plan: &Plan) -> ApiResult<PlanFile> {
        let day_extension = extension(self.name.as_ref());
        let extension = self.loaded.plan_extension(&day_extension);
        let name = self.file_name(extension);
        let (bytes, notes) =
            self.loaded.plan_file(plan, extension).map_err(|fault| fault.in_file(name.as_ref()))?;
        Ok(PlanFile { name, bytes, notes })
    }
}
