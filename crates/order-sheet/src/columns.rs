//! What each column of a sheet was taken for.

use std::collections::BTreeMap;

use user_files::internal::table::{Belongs, Header};

use crate::role::Role;

/// A description names up to this many columns without a role, and only counts more.
const MAX_NAMED: usize = 5;

/// How far a column's header alone settles its role, from the surest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    /// The user named it, or it has the role's own name. A value that does not fit is an error.
    Sure,
    /// It has a usual header. If its values do not fit, it has no role.
    Usual,
    /// Its header often means something else, so its values must confirm the role.
    Doubtful,
}

/// What the columns of a sheet were taken for. Columns count from 0.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    /// The columns that together are a car's model.
    pub model: Vec<usize>,
    /// The column of each other role.
    pub(crate) roles: BTreeMap<Role, (usize, Confidence)>,
    /// The columns that share a role with one of those, such as a second column of locks.
    pub(crate) further: BTreeMap<usize, Role>,
    pub(crate) belongs: Vec<Belongs>,
    /// The columns that look like a sequence number or a time, and still move with their orders.
    pub(crate) moving_counters: Vec<usize>,
    /// The columns that a plant's own rules read.
    pub counted: Vec<usize>,
}

impl Columns {
    pub(crate) fn new(header: &Header) -> Self {
        Self { belongs: vec![Belongs::Order; header.names.len()], ..Self::default() }
    }

    /// The column of a role other than the model.
    pub fn of(&self, role: Role) -> Option<usize> {
        self.roles.get(&role).map(|&(column, _)| column)
    }

    pub(crate) fn role(&self, column: usize) -> Option<Role> {
        if self.model.contains(&column) {
            return Some(Role::Model);
        }
        let first = self.roles.keys().copied().find(|&role| self.of(role) == Some(column));
        first.or(self.further.get(&column).copied())
    }

    /// All the columns of a role other than the model.
    pub(crate) fn all_of(&self, role: Role) -> Vec<usize> {
        let further =
            self.further.iter().filter(|&(_, &own)| own == role).map(|(&column, _)| column);
        self.of(role).into_iter().chain(further).collect()
    }

    /// How sure it is that the column of a role has that role.
    pub(crate) fn confidence(&self, role: Role) -> Confidence {
        self.roles.get(&role).map_or(Confidence::Sure, |&(_, confidence)| confidence)
    }

    pub(crate) fn set(&mut self, role: Role, column: usize, confidence: Confidence) {
        let &mut (first, _) = self.roles.entry(role).or_insert((column, confidence));
        if first != column {
            self.further.insert(column, role);
        }
        if role.is_of_the_place() {
            self.belongs[column] = Belongs::Place;
        }
    }

    /// Says what a column belongs to, even if it lies beyond the header's last.
    pub(crate) fn set_belongs(&mut self, column: usize, belongs: Belongs) {
        self.belongs.resize(self.belongs.len().max(column + 1), Belongs::Order);
        self.belongs[column] = belongs;
    }

    /// Whether the plan depends on a column: it has a role, or a rule counts it.
    pub(crate) fn is_read(&self, column: usize) -> bool {
        self.role(column).is_some() || self.counted.contains(&column)
    }

    /// Whether a column's cells move with their orders.
    pub fn travels(&self, column: usize) -> bool {
        self.belongs.get(column).is_none_or(|&belongs| belongs == Belongs::Order)
    }

    /// Whether a column has no role and moves with the orders, as every column does at first.
    pub(crate) fn is_unclaimed(&self, column: usize) -> bool {
        self.role(column).is_none() && self.travels(column)
    }

    /// One line that says what each column was taken for.
    pub fn describe(&self, header: &Header) -> String {
        let names = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&at| header.quoted(at)));
        let model = (!self.model.is_empty()).then(|| (Role::Model, self.model.clone()));
        let roles =
            model.into_iter().chain(self.roles.keys().map(|&role| (role, self.all_of(role))));
        let roles = roles.map(|(role, columns)| format!("{role} {}", names(&columns).join(" + ")));
        let mut line = Vec::from_iter(roles).join(", ");
        for (belongs, owner) in [(Belongs::Place, "place"), (Belongs::Order, "order")] {
            let mut others = Vec::from_iter(header.named_columns());
            others.retain(|&at| self.belongs[at] == belongs && self.role(at).is_none());
            match others.len() {
                0 => {}
                1..=MAX_NAMED => {
                    line += &format!("; of the {owner}: {}", names(&others).join(", "))
                }
                many => line += &format!("; of the {owner}: the other {many}"),
            }
        }
        line
    }
}
