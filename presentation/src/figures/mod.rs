//! The figures of a campaign: each property across its points, and each point's curves.

mod choice;
mod curve;
mod diffusion;
mod exported;
mod family;
mod finish;
mod groups;
mod labels;
mod lines;
mod quantity;
mod scalar;
mod scalar_plot;
mod sweep;
mod sweep_theory;
mod view;

pub use stokesd_analysis::Against;

pub use choice::Choice;
pub use curve::Curve;
pub use diffusion::diffusion_plot;
pub use exported::{Exported, Role, exported};
pub(crate) use labels::{point_label, realised_y1};
pub(crate) use lines::Lines;
pub(crate) use lines::{key, theory_line};
pub use quantity::Quantity;
pub use scalar::Scalar;
pub(crate) use scalar::Values;
pub use view::{View, ViewError};
