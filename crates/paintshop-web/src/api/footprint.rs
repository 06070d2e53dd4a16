//! Estimates of the memory that each step of a request takes, in bytes.
//!
//! The factors were fitted to the peak resident size of `paintshop solve` on lists of 1,500 to 1,000,000 cars, as
//! text and as workbooks, on 1 to 8 threads, and rounded up. `memory.rs` says what happens where they are too low.

use paintshop_model::{CarRule, Instance};
use user_files::internal::extension;
use user_files::internal::table::{COMPOUND_FILE, MAX_UNPACKED_BYTES, unpacked_size};

/// A few rows with quantities can stand for a million cars. So reading any file may take this much besides its table,
/// until its size is known.
pub(super) const UNKNOWN_DAY: usize = 80 << 20;

const PER_ROW: usize = 320;
const PER_CELL: usize = 14;
/// A key or a value of JSON, once it is parsed. The parsers of TOML and YAML first build a tree, which takes more.
const PER_JSON_VALUE: usize = 64;
const PER_TREE_VALUE: usize = 300;
/// A car in the instance, and again in its plans.
const PER_CAR: usize = 100;
/// Whether one of a plant's own rules counts a car, in each copy of the instance.
const PER_CAR_AND_RULE: usize = 24;
/// A search on even a small day has tables and threads' stacks.
const LEAST_SEARCH: usize = 24 << 20;
/// A search has tables over each car and each color that it may get. Some are shared, and others are each thread's.
const PER_CHOICE: usize = 75;
const PER_CHOICE_AND_THREAD: usize = 25;
/// A report lists up to 5,000 cars, each with its order.
const PER_LISTED_CAR: usize = 4_000;
const MAX_LISTED_CARS: usize = 5_000;

/// How many of the bytes are among the `wanted`.
fn count(bytes: &[u8], wanted: &[u8]) -> usize {
    wanted.iter().map(|&byte| memchr::memchr_iter(byte, bytes).count()).sum()
}

/// A JSON text, while it is parsed and afterwards.
pub(super) fn json(bytes: &[u8]) -> usize {
    3 * bytes.len() + PER_JSON_VALUE * count(bytes, b",:[")
}

/// Orders as JSON. Each has its own map of keys, and a second in a planned list.
pub(super) fn json_orders(bytes: &[u8]) -> usize {
    2 * json(bytes) + PER_ROW * count(bytes, b"{")
}

/// A table, apart from its text.
pub(super) fn table(rows: usize, cells: usize) -> usize {
    PER_ROW * rows + PER_CELL * cells
}

/// A text in TOML or YAML, while it is parsed and afterwards.
pub(super) fn tree(bytes: &[u8]) -> usize {
    3 * bytes.len() + PER_TREE_VALUE * count(bytes, b",=:[{.\n")
}

/// A file of any kind with this name, while it is read and afterwards.
pub(super) fn file(name: &str, bytes: &[u8]) -> usize {
    match (unpacked_size(bytes), &*extension(name.as_ref())) {
        (Some(unpacked @ ..=MAX_UNPACKED_BYTES), _) => 2 * bytes.len() + unpacked as usize / 2 * 5,
        // The reader refuses a workbook that is larger, in better words than a want of memory would.
        (Some(_), _) => 2 * bytes.len(),
        _ if bytes.starts_with(COMPOUND_FILE) => 12 * bytes.len(),
        (_, "json") => json(bytes),
        (_, "toml" | "yml" | "yaml") => tree(bytes),
        _ => {
            let rows = count(bytes, b"\n").max(count(bytes, b"\r"));
            3 * bytes.len() + table(rows, count(bytes, b",;\t|"))
        }
    }
}

/// A plant's own rules on a day.
pub(super) fn own_rules(cars: usize, rules: usize) -> usize {
    PER_CAR_AND_RULE * cars * rules.min(CarRule::MAX_RULES)
}

/// The sizes of what is done with one day.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    /// The day as it is kept.
    pub(super) day: usize,
    /// Its best plan, and that as JSON.
    pub(super) result: usize,
    /// A search on it.
    pub(super) search: usize,
    /// Writing its plan, its report or its view. A written plan is read back, and so is as large as the day again.
    pub(super) output: usize,
}

impl Footprint {
    /// `input` is the estimate for the day's files and rules, and `text` the bytes of the names that a result has for all its cars.
    pub(super) fn new(input: usize, problem: &Instance, text: usize) -> Self {
        let cars = problem.car_count();
        let choices_of = |model| problem.cars_of(model).len() * problem.demand_of(model).len();
        let choices: usize = problem.models().map(choices_of).sum();
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let day = input + PER_CAR * cars;
        let result = PER_CAR * cars + text;
        Self {
            day,
            result,
            search: LEAST_SEARCH + choices * (PER_CHOICE + PER_CHOICE_AND_THREAD * threads),
            output: day / 10 * 13 + 3 * text + PER_LISTED_CAR * cars.min(MAX_LISTED_CARS),
        }
    }

    /// The most that the day takes at one time.
    pub(super) fn peak(self) -> usize {
        self.day + self.result + self.search.max(self.output)
    }
}
