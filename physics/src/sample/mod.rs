//! What one configuration yields.

mod convergence;
mod nullable;
mod properties;
mod record;
mod shape;
mod size_averages;
mod truncation_signs;

pub use convergence::Convergence;
pub use properties::Properties;
pub use record::Sample;
pub use shape::{SampleError, SampleShape};
pub use size_averages::SizeAverages;
pub use truncation_signs::TruncationSigns;
