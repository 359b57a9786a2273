//! Which column of a row holds what.

use crate::raw::Sizes;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Columns {
    pub count: usize,
    pub position: [usize; 3],
    pub size: Option<usize>,
    pub sizes: Sizes,
    pub(super) kind: Option<usize>,
    /// The name of the type, where `kind` may be its number.
    pub(super) label: Option<usize>,
    pub(super) id: Option<usize>,
    pub(super) body: Option<usize>,
    pub(super) semi_axes: Option<[usize; 3]>,
    pub(super) exponents: Vec<usize>,
    pub scaled: bool,
    pub(super) names: Vec<String>,
}

impl Columns {
    pub(crate) fn unlabelled(self) -> Self {
        Self {
            sizes: Sizes::Unlabelled,
            ..self
        }
    }

    /// The columns that hold lengths.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = usize> {
        self.position.into_iter().chain(self.size)
    }
}
