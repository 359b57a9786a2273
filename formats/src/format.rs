//! The names of the layouts.

use std::fmt;

use serde::Serialize;

/// The layout of a packing file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    ExtendedXyz,
    LammpsDump,
    LammpsData,
    Gsd,
    Xyzd,
    LfDem,
    TorquatoJiao,
    Table,
    LfDemPar,
    MercuryDpm,
    #[serde(rename = "packlsd")]
    PackLsd,
    Vtk,
    Npy,
    LammpsYaml,
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::ExtendedXyz => "extended XYZ",
            Self::LammpsDump => "LAMMPS dump",
            Self::LammpsData => "LAMMPS data",
            Self::Gsd => "GSD",
            Self::Xyzd => "xyzd",
            Self::LfDem => "LF_DEM",
            Self::TorquatoJiao => "Torquato-Jiao",
            Self::Table => "plain table",
            Self::LfDemPar => "LF_DEM output",
            Self::MercuryDpm => "MercuryDPM data",
            Self::PackLsd => "PackLSD",
            Self::Vtk => "VTK",
            Self::Npy => "NumPy",
            Self::LammpsYaml => "LAMMPS YAML dump",
        })
    }
}
