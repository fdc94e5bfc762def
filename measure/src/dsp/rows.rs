//! A frame's symbols in one block of memory.

use std::ops::{Index, IndexMut};
use std::slice::{ChunksExact, ChunksExactMut};

use num_complex::Complex32;

/// Lists of one length, which is not 0.
#[derive(Clone)]
pub struct Rows<T = Complex32> {
    width: usize,
    values: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// No rows yet, and room for `count`.
    pub fn new(width: usize, count: usize) -> Self {
        Self { width, values: Vec::with_capacity(width * count) }
    }

    pub fn len(&self) -> usize {
        self.values.len() / self.width
    }

    /// Appends whole rows.
    pub fn push(&mut self, rows: &[T]) {
        self.values.extend_from_slice(rows);
    }

    /// Appends a row of zeros, and returns it.
    pub fn add(&mut self) -> &mut [T] {
        let start = self.values.len();
        self.values.resize(start + self.width, T::default());
        &mut self.values[start..]
    }

    pub fn iter(&self) -> ChunksExact<'_, T> {
        self.values.chunks_exact(self.width)
    }

    pub fn iter_mut(&mut self) -> ChunksExactMut<'_, T> {
        self.values.chunks_exact_mut(self.width)
    }

    /// Row after row.
    pub fn flat(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    fn index(&self, row: usize) -> &[T] {
        &self.values[row * self.width..][..self.width]
    }
}

impl<T> IndexMut<usize> for Rows<T> {
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.values[row * self.width..][..self.width]
    }
}
