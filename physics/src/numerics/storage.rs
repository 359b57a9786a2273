//! Memory for the large matrices, which is kept between configurations, and for long vectors.

use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, RangeFrom};

use bytemuck::Pod;
use memmap2::MmapMut;
use nalgebra::{DMatrixView, DMatrixViewMut, Dyn, U1};

use crate::numerics::lapack::Real;

/// How much of a matrix becomes resident.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pages {
    /// Huge pages are quicker to touch and to stride through, but span both triangles.
    Huge,
    /// With small pages, the unused upper triangle costs nothing.
    Small,
}

/// Holds one matrix. Its pages are reused as long as the shape stays the same.
#[derive(Default)]
pub(crate) struct Storage(Option<(MmapMut, Pages)>);

impl Storage {
    /// A matrix of this order, with whatever entries were left in it.
    pub(crate) fn square<T: Real>(
        &mut self,
        order: usize,
        pages: Pages,
    ) -> io::Result<Square<'_, T>> {
        // An odd number of cache lines per column keeps a row out of a single cache set.
        let line = 64 / size_of::<T>();
        let stride = (order.div_ceil(line) | 1) * line;
        let bytes = stride * order * size_of::<T>();
        let kept = self
            .0
            .take()
            .filter(|(map, kind)| map.len() == bytes && *kind == pages);
        let (map, _) = self.0.insert(match kept {
            Some(kept) => kept,
            None => (allocate(bytes, pages)?, pages),
        });
        Ok(Square {
            entries: bytemuck::cast_slice_mut(map),
            order,
            stride,
        })
    }
}

fn allocate(bytes: usize, _pages: Pages) -> io::Result<MmapMut> {
    let map = MmapMut::map_anon(bytes)?;
    #[cfg(target_os = "linux")]
    {
        use memmap2::Advice::{HugePage, NoHugePage};
        // Only a hint, which kernels without huge pages refuse.
        let _ = map.advise(if _pages == Pages::Huge {
            HugePage
        } else {
            NoHugePage
        });
    }
    Ok(map)
}

/// A long vector that starts as zeros, in huge pages.
pub(crate) struct Buffer<T>(MmapMut, PhantomData<T>);

impl<T: Pod> Buffer<T> {
    pub(crate) fn zeros(length: usize) -> io::Result<Self> {
        Ok(Self(
            allocate(length * size_of::<T>(), Pages::Huge)?,
            PhantomData,
        ))
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.0)
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// The lower triangle of a square matrix, by columns.
pub(crate) struct Square<'a, T> {
    entries: &'a mut [T],
    order: usize,
    stride: usize,
}

impl<T: Real> Square<'_, T> {
    pub(crate) fn order(&self) -> usize {
        self.order
    }

    pub(crate) fn view(&self) -> DMatrixView<'_, T> {
        self.block(0.., 0..)
    }

    pub(crate) fn view_mut(&mut self) -> DMatrixViewMut<'_, T> {
        self.trailing_mut(0)
    }

    /// The block that runs from this row and column to the last.
    pub(crate) fn block(
        &self,
        rows: RangeFrom<usize>,
        columns: RangeFrom<usize>,
    ) -> DMatrixView<'_, T> {
        let entries = &self.entries[rows.start + columns.start * self.stride..];
        let [rows, columns] = [rows.start, columns.start].map(|start| Dyn(self.order - start));
        DMatrixView::from_slice_with_strides_generic(entries, rows, columns, U1, Dyn(self.stride))
    }

    /// The square block that runs from this diagonal entry to the last.
    pub(crate) fn trailing_mut(&mut self, start: usize) -> DMatrixViewMut<'_, T> {
        let order = Dyn(self.order - start);
        let entries = &mut self.entries[start + start * self.stride..];
        DMatrixViewMut::from_slice_with_strides_generic(entries, order, order, U1, Dyn(self.stride))
    }

    /// A column from the diagonal down.
    pub(crate) fn lower_column(&mut self, column: usize) -> &mut [T] {
        &mut self.entries[column * self.stride..][column..self.order]
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, row: usize, column: usize) -> &mut T {
        &mut self.entries[row + column * self.stride]
    }

    /// Sets evenly spaced entries of a column of a symmetric matrix. Those above the diagonal go
    /// to their mirror image.
    #[inline(always)]
    pub(crate) fn set_symmetric(
        &mut self,
        first_row: usize,
        step: usize,
        column: usize,
        values: &[T],
    ) {
        let mut row = first_row;
        for &value in values {
            *self.entry(row.max(column), row.min(column)) = value;
            row += step;
        }
    }
}

/// Copies the lower triangle of `from` into the trailing block of `to`, converting its precision.
pub(crate) fn copy_lower<A: Real, B: Real>(from: DMatrixView<A>, to: &mut Square<B>) {
    let offset = to.order - from.nrows();
    for (index, column) in from.column_iter().enumerate() {
        for (to, &from) in to
            .lower_column(offset + index)
            .iter_mut()
            .zip(&column.as_slice()[index..])
        {
            *to = B::nearest(from.into());
        }
    }
}
