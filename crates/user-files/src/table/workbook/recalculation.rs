//! Decides what becomes of each formula, so that every order keeps its values when a spreadsheet
//! recalculates the plan.
//!
//! One question decides: does the formula read the same values as before, directly and through other
//! formulas? If so, it keeps its saved result. If not, a formula that holds a value of an order or a place
//! is replaced by that result. Any other, such as a total or a copy of the list on another sheet, is meant
//! to follow the new sequence. Its result is dropped, and then its own readers are asked again.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::grid::{Formula, Formulas};
use super::merges::Merges;
use super::precedents::{Names, Naming, Precedent};
use super::relocation::{Follow, Relocation, Step};
use super::terms;
use crate::table::arrangement::{Belongs, NewRow};
use crate::table::rows::{Area, Table};

/// The passes follow chains of formulas down and up the sheets in turn. After this many, every formula
/// that is still undecided is taken to read other values.
const MAX_PASSES: usize = 12;

/// What becomes of a formula that reads other values than before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// It stays, and its saved result is dropped.
    Recomputed,
    /// Its saved result takes its place.
    Replaced,
    /// It has no saved result, so its references follow the cells that it read.
    Redirected,
    /// It has no saved result, and no references would keep its value.
    Lost,
}

/// Whether a formula must keep its value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Duty {
    /// It describes the sequence, and may change with it.
    MayChange,
    /// It may change only with the number of cars in its row, as a price for all of them does.
    SameValueUnlessSplit,
    SameValue,
}

/// How the values that a formula reads differ from before, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    /// Only by the number of cars in a row that is split.
    Count,
    Other,
}

/// A formula in the new workbook.
struct Site<'a> {
    sheet: usize,
    column: usize,
    step: Step,
    formula: &'a Formula<'a>,
    duty: Duty,
}

/// The fate of each formula that does not simply keep its result, by its sheet, new row and column.
#[derive(Default)]
pub(super) struct Fates {
    pub(super) of: BTreeMap<(usize, usize, usize), Fate>,
    /// The cells whose values will change, by sheet and column, and then by new row.
    changing: BTreeMap<(usize, usize), BTreeMap<usize, Change>>,
    /// The sheets that show the list row by row, and so leave out the rows that are added.
    pub(super) incomplete_sheets: BTreeSet<usize>,
    /// The new row and the column of each replaced formula whose result is for another number of cars.
    pub(super) for_other_counts: BTreeSet<(usize, usize)>,
}

impl Fates {
    /// Whether the saved value of a cell is out of date. It can be one that an array formula fills.
    pub(super) fn is_stale(&self, sheet: usize, row: usize, column: usize) -> bool {
        self.changing.get(&(sheet, column)).is_some_and(|rows| rows.contains_key(&row))
    }

    /// Records how the cells that a formula fills will change, if at all. Returns whether that is news.
    fn mark(&mut self, site: &Site, change: Option<Change>) -> bool {
        let Step { from, to } = site.step;
        let filled = site.formula.array().unwrap_or(Area::cell(from, site.column));
        let mut is_news = false;
        for column in filled.columns {
            let rows = self.changing.entry((site.sheet, column)).or_default();
            for row in to..to + filled.rows.len() {
                match change {
                    Some(change) => is_news |= rows.insert(row, change) != Some(change),
                    None => _ = rows.remove(&row),
                }
            }
        }
        is_news
    }

    /// The greatest change among the cells of an area.
    fn change_in(&self, sheet: usize, area: &Area) -> Change {
        let columns = self.changing.range((sheet, area.columns.start)..(sheet, area.columns.end));
        let firsts = columns.filter_map(|(_, rows)| rows.range(area.rows.clone()).next());
        let change = |(_, &change)| if area.rows.len() == 1 { change } else { Change::Other };
        firsts.map(change).max().unwrap_or(Change::None)
    }
}

/// The old workbook, and how its list is rearranged.
pub(super) struct Recalculation<'a> {
    pub(super) table: &'a Table,
    pub(super) moves: &'a Relocation<'a>,
    pub(super) merges: &'a Merges<'a>,
    pub(super) names: &'a Names,
    /// The formulas of each sheet.
    pub(super) formulas: &'a [Formulas<'a>],
    /// The sheet that has the list.
    pub(super) list: usize,
}

impl Relocation<'_> {
    /// What the references of a formula on the list's sheet follow.
    pub(super) fn follow(&self, step: Step, column: usize) -> Follow {
        match self.arrangement.belongs(column) {
            _ if !self.is_order(step.from) => Follow::Position,
            Belongs::Order => Follow::OwnRow(step),
            Belongs::Place => Follow::Neighbors(step),
            Belongs::Sheet => Follow::Position,
        }
    }
}

impl<'a> Recalculation<'a> {
    pub(super) fn fates(&self) -> Fates {
        let mut fates = Fates::default();
        let mut undecided = self.sites();
        fates.incomplete_sheets = self.incomplete_sheets(&undecided);
        for pass in 1..=MAX_PASSES {
            let mut has_spread = false;
            undecided.retain(|site| {
                let change = if pass == MAX_PASSES {
                    Change::Other
                } else {
                    self.change(site, self.follow(site), &fates)
                };
                let Some(fate) = self.fate(site, change, &fates) else { return true };
                fates.of.insert((site.sheet, site.step.to, site.column), fate);
                if fate == Fate::Replaced && self.reads_other_count(site) {
                    fates.for_other_counts.insert((site.step.to, site.column));
                }
                let is_changing = matches!(fate, Fate::Recomputed | Fate::Lost);
                has_spread |= fates.mark(site, is_changing.then_some(change));
                // These fates rest on cells that keep their values so far, and a later pass may find otherwise.
                fate == Fate::Redirected || fate == Fate::Recomputed && change == Change::Count
            });
            if !has_spread {
                break;
            }
            undecided.reverse();
        }
        fates
    }

    /// Whether a formula on the list reads the quantity of its own row, directly or through other formulas
    /// of that row, and its new row has another quantity.
    fn reads_other_count(&self, site: &Site) -> bool {
        let Some(count) = self.moves.arrangement.count_column else { return false };
        let row = site.step.from;
        if self.change_in_row(&Area::cell(row, count), site.step.to) != Change::Count {
            return false;
        }
        let mut seen = HashSet::from([site.column]);
        let mut to_read = vec![site.formula];
        while let Some(formula) = to_read.pop() {
            for own in self.names.precedents(&formula.text, self.list, row).areas {
                let Area { rows, columns } = own.reference.area();
                if !own.sheets.contains(&self.list) || rows != (row..row + 1) {
                    continue;
                }
                if columns.contains(&count) {
                    return true;
                }
                let formulas =
                    self.formulas[self.list].range((row, columns.start)..(row, columns.end));
                let unseen = formulas.filter(|&(&(_, column), _)| seen.insert(column));
                to_read.extend(unseen.map(|(_, formula)| formula));
            }
        }
        false
    }

    /// The other sheets whose formulas name single orders by their addresses, if rows are added.
    fn incomplete_sheets(&self, sites: &[Site]) -> BTreeSet<usize> {
        if !self.moves.adds_rows() {
            return BTreeSet::new();
        }
        let is_one_order = |own: &Precedent| {
            let rows = own.reference.area().rows;
            own.naming == Naming::Address
                && own.sheets.contains(&self.list)
                && rows.len() == 1
                && self.moves.is_order(rows.start)
        };
        let reads_an_order = |site: &&Site| {
            let precedents = self.names.precedents(&site.formula.text, site.sheet, site.step.from);
            precedents.areas.iter().any(is_one_order)
        };
        let elsewhere = sites.iter().filter(|site| site.sheet != self.list);
        elsewhere.filter(reads_an_order).map(|site| site.sheet).collect()
    }

    fn follow(&self, site: &Site) -> Follow {
        if site.sheet == self.list {
            self.moves.follow(site.step, site.column)
        } else {
            Follow::Position
        }
    }

    fn fate(&self, site: &Site, change: Change, fates: &Fates) -> Option<Fate> {
        let is_of_an_order = self.moves.arrangement.belongs(site.column) == Belongs::Order;
        Some(match (change, site.duty) {
            (Change::None, _) => return None,
            (_, Duty::MayChange) | (Change::Count, Duty::SameValueUnlessSplit) => Fate::Recomputed,
            _ if site.formula.result.is_some() => Fate::Replaced,
            _ if !is_of_an_order => Fate::Recomputed,
            _ if self.change(site, Follow::Content, fates) < Change::Other => Fate::Redirected,
            _ => Fate::Lost,
        })
    }

    /// Every formula of the new workbook, sheet by sheet from the top.
    fn sites(&self) -> Vec<Site<'a>> {
        let Relocation { arrangement, .. } = self.moves;
        let mut sites = Vec::new();
        for (sheet, formulas) in self.formulas.iter().enumerate() {
            for (&(from, column), formula) in formulas {
                let is_on_list = sheet == self.list;
                let is_beside = arrangement.belongs(column) == Belongs::Sheet;
                if !is_on_list || is_beside || !self.moves.is_order(from) {
                    let to = if is_on_list { self.moves.shifted(from) } else { from };
                    sites.push(Site {
                        sheet,
                        column,
                        step: Step { from, to },
                        formula,
                        duty: Duty::MayChange,
                    });
                }
            }
        }
        let formulas = &self.formulas[self.list];
        let of_sequence = self.columns_of_the_sequence();
        for (new_row, to) in arrangement.rows.iter().zip(arrangement.row_numbers()) {
            let in_row =
                |row| formulas.range((row, 0)..(row + 1, 0)).map(|(&(_, column), _)| column);
            let columns = in_row(new_row.order).chain(in_row(new_row.place));
            for column in BTreeSet::from_iter(columns.chain(self.merges.columns.iter().copied())) {
                let from = self.merges.origin(new_row, column);
                let Some(formula) = formulas.get(&(from, column)) else { continue };
                let duty = match arrangement.belongs(column) {
                    Belongs::Sheet => continue,
                    _ if arrangement.read_columns.contains(&column) => Duty::SameValue,
                    Belongs::Place if of_sequence.contains(&column) => Duty::MayChange,
                    Belongs::Order | Belongs::Place => Duty::SameValueUnlessSplit,
                };
                sites.push(Site {
                    sheet: self.list,
                    column,
                    step: Step { from, to },
                    formula,
                    duty,
                });
            }
        }
        sites.sort_by_key(|site| (site.sheet, site.step.to, site.column));
        sites
    }

    /// The columns of the place whose formulas describe the sequence. They read other rows, as a running
    /// total does, or they relate the order to its place, as the time left before a due date does.
    fn columns_of_the_sequence(&self) -> HashSet<usize> {
        let Relocation { arrangement, sheet, .. } = self.moves;
        let mut describes_sequence = HashMap::new();
        for (&(row, column), Formula { text, .. }) in &self.formulas[self.list] {
            if arrangement.belongs(column) != Belongs::Place || !self.moves.is_order(row) {
                continue;
            }
            let found: &mut bool = describes_sequence.entry(column).or_default();
            let is_of_the_place = |own: &Precedent| {
                own.sheets.contains(&self.list)
                    && arrangement.belongs(own.reference.area().columns.start) == Belongs::Place
            };
            *found = *found
                || terms::reads_other_rows(text, sheet, row, column)
                || self.names.precedents(text, self.list, row).areas.iter().any(is_of_the_place);
        }
        describes_sequence
            .into_iter()
            .filter(|&(_, found)| found)
            .map(|(column, _)| column)
            .collect()
    }

    /// How the values that a formula reads differ from before, once its references `follow` this.
    fn change(&self, site: &Site, follow: Follow, fates: &Fates) -> Change {
        let Site { sheet: own_sheet, step, formula, .. } = *site;
        let precedents = self.names.precedents(&formula.text, own_sheet, step.from);
        let is_renumbered = step.from != step.to || self.moves.adds_rows();
        if precedents.has_unknown || precedents.has_own_row && is_renumbered {
            return Change::Other;
        }
        let mut change = Change::None;
        let (mut aggregates_orders, mut aggregates_others) = (false, false);
        for Precedent { sheets, mut reference, naming, is_aggregated } in precedents.areas {
            let old = reference.area();
            match naming {
                Naming::OwnRow => reference.set_rows([step.to; 2]),
                _ if sheets != (self.list..=self.list) => {}
                Naming::Name => self.moves.relocate(&mut reference, Follow::Position),
                Naming::Address => self.moves.relocate(&mut reference, follow),
            }
            let new = reference.area();
            change =
                sheets.clone().map(|sheet| fates.change_in(sheet, &new)).fold(change, Change::max);
            if !sheets.contains(&self.list) {
                aggregates_others |= is_aggregated && old.rows.len() > 1;
                change = if new == old { change } else { Change::Other };
            } else if old.rows.len() == 1 && new.rows.len() == 1 {
                change = change.max(self.change_in_row(&old, new.rows.start));
            } else if new.rows.len() != old.rows.len() || new != self.moves.grown(&old) {
                change = Change::Other;
            } else if old.overlaps_rows(&self.moves.changed) {
                let runs = self.moves.column_runs(&old.columns);
                let belongs = Vec::from_iter(
                    runs.iter().map(|run| self.moves.arrangement.belongs(run.start)),
                );
                let has_all_rows = old.rows.start <= self.moves.changed.start
                    && self.moves.changed.end <= old.rows.end;
                if is_aggregated && has_all_rows && !self.moves.adds_rows() {
                    aggregates_orders |= belongs.contains(&Belongs::Order);
                    aggregates_others |= belongs.iter().any(|&own| own != Belongs::Order);
                } else if self.moves.adds_rows()
                    || belongs.iter().any(|&own| self.moves.is_moving(own))
                {
                    change = Change::Other;
                }
            }
        }
        // A sum of the orders' values by the places' shifts, say, pairs cells that no longer share a row.
        if aggregates_orders && aggregates_others { Change::Other } else { change }
    }

    /// How the cells in the new row `to` differ from the `old` ones, which lie in one row.
    fn change_in_row(&self, old: &Area, to: usize) -> Change {
        let Relocation { arrangement, .. } = self.moves;
        let row = old.rows.start;
        let new_row = self.moves.new_row(to);
        if new_row == NewRow::unmoved(row) && self.merges.columns.is_empty() {
            return Change::None;
        }
        let width = |row: usize| {
            self.table.rows.get(row).map_or(0, |own| own.cells.len().max(own.values.len()))
        };
        let end = [row, new_row.order, new_row.place, new_row.target].map(width).into_iter().max();
        let change = |column| {
            let origin = self.merges.origin(&new_row, column);
            let formula = |row| self.formulas[self.list].get(&(row, column));
            // Another row's cell stands in only if it is a constant. A formula might read the one in
            // question, and the plan would have a circular reference.
            let is_equal = origin == row
                || self.table.cell(origin, column) == self.table.cell(row, column)
                    && formula(origin).is_none()
                    && formula(row).is_none_or(|own| own.result.is_some());
            if arrangement.count_column == Some(column) && (new_row.count.is_some() || !is_equal) {
                Change::Count
            } else if !is_equal
                || self.merges.covers(row, column)
                || self.merges.covers(new_row.target, column)
            {
                // Our table repeats the text of a merge in each of its rows, but a formula sees it only in one.
                Change::Other
            } else {
                Change::None
            }
        };
        let columns = old.columns.start..old.columns.end.min(end.unwrap_or(0));
        columns.map(change).max().unwrap_or(Change::None)
    }
}
