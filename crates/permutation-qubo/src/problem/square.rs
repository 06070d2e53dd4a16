//! A square matrix.

use std::ops::{Index, IndexMut};

/// Indexing gives a row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Square<T> {
    size: usize,
    values: Vec<T>,
}

impl<T: Copy + Default + PartialOrd> Square<T> {
    pub(crate) fn from_fn(size: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let value = &value;
        let rows = (0..size).flat_map(|row| (0..size).map(move |column| value(row, column)));
        Self { size, values: rows.collect() }
    }

    /// The same with 0 on the diagonal.
    pub(crate) fn of_distances(size: usize, distance: impl Fn(usize, usize) -> T) -> Self {
        Self::from_fn(size, |from, to| if from == to { T::default() } else { distance(from, to) })
    }

    /// The largest entry, or 0 if that is more.
    pub(crate) fn max(&self) -> T {
        self.values.iter().fold(T::default(), |max, &value| if value > max { value } else { max })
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
