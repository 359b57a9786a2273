//! Three entries that travel together, and small matrices that act on such rows.

use bytemuck::cast;

use super::columns::{COLUMNS, Numbers, Single};

/// The x, y and z of a vector, or the W, X and V of a mode.
pub(crate) type Row<S = Single> = [S; 3];
pub(crate) const ZERO_ROW: Row = [Single::ZERO; 3];

/// An entry of a matrix, which need not be the same for all lanes.
pub(crate) trait Weight: Copy {
    fn lanes(&self) -> Single;
}

impl Weight for f32 {
    #[inline(always)]
    fn lanes(&self) -> Single {
        Single::splat(*self)
    }
}

/// sum ← sum + weight·term.
#[inline(always)]
pub(crate) fn add_row(sum: &mut Row, weight: &impl Weight, term: &Row) {
    let weight = weight.lanes();
    for k in 0..3 {
        sum[k] = sum[k].plus_product(weight, term[k]);
    }
}

/// Whether the function at hand is compiled for AVX-512, whose 32 registers each hold a [`Single`].
/// That changes how some steps are taken, and no bit of their results.
#[derive(Clone, Copy)]
pub(crate) struct Registers {
    are_wide: bool,
}

/// The [`Registers`] of the `multiversion` function that this stands in.
macro_rules! registers {
    () => {{
        let are_wide = multiversion::target::target_cfg_f!(target_feature = "avx512f");
        #[allow(unsafe_code)]
        // SAFETY: that version of a function runs only where the processor has its features.
        unsafe {
            $crate::numerics::rows::Registers::new(are_wide)
        }
    }};
}
pub(crate) use registers;

impl Registers {
    /// # Safety
    /// If they are to be wide, the processor must have AVX-512.
    #[allow(unsafe_code)]
    pub(crate) const unsafe fn new(are_wide: bool) -> Self {
        Self { are_wide }
    }

    #[inline(always)]
    pub(crate) fn are_wide(self) -> bool {
        self.are_wide
    }

    /// With the lane `source(k)` of a and b together in the place k.
    #[inline(always)]
    pub(crate) fn merge(self, [a, b]: [Single; 2], source: impl Fn(usize) -> usize) -> Single {
        // The compiler would make a dozen instructions of this one.
        #[cfg(target_arch = "x86_64")]
        if self.are_wide {
            let places = Single::from_fn(|k| f32::from_bits(source(k) as u32));
            #[allow(unsafe_code)]
            // SAFETY: wide registers imply AVX-512.
            return cast(unsafe {
                std::arch::x86_64::_mm512_permutex2var_ps(cast(a), cast(places), cast(b))
            });
        }
        let both: [f32; 2 * COLUMNS] = cast([a, b]);
        Single::from_fn(|k| both[source(k)])
    }

    /// output ← A·input, for a small matrix that is stored by rows, or by columns if `TRANSPOSED`.
    /// `stride` leads from one of those to the next.
    #[inline(always)]
    pub(crate) fn multiply<const TRANSPOSED: bool>(
        self,
        output: &mut [Row],
        (matrix, stride): (&[impl Weight], usize),
        input: &[Row],
    ) {
        let mut first = 0;
        while first < output.len() {
            let matrix = &matrix[if TRANSPOSED { first } else { first * stride }..];
            let rest = &mut output[first..];
            first += match rest.len() {
                4 | 7.. if self.are_wide => {
                    multiply_rows::<4, TRANSPOSED>(rest, matrix, stride, input)
                }
                3.. if self.are_wide => multiply_rows::<3, TRANSPOSED>(rest, matrix, stride, input),
                2.. => multiply_rows::<2, TRANSPOSED>(rest, matrix, stride, input),
                _ => multiply_rows::<1, TRANSPOSED>(rest, matrix, stride, input),
            };
        }
    }
}

#[inline(always)]
fn multiply_rows<const ROWS: usize, const TRANSPOSED: bool>(
    output: &mut [Row],
    matrix: &[impl Weight],
    stride: usize,
    input: &[Row],
) -> usize {
    let mut sums = [ZERO_ROW; ROWS];
    if TRANSPOSED {
        for (column, entry) in input.iter().enumerate() {
            let weights = &matrix[column * stride..][..ROWS];
            for row in 0..ROWS {
                add_row(&mut sums[row], &weights[row], entry);
            }
        }
    } else {
        let mut rows = [matrix; ROWS];
        for row in 0..ROWS {
            rows[row] = &matrix[row * stride..][..input.len()];
        }
        for (column, entry) in input.iter().enumerate() {
            for row in 0..ROWS {
                add_row(&mut sums[row], &rows[row][column], entry);
            }
        }
    }
    output[..ROWS].copy_from_slice(&sums);
    ROWS
}
