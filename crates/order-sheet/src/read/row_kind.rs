//! The evidence that a single row is not a car.

use std::collections::HashSet;

use user_files::internal::Fault;
use user_files::internal::table::{fold, plain_number};

use super::heading_text;
use super::layout::Layout;
use crate::role::Role;
use crate::words::{Variants, begins_with_word, is_word, word_key};

/// A title has at least this many Latin letters, or one letter of another script.
const TITLE_LETTERS: usize = 4;

/// What a row is, if it is not a car.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub(super) enum RowKind {
    #[strum(to_string = "a further header")]
    Header,
    #[strum(to_string = "a dividing line")]
    Divider,
    #[strum(to_string = "a total")]
    Total,
    #[strum(to_string = "a heading or remark")]
    Remark,
    #[strum(to_string = "a page's header or footer")]
    Footer,
    #[strum(to_string = "a quantity of 0")]
    NoCars,
    #[strum(to_string = "an empty carrier")]
    EmptyCarrier,
    #[strum(to_string = "a cancelled order")]
    Cancelled,
    #[strum(to_string = "another table")]
    OtherTable,
}

/// A row's cells in the key columns, folded.
pub(super) struct Keys {
    /// In a list without models, the order number stands in. Without that too, the color does, unless the
    /// row is a heading.
    pub(super) model: String,
    pub(super) color: String,
    pub(super) order: String,
}

impl Keys {
    pub(super) fn of(layout @ Layout { table, columns, .. }: &Layout, row: usize) -> Self {
        let cell = |&column: &usize| fold(table.cell(row, column));
        let of_role = |role| columns.of(role).as_ref().map(cell).unwrap_or_default();
        let order = of_role(Role::Order);
        let model = columns.model.iter().map(cell).reduce(|a, b| a + &b);
        let color = of_role(Role::Color);
        let model = model.unwrap_or_else(|| match columns.of(Role::Order) {
            Some(_) => order.clone(),
            None if layout.cells(row).nth(1).is_some() || !heading_text::is_known(&color) => {
                color.clone()
            }
            None => String::new(),
        });
        Self { model, color, order }
    }

    /// Whether a row without a color is a skid without a body. It says so, or it has a dash for its color
    /// and no order number.
    pub(super) fn is_empty_carrier(&self, layout: &Layout) -> bool {
        let has_no_order =
            layout.columns.of(Role::Order).is_some() && !self.order.contains(char::is_alphanumeric);
        // More dashes are a dividing line.
        let is_dash = ["-", "--", "–", "—"].contains(&&*self.color);
        [&self.model, &self.order, &self.color].iter().any(|text| is_word("empty", text))
            || has_no_order && is_dash
    }
}

/// What the rows that are clearly cars hold.
#[derive(Default)]
pub(super) struct KnownCars {
    models: HashSet<String>,
    colors: HashSet<String>,
    /// The [`shape`] of each order number.
    orders: HashSet<String>,
    first_row: Option<usize>,
    last_row: Option<usize>,
    /// The letters of each row above the header. Each page of a printed list repeats those rows.
    titles: HashSet<String>,
}

impl KnownCars {
    /// If there may be `cars_above` the header, a row there with a model and a color is no title.
    pub(super) fn new(layout: &Layout, cars_above: bool) -> Self {
        let could_be_a_car = |row| {
            let Keys { model, color, .. } = Keys::of(layout, row);
            cars_above && !model.is_empty() && !color.is_empty()
        };
        let titles = (0..layout.header.row).filter(|&row| !could_be_a_car(row));
        let titles = titles.map(|row| letters(layout, row));
        let titles =
            titles.filter(|title| title.len() >= TITLE_LETTERS || !title.is_ascii()).collect();
        Self { titles, ..Self::default() }
    }

    pub(super) fn add(&mut self, row: usize, keys: Keys) {
        self.orders.insert(shape(&keys.order));
        self.models.insert(keys.model);
        self.colors.insert(keys.color);
        self.first_row.get_or_insert(row);
        self.last_row = Some(row);
    }

    pub(super) fn has_model_and_color(&self, keys: &Keys) -> bool {
        self.colors.contains(&keys.color) && self.models.contains(&keys.model)
    }

    /// Whether a row has a model and a color of the list, and an order number like theirs.
    pub(super) fn has_the_like_of(&self, keys: &Keys) -> bool {
        self.has_model_and_color(keys) && self.orders.contains(&shape(&keys.order))
    }

    /// Whether one cell holds a model and a color, as a line with the wrong separator does.
    fn are_named_in(&self, text: &str) -> bool {
        let cells = text.split([',', ';', '\t', '|']);
        let mut names = Vec::from_iter(cells.map(fold));
        if names.len() == 1 {
            names = text.split("  ").map(fold).collect();
        }
        names.len() > 1
            && names.iter().any(|name| self.models.contains(name))
            && names.iter().any(|name| self.colors.contains(name))
    }
}

/// Whether a folded cell stands for a name that is not known, as "-", "?" and "tbd" do.
pub(super) fn is_placeholder(text: &str) -> bool {
    // The words are compared without their dots, which would make the German "k. A." the model Ka.
    text.chars().all(|c| c.is_ascii_punctuation() || "–— ".contains(c))
        || is_word("unknown", text)
        || ["k. a.", "k.a.", "k.a"].contains(&text)
}

/// A text with each run of digits as 9 and each run of letters as A, so that K9447 is like B12.
pub(super) fn shape(text: &str) -> String {
    let class = |c: char| match c {
        _ if c.is_numeric() => '9',
        _ if c.is_alphabetic() => 'A',
        _ => c,
    };
    let mut classes: Vec<char> = text.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}

fn letters(layout: &Layout, row: usize) -> String {
    layout.cells(row).map(|(_, text)| text.replace(|c: char| !c.is_alphabetic(), "")).collect()
}

/// The kind of row that begins with this text, if it is a word for one. SAP marks totals with stars.
pub(super) fn of_label(text: &str) -> Option<RowKind> {
    let has_words =
        text.chars().take(3).filter(|c| c.is_alphabetic()).count() > 1 || !text.is_ascii();
    let ends_in_total = text.rsplit_once(' ').is_some_and(|(_, last)| is_word("total", last));
    if text.chars().all(|c| c == '*')
        || has_words && begins_with_word("total", text)
        || ends_in_total
    {
        Some(RowKind::Total)
    } else {
        (has_words && begins_with_word("footer", text)).then_some(RowKind::Footer)
    }
}

/// Whether a row is a header, a title or a dividing line, whatever its key columns hold.
pub(super) fn is_decoration(layout: &Layout, row: usize, known: &KnownCars) -> bool {
    of_unmistakable(layout, row, known).is_some() || heads_another_list(layout, row)
}

/// The kind of a row that no car could look like.
fn of_unmistakable(layout: &Layout, row: usize, known: &KnownCars) -> Option<RowKind> {
    layout.cells(row).next()?;
    let is_divider =
        |text: &str| text.chars().all(|c| "-=_+*~|:. —–".contains(c) || ('─'..='╿').contains(&c));
    let is_unit = |text: &str| text.starts_with(['[', '(', '<']) && text.ends_with([']', ')', '>']);
    let gives_units = known.first_row.is_none_or(|first| row < first)
        && layout.cells(row).all(|(_, text)| is_unit(&text) || is_divider(&text));
    if layout.cells(row).all(|(_, text)| is_divider(&text)) {
        Some(RowKind::Divider)
    } else if gives_units || repeats_header(layout, row) {
        Some(RowKind::Header)
    } else {
        let repeats_title =
            known.last_row.is_some() && known.titles.contains(&letters(layout, row));
        repeats_title.then_some(RowKind::Footer)
    }
}

/// Whether two of the key columns, or the only one, hold a header of their role in any language.
pub(super) fn repeats_header(Layout { table, header, columns, .. }: &Layout, row: usize) -> bool {
    let keys =
        [Role::Color, Role::Order].into_iter().filter_map(|role| Some((role, columns.of(role)?)));
    let keys = keys.chain(columns.model.first().map(|&column| (Role::Model, column)));
    let repeated = keys.clone().filter(|&(role, column)| {
        let text = table.cell(row, column);
        word_key(text) == word_key(&header.names[column])
            || Variants::of(text).is_in(&role.to_string())
    });
    repeated.count() >= keys.count().min(2)
}

pub(super) fn heads_another_list(layout: &Layout, row: usize) -> bool {
    let names = |list| layout.cells(row).any(|(_, text)| is_word(list, &text));
    names("model")
        && names("color")
        && layout.cells(row).all(|(_, text)| !text.contains(char::is_numeric))
}

/// The kind of a row that is not clearly a car; none if it might be one.
pub(super) fn of_unclear(
    layout: &Layout,
    row: usize,
    known: &KnownCars,
) -> Result<Option<RowKind>, Fault> {
    if let Some(kind) = of_unmistakable(layout, row, known) {
        return Ok(Some(kind));
    }
    if heads_another_list(layout, row) {
        let cause = "it heads a list with other columns; give each list its own sheet or file";
        return Err(Fault::in_row(row, cause).with_hint("--header-row chooses one of them"));
    }
    let Some((first_column, first)) = layout.cells(row).next() else { return Ok(None) };
    let Keys { model, color, order } = Keys::of(layout, row);
    let has_known_name = known.models.contains(&model) || known.colors.contains(&color);
    let has_both_names = !model.is_empty() && !color.is_empty();
    let has_order = !order.is_empty() && known.orders.contains(&shape(&order));
    let has_order_number = has_order && order.contains(char::is_numeric);

    // The row begins with a word such as "Total" or "Page". The more it looks like a car, the clearer
    // that label must be.
    if let Some(kind) = of_label(&first) {
        let is_bare_total =
            kind == RowKind::Total && (is_word("total", &first) || first.starts_with('*'));
        let is_numbered = has_order_number && order != fold(&first);
        let has_count = plain_number(&color).is_some();
        let label_holds = if has_both_names && is_numbered && !has_count {
            false
        } else if has_known_name {
            let replaces_number = layout.could_be(&[Role::Order, Role::Position], first_column);
            is_bare_total && !is_numbered && (replaces_number || !has_both_names)
        } else {
            let is_clear = is_bare_total || kind == RowKind::Footer || has_count;
            !has_both_names || known.last_row.is_some() && is_clear
        };
        return Ok(label_holds.then_some(kind));
    }

    let cells = layout.cells(row).count();
    if cells == 1 && known.are_named_in(layout.table.cell(row, first_column)) {
        let cause = "it seems to be an order, but its cells are not divided as in the other rows";
        return Err(Fault::in_row(row, cause));
    }
    if has_both_names || has_known_name || has_order_number || has_order && cells > 1 {
        return Ok(None);
    }
    let is_below_list = known.last_row.is_some_and(|last| row > last + 1);
    let is_named_by_color =
        layout.columns.model.is_empty() && layout.columns.of(Role::Order).is_none();
    let is_remark = if is_named_by_color && color.is_empty() {
        // Only the color would tell a car, so any row with more than a heading may be one that lacks it.
        let is_first_alone =
            cells == 1 && Some(first_column) == layout.header.named_columns().next();
        is_below_list || is_first_alone || heading_text::is_known(&first)
    } else if model.is_empty() && color.is_empty() {
        // A heading fills few cells, apart from those that describe the place.
        let of_place = [Role::Position, Role::Time, Role::Day, Role::Line];
        let own = layout.cells(row).filter(|&(at, _)| !layout.could_be(&of_place, at)).count();
        is_below_list || own <= 1 || 2 * own < layout.header.named_columns().count()
    } else {
        // A sentence or a date begins in the first column, even if that is the model's or the color's.
        cells == 1
            && (is_below_list || first.split(' ').count() > 2 || heading_text::is_known(&first))
    };
    Ok(is_remark.then_some(RowKind::Remark))
}
