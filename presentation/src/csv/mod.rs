//! Results as tidy CSV: one value a row, one header line, no comments.
//!
//! Every row has columns that say how it was made. Each function gives the rows of one
//! point, so that a large campaign can be streamed.

mod cells;
mod drag;
mod physical;
mod rows;

pub use rows::Rows;

const POINT_COLUMNS: &str = "point,lambda,phi,y1";
const MAKING_COLUMNS: &str = "realised_y1,radii,counts,densities,contrasts,configurations,model,\
                              precision,packings,campaign,name,version,length_scale,distribution,\
                              polydispersity,contact_energy,screening,charge,salt,mean_radius,\
                              temperature,solvent_viscosity";

/// One of the exported tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Table {
    Scalars,
    Curves,
    Samples,
    Theory,
    Fits,
    Physical,
    Drag,
}

impl Table {
    pub const ALL: [Self; 7] = [
        Self::Scalars,
        Self::Curves,
        Self::Samples,
        Self::Theory,
        Self::Fits,
        Self::Drag,
        Self::Physical,
    ];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Scalars => "scalars.csv",
            Self::Curves => "curves.csv",
            Self::Samples => "samples.csv",
            Self::Theory => "theory.csv",
            Self::Fits => "fits.csv",
            Self::Physical => "physical.csv",
            Self::Drag => "drag.csv",
        }
    }

    /// What it holds, in a few words.
    pub fn contents(self) -> &'static str {
        match self {
            Self::Scalars => "every property of every point, with its errors",
            Self::Curves => "H(q), S(q) and g(r), with their theory",
            Self::Samples => "the properties of each configuration",
            Self::Theory => "the published approximations, each marked as in or out of its range",
            Self::Fits => "the divergence of the viscosities near close packing",
            Self::Physical => "the results in SI",
            Self::Drag => "the drag with and without the mean pressure gradient, beside its laws",
        }
    }

    /// The first line.
    pub fn header(self) -> String {
        let own = match self {
            Self::Scalars => {
                "property,species,mean,stderr,truncation_error,raw_mean,raw_stderr,\
                 monodisperse_ratio,monodisperse_ratio_stderr,warnings"
            }
            Self::Curves => "curve,pair,q,r,mean,stderr,raw_mean,raw_stderr,theory",
            Self::Samples => "configuration,property,species,value",
            Self::Theory => "property,species,method,value,within_range",
            Self::Fits => "constant,mean,stderr,fitted_points",
            Self::Physical => "quantity,species,q,mean,stderr,truncation_error,unit",
            Self::Drag => drag::COLUMNS,
        };
        // Released columns keep their places, so a later one comes last.
        let later = match self {
            Self::Curves => ",theory_within_range",
            _ => "",
        };
        format!("{POINT_COLUMNS},{own},{MAKING_COLUMNS}{later}\n")
    }
}
