//! The files that a campaign exports.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Every table and figure of a campaign.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ExportList {
    pub files: Vec<Export>,
}

/// One exported file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Export {
    /// Its place in a folder of exports, such as `figures/shear_viscosity-phi.svg`.
    pub name: String,
    /// The path and query to get it from.
    pub url: String,
}
