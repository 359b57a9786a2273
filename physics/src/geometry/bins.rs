//! The cell list: a periodic cell cut into bins, each with a list of its members.

use std::array::from_fn;

use super::rows::Rows;

/// A bin has three whole coordinates. Those outside the cell name a periodic image of one inside.
pub(crate) struct Bins<T> {
    sides: [i32; 3],
    rows: Rows<T>,
}

impl<T: Copy + Default> Bins<T> {
    /// Empty bins for about so many members in all, which will come and go.
    pub(crate) fn new(sides: [i32; 3], members: usize) -> Self {
        let count = bin_count(sides);
        let mean = members as f64 / count as f64;
        let capacity = (mean + 1.5 * mean.sqrt()).ceil() as usize;
        let rows = Rows::new(std::iter::repeat_n(capacity, count));
        Self { sides, rows }
    }

    /// Bins that just hold these members, which keep their order.
    pub(crate) fn of(
        sides: [i32; 3],
        members: impl Iterator<Item = ([i32; 3], T)> + Clone,
    ) -> Self {
        let mut counts = vec![0; bin_count(sides)];
        (members.clone()).for_each(|(bin, _)| counts[row(sides, bin)] += 1);
        let rows = Rows::new(counts.into_iter());
        let mut bins = Self { sides, rows };
        members.for_each(|(bin, member)| bins.push(bin, member));
        bins
    }

    pub(crate) fn sides(&self) -> [i32; 3] {
        self.sides
    }

    /// The bin of a point, if the cell is a cube of this edge.
    #[inline]
    pub(crate) fn in_cube(&self, point: [f64; 3], edge: f64) -> [i32; 3] {
        from_fn(|k| ((point[k] / edge * f64::from(self.sides[k])) as i32).min(self.sides[k] - 1))
    }

    /// The members of any bin, and the image of the cell in which it lies.
    #[inline(always)]
    pub(crate) fn at(&self, [x, y, z]: [i32; 3]) -> (&[T], [i32; 3]) {
        let wrap = |n: i32, side: i32| match (0..side).contains(&n) {
            true => (n, 0),
            false => (n.rem_euclid(side), n.div_euclid(side)),
        };
        let sides = self.sides;
        let (x, y, z) = (wrap(x, sides[0]), wrap(y, sides[1]), wrap(z, sides[2]));
        (self.rows.get(row(sides, [x.0, y.0, z.0])), [x.1, y.1, z.1])
    }

    /// Calls `visit` with [`Self::at`] of every bin from `low` to `high`.
    #[inline(always)]
    pub(crate) fn for_each_between(
        &self,
        [low, high]: [[i32; 3]; 2],
        mut visit: impl FnMut(&[T], [i32; 3]),
    ) {
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                for z in low[2]..high[2] + 1 {
                    let (members, image) = self.at([x, y, z]);
                    visit(members, image);
                }
            }
        }
    }

    /// Starts to load where the bins from `low` to `high` lie, as far as they are inside the cell.
    pub(crate) fn prefetch_places(&self, [low, high]: [[i32; 3]; 2]) {
        let low: [i32; 3] = from_fn(|k| low[k].clamp(0, self.sides[k] - 1));
        let high: [i32; 3] = from_fn(|k| high[k].clamp(0, self.sides[k] - 1));
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                self.rows.prefetch_place(row(self.sides, [x, y, low[2]]));
                self.rows.prefetch_place(row(self.sides, [x, y, high[2]]));
            }
        }
    }

    /// See [`Rows::change_all`].
    pub(crate) fn change_all(&mut self, change: impl FnMut(&mut T)) {
        self.rows.change_all(change);
    }

    /// Adds to a bin inside the cell.
    pub(crate) fn push(&mut self, bin: [i32; 3], member: T) {
        self.rows.push(row(self.sides, bin), member);
    }

    /// See [`Rows::remove`].
    pub(crate) fn remove(&mut self, bin: [i32; 3], matches: impl Fn(&T) -> bool) {
        self.rows.remove(row(self.sides, bin), matches);
    }

    /// See [`Rows::swap_remove`].
    pub(crate) fn swap_remove(&mut self, bin: [i32; 3], matches: impl Fn(&T) -> bool) {
        self.rows.swap_remove(row(self.sides, bin), matches);
    }
}

fn bin_count(sides: [i32; 3]) -> usize {
    sides.iter().product::<i32>() as usize
}

#[inline(always)]
fn row(sides: [i32; 3], [x, y, z]: [i32; 3]) -> usize {
    ((x * sides[1] + y) * sides[2] + z) as usize
}
