//! What one method predicts for one property, and where it holds.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The `property` of H(q_m)/μ₀, which is no [`Property`](crate::Property).
pub const PEAK: &str = "hydrodynamic_function_peak";

/// The `property` of the drag without the mean pressure gradient, which is none either.
pub const DRAG_WITHOUT_GRADIENT: &str = "drag_without_gradient";

/// One method's prediction of one property.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Approximation {
    /// Such as `pairwise_additive` or `van_der_hoef`.
    pub method: String,
    /// The method's name in a legend.
    pub title: String,
    /// A key of a point's `properties`, `hydrodynamic_function_peak` or `drag_without_gradient`.
    pub property: String,
    /// One per species, or a single one, on the property's scale.
    pub values: Vec<f64>,
    pub validity: Validity,
}

/// The range where a method agrees with simulations.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Validity {
    pub max_phi: f64,
    /// 1 for a result about equal spheres.
    pub max_size_ratio: f64,
    /// Whether this state point is in the range.
    pub within: bool,
}

/// A method's key and title.
pub(super) type Method = (&'static str, &'static str);

impl Validity {
    pub(super) fn at([phi, size_ratio]: [f64; 2], max_phi: f64, max_size_ratio: f64) -> Self {
        Self {
            max_phi,
            max_size_ratio,
            // φ is a sum of rounded parts, and a point on the boundary is inside.
            within: phi <= max_phi * (1.0 + 1e-9) && size_ratio <= max_size_ratio * (1.0 + 1e-6),
        }
    }
}

impl Approximation {
    #[doc(hidden)]
    pub fn is_same_method(&self, other: &Self) -> bool {
        self.method == other.method && self.property == other.property
    }
}

pub(super) fn approximation(
    (method, title): Method,
    property: &str,
    values: Vec<f64>,
    validity: Validity,
) -> Approximation {
    Approximation {
        method: method.to_owned(),
        title: title.to_owned(),
        property: property.to_owned(),
        values,
        validity,
    }
}
