//! Many short lists in one allocation.

use super::memory::{collect_on_huge_pages, prefetch, with_huge_pages};

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    length: u32,
    capacity: u32,
}

/// Lists that lie one after the other. One that outgrows its room moves to the end.
pub(crate) struct Rows<T> {
    spans: Vec<Span>,
    entries: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// Empty rows, with room for so many entries in each.
    pub(crate) fn new(capacities: impl ExactSizeIterator<Item = usize>) -> Self {
        let mut total = 0;
        let span = |capacity: usize| {
            total += capacity;
            Span {
                start: total - capacity,
                length: 0,
                capacity: capacity as u32,
            }
        };
        let spans = collect_on_huge_pages(capacities.map(span));
        // The reserve for rows that move takes no memory until it is used.
        let mut entries = with_huge_pages(2 * total);
        entries.resize(total, T::default());
        Self { spans, entries }
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> &[T] {
        let span = self.spans[row];
        &self.entries[span.start..span.start + span.length as usize]
    }

    /// Starts to load where a row lies, which [`Self::get`] needs first.
    #[inline]
    pub(crate) fn prefetch_place(&self, row: usize) {
        prefetch(&self.spans[row]);
    }

    #[inline]
    pub(crate) fn push(&mut self, row: usize, entry: T) {
        if self.spans[row].length == self.spans[row].capacity {
            self.grow(row);
        }
        let span = &mut self.spans[row];
        self.entries[span.start + span.length as usize] = entry;
        span.length += 1;
    }

    /// Takes out the first entry that matches, if any, and keeps the order of the others.
    pub(crate) fn remove(&mut self, row: usize, matches: impl Fn(&T) -> bool) {
        if let Some([place, last]) = self.shorten(row, matches) {
            self.entries.copy_within(place + 1..=last, place);
        }
    }

    /// The same, but the last entry fills the gap.
    #[inline]
    pub(crate) fn swap_remove(&mut self, row: usize, matches: impl Fn(&T) -> bool) {
        if let Some([place, last]) = self.shorten(row, matches) {
            self.entries[place] = self.entries[last];
        }
    }

    /// Changes every entry. `change` also gets spare ones, which are stale or the default.
    pub(crate) fn change_all(&mut self, change: impl FnMut(&mut T)) {
        self.entries.iter_mut().for_each(change);
    }

    pub(crate) fn clear(&mut self, row: usize) {
        self.spans[row].length = 0;
    }

    /// Cuts off a row's last entry if any matches. Returns the places of the match and of that one.
    #[inline]
    fn shorten(&mut self, row: usize, matches: impl Fn(&T) -> bool) -> Option<[usize; 2]> {
        let place = self.get(row).iter().position(matches)?;
        let span = &mut self.spans[row];
        span.length -= 1;
        Some([span.start + place, span.start + span.length as usize])
    }

    #[cold]
    fn grow(&mut self, row: usize) {
        let (span, start) = (&mut self.spans[row], self.entries.len());
        (self.entries).extend_from_within(span.start..span.start + span.length as usize);
        span.start = start;
        span.capacity += span.capacity / 2 + 1;
        (self.entries).resize(start + span.capacity as usize, T::default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_outgrow_their_room_and_leave_the_others_alone() {
        let mut rows = Rows::new([0, 2, 1].into_iter());
        (0..15).for_each(|entry| rows.push(entry % 3, entry));
        rows.remove(0, |&entry| entry == 3);
        rows.swap_remove(1, |&entry| entry == 4);
        rows.remove(2, |&entry| entry == 4);
        assert_eq!(rows.get(0), [0, 6, 9, 12]);
        assert_eq!(rows.get(1), [1, 13, 7, 10]);
        assert_eq!(rows.get(2), [2, 5, 8, 11, 14]);
    }
}
