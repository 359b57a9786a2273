//! Mixtures of charged spheres.

use super::species::Mixture;
use crate::{MixtureError, Repulsion};

/// Hard spheres freeze near this volume fraction, so no fluid is more ordered than theirs is here.
const FREEZING_PHI: f64 = 0.5;

impl Mixture {
    /// The same spheres, charged. A contact energy of zero leaves them hard spheres.
    ///
    /// ```
    /// use stokesd_physics::{Mixture, Repulsion};
    ///
    /// let repulsion = Repulsion::new(40.0, 2.0)?;
    /// let mixture = Mixture::new(&[1.0], &[200], 0.1)?.with_repulsion(repulsion)?;
    /// assert_eq!(mixture.repulsion(), Some(repulsion));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_repulsion(self, repulsion: Repulsion) -> Result<Self, MixtureError> {
        let checked = Repulsion::new(repulsion.contact_energy, repulsion.screening)?;
        Ok(Self {
            repulsion: (checked.contact_energy > 0.0).then_some(checked),
            ..self
        })
    }

    /// None for hard spheres.
    pub fn repulsion(&self) -> Option<Repulsion> {
        self.repulsion
    }

    /// (V/N)^⅓.
    pub fn mean_spacing(&self) -> f64 {
        self.box_edge() / libm::cbrt(self.particles() as f64)
    }

    /// By what factor hard spheres would have to swell to have about this structure. It is 1 without
    /// charge, and follows the mean spacing where the repulsion is strong.
    #[doc(hidden)]
    pub fn swelling(&self) -> f64 {
        let most = libm::cbrt(FREEZING_PHI / self.phi).max(1.0);
        (self.repulsion).map_or(1.0, |repulsion| repulsion.equivalent_radius().min(most))
    }

    /// The volume fraction of those swollen spheres.
    #[doc(hidden)]
    pub fn swollen_phi(&self) -> f64 {
        let swelling = self.swelling();
        self.phi * swelling * swelling * swelling
    }

    /// The same spheres in a box of another size.
    pub(crate) fn at_phi(&self, phi: f64) -> Self {
        Self {
            phi,
            ..self.clone()
        }
    }
}
