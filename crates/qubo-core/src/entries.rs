//! The rows of a model as a flip reads them: by variable.

use search_core::internal::Jagged;

use crate::{Row, Variable};

/// An *entry* is one variable's part in one row. Entries are numbered variable after variable.
#[derive(Clone, Debug)]
pub(crate) struct Entries {
    /// For each variable, the rows that hold it, in order, with its coefficient.
    pub(crate) of_variable: Jagged<(u32, f64)>,
    /// For each entry, the entries that it forms a product with, in order, with the product's
    /// coefficient. A model of linear rows has no such list.
    pub(crate) products: Option<Jagged<(u32, f64)>>,
}

impl Entries {
    pub(crate) fn new(count: usize, rows: &[Row]) -> Self {
        let members: Vec<_> = rows.iter().map(Row::members).collect();
        let entries = members.iter().zip(0..).flat_map(|(members, id)| {
            members.iter().map(move |&(variable, value)| (variable.index(), (id, value)))
        });
        let mut this = Self { of_variable: Jagged::from_pairs(count, entries), products: None };
        if rows.iter().any(|row| !row.products().is_empty()) {
            let entry = |variable, id| this.find(variable, id).expect("a factor is a member");
            let both_ways = rows.iter().zip(0..).flat_map(|(row, id)| {
                row.products().iter().flat_map(move |&(first, second, value)| {
                    let first = entry(first, id);
                    let second = entry(second, id);
                    [(first, (second as u32, value)), (second, (first as u32, value))]
                })
            });
            this.products = Some(Jagged::from_pairs(this.of_variable.items().len(), both_ways));
        }
        this
    }

    /// The number of a variable's entry in a row, if the row holds it.
    #[inline]
    pub(crate) fn find(&self, variable: Variable, row: u32) -> Option<usize> {
        let at = self.of_variable[variable.index()].binary_search_by_key(&row, |entry| entry.0);
        Some(self.of_variable.range(variable.index()).start + at.ok()?)
    }

    #[inline]
    pub(crate) fn products(&self, entry: usize) -> &[(u32, f64)] {
        self.products.as_ref().map_or(&[], |products| &products[entry])
    }

    /// The coefficient of the product of two entries of one row.
    #[inline]
    pub(crate) fn product(&self, first: usize, second: usize) -> f64 {
        let partners = self.products(first);
        let at = partners.binary_search_by_key(&(second as u32), |partner| partner.0);
        at.map_or(0.0, |at| partners[at].1)
    }
}
