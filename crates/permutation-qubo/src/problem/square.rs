//! A square matrix.

use std::ops::{Index, IndexMut};

/// Indexing gives a row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Square<T> {
    size: usize,
    values: Vec<T>,
}

impl<T: Copy + PartialEq> Square<T> {
    pub(crate) fn from_fn(size: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let value = &value;
        Self {
            size,
            values: (0..size)
                .flat_map(|row| (0..size).map(move |column| value(row, column)))
                .collect(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        (0..self.size).all(|row| (0..row).all(|column| self[row][column] == self[column][row]))
    }
}

impl<T> Index<usize> for Square<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.values[row * self.size..][..self.size]
    }
}

impl<T> IndexMut<usize> for Square<T> {
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.values[row * self.size..][..self.size]
    }
}
