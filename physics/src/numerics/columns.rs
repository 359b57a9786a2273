//! Sixteen right-hand sides at a time, or four, as the innermost index of every vector.
//!
//! Each operation is a vector instruction or two in a function that is compiled for them, and gives
//! the same bits where it is not.

use std::ops::{Add, AddAssign, Deref, DerefMut, Mul, Neg, Sub, SubAssign};

use bytemuck::{Pod, Zeroable, cast, cast_mut, cast_ref};

pub(crate) const COLUMNS: usize = 16;

/// Held in a vector type, the columns stay in registers through a loop. The compiler would take
/// a plain array apart. No instruction is implied, so this runs on any processor.
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m128 as Short, __m256 as Half, __m512 as Full};
#[cfg(not(target_arch = "x86_64"))]
type Short = [f64; 2];
#[cfg(not(target_arch = "x86_64"))]
type Half = [f64; 4];
#[cfg(not(target_arch = "x86_64"))]
type Full = [f64; 8];

/// One entry of each column, with arithmetic column by column.
pub(crate) trait Numbers<T>:
    Pod
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<T, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + DerefMut<Target = [T]>
{
    const COUNT: usize;
    const ZERO: Self;

    fn splat(value: T) -> Self;

    fn from_fn(entry: impl FnMut(usize) -> T) -> Self;

    /// self + a·b, with one rounding.
    fn plus_product(self, a: Self, b: Self) -> Self;

    /// self ← self + weight·term.
    #[inline(always)]
    fn add_scaled(&mut self, weight: T, term: Self) {
        *self = self.plus_product(Self::splat(weight), term);
    }
}

/// Columns in single precision.
pub(crate) trait Columns: Numbers<f32> {
    type Double: Doubles;
    /// Whether it takes four of these to fill a [`Single`].
    const IS_NARROW: bool = Self::COUNT < COLUMNS;

    #[inline(always)]
    fn double(self) -> Self::Double {
        Self::Double::from_fn(|k| f64::from(self[k]))
    }

    #[inline(always)]
    fn single(wide: Self::Double) -> Self {
        Self::from_fn(|k| wide[k] as f32)
    }
}

/// Columns in double precision.
pub(crate) trait Doubles: Numbers<f64> {
    /// The quotient, or zero where the divisor is not positive: in a column that is empty.
    fn over(self, divisor: Self) -> Self {
        Self::from_fn(|k| {
            if divisor[k] > 0.0 {
                self[k] / divisor[k]
            } else {
                0.0
            }
        })
    }
}

macro_rules! columns {
    ($name:ident($register:ty) of $count:literal $number:ty) => {
        #[derive(Debug, Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $name($register);

        // SAFETY: it is a transparent wrapper of plain data.
        #[allow(unsafe_code)]
        unsafe impl Zeroable for $name {}
        // SAFETY: the same.
        #[allow(unsafe_code)]
        unsafe impl Pod for $name {}

        impl Numbers<$number> for $name {
            const COUNT: usize = $count;
            const ZERO: Self = Self(bytemuck::must_cast([0.0 as $number; $count]));

            #[inline(always)]
            fn splat(value: $number) -> Self {
                cast([value; $count])
            }

            #[inline(always)]
            fn from_fn(mut entry: impl FnMut(usize) -> $number) -> Self {
                let mut entries = [0.0; $count];
                for column in 0..$count {
                    entries[column] = entry(column);
                }
                cast(entries)
            }

            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                let [mut sum, a, b]: [[$number; $count]; 3] = [cast(self), cast(a), cast(b)];
                for column in 0..$count {
                    sum[column] = a[column].mul_add(b[column], sum[column]);
                }
                cast(sum)
            }
        }
        columns!($name of $count $number: Add add +=);
        columns!($name of $count $number: Sub sub -=);
        columns!($name of $count $number: Mul mul *=);

        impl Deref for $name {
            type Target = [$number];
            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                cast_ref::<_, [$number; $count]>(self)
            }
        }

        impl DerefMut for $name {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut Self::Target {
                cast_mut::<_, [$number; $count]>(self)
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self * -1.0
            }
        }

        impl Mul<$number> for $name {
            type Output = Self;
            #[inline(always)]
            fn mul(self, factor: $number) -> Self {
                self * Self::splat(factor)
            }
        }

        impl AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl SubAssign for $name {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
    ($name:ident of $count:literal $number:ty: $trait:ident $method:ident $op:tt) => {
        impl $trait for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let [mut result, other]: [[$number; $count]; 2] = [cast(self), cast(other)];
                for column in 0..$count {
                    result[column] $op other[column];
                }
                cast(result)
            }
        }
    };
}
columns!(Single(Full) of 16 f32);
columns!(Double([Full; 2]) of 16 f64);
columns!(Narrow(Short) of 4 f32);
columns!(NarrowDouble(Half) of 4 f64);

impl Columns for Single {
    type Double = Double;
}
impl Columns for Narrow {
    type Double = NarrowDouble;
}
impl Doubles for Double {}
impl Doubles for NarrowDouble {}

impl Single {
    /// With the column `source(k)` in the place k.
    #[inline(always)]
    pub(crate) fn shuffled(self, source: impl Fn(usize) -> usize) -> Self {
        let entries: [f32; COLUMNS] = cast(self);
        Self::from_fn(|k| entries[source(k)])
    }

    /// With each two columns exchanged.
    #[inline(always)]
    pub(crate) fn swapped(self) -> Self {
        self.shuffled(|k| k ^ 1)
    }
}
