//! Checks a sample that arrives from elsewhere before it enters a mean.

use crate::structure::structure_factor::LONG_WAVE_SHELLS;
use crate::{
    Mixture, Model, Properties, Quantity, RadialGrid, Sample, Selection, WaveGrid, species_pairs,
};

/// What is wrong with a sample.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    #[error("`{0}` does not have the shape that this mixture and model give")]
    Shape(&'static str),
    #[error("`{0}` holds a number that is not finite, or too large to average")]
    NotFinite(&'static str),
    #[error("`{0}` must be positive")]
    NotPositive(&'static str),
}

/// The sizes of every sample of one mixture and model.
#[derive(Debug, Clone, Copy)]
pub struct SampleShape {
    species: usize,
    wavenumbers: usize,
    distances: usize,
    slices: usize,
    has_lower_order: bool,
    is_probed: bool,
    has_tensor: bool,
    has_distribution: bool,
    is_charged: bool,
    computed: Selection,
}

impl Sample {
    /// Checks one sample; [`SampleShape`] is quicker for many.
    pub fn check(&self, mixture: &Mixture, model: &Model) -> Result<(), SampleError> {
        SampleShape::new(mixture, model).check(self)
    }
}

impl SampleShape {
    pub fn new(mixture: &Mixture, model: &Model) -> Self {
        Self {
            species: mixture.species(),
            wavenumbers: WaveGrid::new(mixture).wavenumbers().len(),
            distances: RadialGrid::new(mixture).distances().len(),
            slices: mixture.slice_counts().count(),
            has_lower_order: model.far_field.lower_order().is_some(),
            is_probed: !model.solver.is_dense(),
            has_tensor: !mixture.cell().is_cube() && model.computed().contains(Quantity::Drag),
            has_distribution: mixture.distribution().is_some(),
            is_charged: mixture.repulsion().is_some(),
            computed: model.computed(),
        }
    }

    /// Checks the lengths, that every computed number is finite, and the signs that physics fixes.
    pub fn check(&self, sample: &Sample) -> Result<(), SampleError> {
        if sample.lower_order.is_some() != self.has_lower_order {
            return Err(SampleError::Shape("lower_order"));
        }
        if let Some(signs) = &sample.truncation {
            let length = usize::from(self.has_lower_order);
            check_list("truncation", &[signs.unresolved_films.sqrt()], length)?;
        }
        if sample.probe_error.is_some() != self.is_probed {
            return Err(SampleError::Shape("probe_error"));
        }
        let has_fluid_rate = |level: &Properties| level.bulk_viscosity_at_fluid_rate.is_some();
        let coarse = sample.truncation.iter().map(|signs| &signs.coarse_order);
        let lower = sample.lower_order.iter().chain(coarse);
        for properties in std::iter::once(&sample.properties).chain(lower) {
            self.check_properties(properties)?;
            if has_fluid_rate(properties) != has_fluid_rate(&sample.properties) {
                return Err(SampleError::Shape("bulk_viscosity_at_fluid_rate"));
            }
        }
        if let Some(errors) = &sample.probe_error {
            let length = Properties::zeros(self.species).values().count();
            check_list("probe_error", &Vec::from_iter(errors.values()), length)?;
        }
        let tensor = sample
            .permeability_tensor
            .as_ref()
            .map_or(&[][..], |rows| rows.as_flattened());
        check_list(
            "permeability_tensor",
            tensor,
            if self.has_tensor { 9 } else { 0 },
        )?;
        let pairs = species_pairs(self.species).count();
        let has_curves = usize::from(self.computed.contains(Quantity::Curves));
        let curves = has_curves * (pairs + usize::from(self.has_distribution));
        let probed_curves = if self.is_probed { curves } else { 0 };
        for (name, table, rows, columns) in [
            (
                "hydrodynamic_function",
                &sample.hydrodynamic_function,
                curves,
                self.wavenumbers,
            ),
            (
                "hydrodynamic_function_error",
                &sample.hydrodynamic_function_error,
                probed_curves,
                self.wavenumbers,
            ),
            (
                "structure_factor",
                &sample.structure_factor,
                curves,
                self.wavenumbers,
            ),
            (
                "radial_distribution",
                &sample.radial_distribution,
                has_curves * pairs,
                self.distances,
            ),
        ] {
            check_table(name, table, rows, columns)?;
        }
        self.check_suspension(sample)?;
        self.check_optional(sample)?;
        check_list("contact_values", &sample.contact_values, pairs)?;
        check_list("q6", &[sample.q6], 1)
    }

    /// What older workers do not send.
    fn check_optional(&self, sample: &Sample) -> Result<(), SampleError> {
        let (waves, radii) = (&sample.long_wave_structure_factor, &sample.slice_radii);
        if !waves.is_empty() {
            let pairs = species_pairs(self.species).count();
            let shells = self.wavenumbers.min(LONG_WAVE_SHELLS);
            check_table("long_wave_structure_factor", waves, pairs, shells)?;
        }
        if !radii.is_empty() {
            check_list("slice_radii", radii, self.slices)?;
        }
        match radii.iter().all(|&radius| radius > 0.0) {
            true => Ok(()),
            false => Err(SampleError::NotPositive("slice_radii")),
        }
    }

    /// What only distributions and charged spheres have.
    fn check_suspension(&self, sample: &Sample) -> Result<(), SampleError> {
        if sample.size_averages.is_some() != self.has_distribution {
            return Err(SampleError::Shape("size_averages"));
        }
        for (quantity, list) in sample.size_averages.iter().flat_map(|all| all.lists()) {
            self.check_computed("size_averages", quantity, list, 2)?;
        }
        let run = sample.equilibration.iter();
        let run = Vec::from_iter(run.flat_map(|run| [run.energy, run.drift, run.displacement]));
        let (charged, pairs) = (
            usize::from(self.is_charged),
            species_pairs(self.species).count(),
        );
        check_list("equilibration", &run, charged * 3)?;
        check_list(
            "uniform_structure_factor",
            &sample.uniform_structure_factor,
            charged * pairs,
        )
    }

    /// Finite numbers if the quantity is computed, and otherwise NaN.
    fn check_computed(
        &self,
        name: &'static str,
        quantity: Quantity,
        values: &[f64],
        length: usize,
    ) -> Result<(), SampleError> {
        if self.computed.contains(quantity) {
            return check_list(name, values, length);
        }
        let is_absent = values.len() == length && values.iter().all(|value| value.is_nan());
        is_absent.then_some(()).ok_or(SampleError::Shape(name))
    }

    fn check_properties(&self, all: &Properties) -> Result<(), SampleError> {
        use Quantity::{Diffusion, Drag, Hindered, Sedimentation, Viscosity};
        let species = self.species;
        let check = |name, quantity, values: &[f64], length| {
            self.check_computed(name, quantity, values, length)
        };
        let positive = |name, quantity, values: &[f64], length| {
            check(name, quantity, values, length)?;
            let is_wrong = values.iter().any(|&value| value <= 0.0);
            (!is_wrong)
                .then_some(())
                .ok_or(SampleError::NotPositive(name))
        };
        let lists = [
            (
                "self_diffusivity_translational",
                Diffusion,
                &all.self_diffusivity_translational,
            ),
            (
                "self_diffusivity_rotational",
                Diffusion,
                &all.self_diffusivity_rotational,
            ),
            (
                "hindered_diffusivity_translational",
                Hindered,
                &all.hindered_diffusivity_translational,
            ),
            (
                "hindered_diffusivity_rotational",
                Hindered,
                &all.hindered_diffusivity_rotational,
            ),
        ];
        for (name, quantity, values) in lists {
            // An unbiased estimate of a diffusivity that is nearly zero may fall below it.
            if self.is_probed {
                check(name, quantity, values, species)?;
            } else {
                positive(name, quantity, values, species)?;
            }
        }
        positive("shear_viscosity", Viscosity, &[all.shear_viscosity], 1)?;
        positive("bulk_viscosity", Viscosity, &[all.bulk_viscosity], 1)?;
        if let Some(value) = all.bulk_viscosity_at_fluid_rate {
            positive("bulk_viscosity_at_fluid_rate", Viscosity, &[value], 1)?;
        }
        positive(
            "mean_drag_coefficient",
            Drag,
            &[all.mean_drag_coefficient],
            1,
        )?;
        positive("permeability", Drag, &[all.permeability], 1)?;
        check("drag_coefficient", Drag, &all.drag_coefficient, species)?;
        if all.uniform_mobility.len() != species {
            return Err(SampleError::Shape("uniform_mobility"));
        }
        (all.uniform_mobility.iter())
            .try_for_each(|row| check("uniform_mobility", Sedimentation, row, species))
    }
}

fn check_table(
    name: &'static str,
    table: &[Vec<f64>],
    rows: usize,
    columns: usize,
) -> Result<(), SampleError> {
    if table.len() != rows {
        return Err(SampleError::Shape(name));
    }
    table
        .iter()
        .try_for_each(|row| check_list(name, row, columns))
}

fn check_list(name: &'static str, values: &[f64], length: usize) -> Result<(), SampleError> {
    // Sums of squares of values below this stay finite.
    const LARGEST: f64 = 1e100;
    if values.len() != length {
        Err(SampleError::Shape(name))
    } else if values.iter().all(|value| value.abs() < LARGEST) {
        Ok(())
    } else {
        Err(SampleError::NotFinite(name))
    }
}
