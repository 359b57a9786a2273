//! A value, or a vector, for each sphere.

use crate::FileRow;

/// One number or one vector for each sphere, in the packing's order. Its name may hold ASCII
/// letters, digits and `_`.
#[derive(Debug, Clone, PartialEq)]
pub struct SphereColumn {
    pub(super) name: String,
    pub(super) width: usize,
    pub(super) numbers: Vec<f64>,
}

impl SphereColumn {
    pub fn scalars(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            name: name.into(),
            width: 1,
            numbers: values.into_iter().collect(),
        }
    }

    pub fn vectors(name: impl Into<String>, values: impl IntoIterator<Item = [f64; 3]>) -> Self {
        Self {
            width: 3,
            ..Self::scalars(name, values.into_iter().flatten())
        }
    }

    pub(super) fn of(&self, row: &FileRow) -> &[f64] {
        &self.numbers[self.width * row.sphere..][..self.width]
    }
}
