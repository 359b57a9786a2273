//! The Ewald-summed mobility between surface modes. One assembly serves every model.

mod assembly;
mod couplings;
mod ewald;
mod harmonics;
mod layout;
mod modes;

pub(crate) use assembly::Assembly;
pub(crate) use ewald::DEFAULT_SPLIT;
pub(crate) use layout::Layout;
