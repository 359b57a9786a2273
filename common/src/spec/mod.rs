//! A campaign request, validated once into state points.

mod charge;
mod columns;
mod composition;
mod description;
#[cfg(test)]
mod description_tests;
mod fields;
mod json_text;
pub mod keys;
mod measurements;
mod model_options;
mod outline;
mod packings;
mod particles;
mod plausibility;
mod point_options;
mod ranges;
mod schema;
mod sieves;
mod size_table;
#[cfg(test)]
mod size_table_tests;
mod solvent;
mod solver_choice;
mod spelling;
#[cfg(test)]
mod tests;
mod theory;
mod typed;
#[cfg(test)]
mod typed_tests;
mod unused_keys;

use std::collections::HashSet;

use serde_json::Value;
use stokesd_physics::{MAX_PARTICLES, Packing, Protocol};

use crate::{Cost, PackingSource, Recipe, StatePoint};
use composition::Composition;
use description::Description;
use fields::Fields;
use keys::Key;
pub use model_options::ModelOptions;
use point_options::PointOptions;
pub use schema::CampaignRequest;
pub use solver_choice::Setting;
pub use spelling::canonical_key;
pub use theory::{TheoryPoint, TheorySpec};

/// The most state points in one campaign.
pub const MAX_POINTS: usize = 10_000;
/// The most configurations of one state point.
const MAX_CONFIGURATIONS: u32 = 1_000_000;
/// The size limit of a campaign request.
pub const MAX_REQUEST_BYTES: usize = 1 << 20;
/// A species with fewer spheres than this gives poor averages.
pub const MIN_PER_SPECIES: usize = 10;

const DEFAULT_CONFIGURATIONS: u32 = 500;
/// The most radii that validation draws from distributions, which takes some seconds.
const MAX_DRAWN_RADII: usize = 100_000_000;
const MOST_DOUBTS: usize = 10;
const MAX_NAME_CHARS: usize = 200;
const MAX_PRIORITY: i64 = 1_000_000;

/// Why a request was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {message}")]
#[non_exhaustive]
pub struct SpecError {
    /// The key at fault, such as `phi` or `points[2].radii`; `request` for the whole.
    pub field: String,
    /// The cause and the remedy.
    pub message: String,
}

impl SpecError {
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            message: message.into(),
        }
    }
}

/// A valid campaign.
#[derive(Debug, Clone, PartialEq)]
pub struct CampaignSpec {
    /// Empty if none was given.
    pub name: String,
    /// Higher runs first.
    pub priority: i32,
    /// Per point; the cap when `target_error` is set.
    pub configurations: u32,
    /// The relative standard error at which a point stops.
    pub target_error: Option<f64>,
    points: Vec<StatePoint>,
    request: Value,
    doubts: Vec<String>,
}

impl CampaignSpec {
    /// Validates a request. `docs/campaigns.md` lists the keys.
    pub fn from_json(request: Value) -> Result<Self, SpecError> {
        let fields = Fields::new(request, "", &known_keys())?;
        Self::generated(&fields).map_err(|error| fields.explain(error))
    }

    fn generated(fields: &Fields) -> Result<Self, SpecError> {
        let options = PointOptions::read(fields)?;
        let mut spec = Self::without_points(fields, DEFAULT_CONFIGURATIONS)?;
        let packer = PackerOptions::read(fields)?;
        let compositions = composition::read_all(fields)?;
        options.check_list_lengths(&compositions)?;
        spec.doubts = doubts(fields, &compositions);
        let spreads = compositions
            .iter()
            .filter(|point| point.description.distribution.is_some());
        if spreads
            .count()
            .saturating_mul(packer.particles.unwrap_or(0).min(MAX_PARTICLES))
            > MAX_DRAWN_RADII
        {
            let message = format!(
                "the distributions would have more than {MAX_DRAWN_RADII} spheres in all; split the points into several campaigns"
            );
            return Err(fields.error("particles", message));
        }
        for composition in &compositions {
            let protocol = packer.protocol(composition.phi)?;
            let recipe = packer.recipe(
                composition,
                &options.model.for_composition(composition),
                protocol,
            );
            let recipe = recipe.map_err(|error| composition.locate(error, compositions.len()))?;
            spec.points.push(options.state_point(composition, recipe));
        }
        Ok(spec)
    }

    /// Validates the text of a JSON request. Even a syntax error, such as `NaN`, names its key.
    pub fn from_slice(text: &[u8]) -> Result<Self, SpecError> {
        Self::from_json(json_text::parse(text)?)
    }

    /// Validates a request to solve the user's own packings, as one state point.
    pub fn for_packings(request: Value, packings: &[Packing]) -> Result<Self, SpecError> {
        Self::for_packings_in(request, packings, Setting::default())
    }

    /// The same, with the solver that suits a setting.
    pub fn for_packings_in(
        request: Value,
        packings: &[Packing],
        setting: Setting,
    ) -> Result<Self, SpecError> {
        let fields = Fields::new(request, "", &known_keys())?;
        Self::uploaded(&fields, packings, setting).map_err(|error| fields.explain(error))
    }

    fn uploaded(
        fields: &Fields,
        packings: &[Packing],
        setting: Setting,
    ) -> Result<Self, SpecError> {
        let packing_keys = Key::names(Key::decides_packings);
        if let Some(key) = packing_keys.iter().find(|key| fields.has(key)) {
            return Err(fields.error(key, "the packings decide this; leave it out"));
        }
        let mixture = &packings::common_mixture(packings)?;
        let mut spec = Self::without_points(fields, packings.len() as u32)?;
        if spec.configurations as usize > packings.len() {
            let message = format!("there are only {} packings", packings.len());
            return Err(fields.error("configurations", message));
        }
        let options = PointOptions::read(fields)?;
        let composition = Composition::of_mixture(mixture, Description::read_one(fields)?.into());
        options.check_list_lengths(std::slice::from_ref(&composition))?;
        spec.doubts = doubts(fields, std::slice::from_ref(&composition));
        let source = PackingSource::Uploaded {
            digest: packings::digest(packings),
        };
        let recipe = Recipe::new(
            mixture.clone(),
            options
                .model
                .for_packing(&packings[0])
                .resolve(mixture, setting)?,
            source,
        );
        let mut point = options.state_point(&composition, recipe);
        point.conditions = composition
            .description
            .conditions(packings::mean_radius(packings));
        point.notes.extend(packings::scatter_note(packings));
        point
            .notes
            .extend(packings::contact_note(&packings[0], &point));
        spec.points.push(point);
        Ok(spec)
    }

    /// The state points: the keys of a [`Suspension`](crate::Suspension) vary slowest, then λ, φ and y₁.
    /// Several may share one recipe.
    pub fn points(&self) -> &[StatePoint] {
        &self.points
    }

    /// The request, with its keys in their usual spelling and in alphabetical order, and their
    /// ranges written out.
    pub fn request(&self) -> &Value {
        &self.request
    }

    /// The cost of all configurations on cores whose `dpotrf` runs at `gflops`. Stored samples and
    /// `target_error` can only lower it.
    pub fn cost(&self, gflops: f64) -> Cost {
        let costs = self.points.iter().map(|point| point.recipe.cost(gflops));
        costs.fold(Cost::default(), |total, one| Cost {
            core_seconds: total.core_seconds + one.core_seconds * f64::from(self.configurations),
            memory_bytes: total.memory_bytes.max(one.memory_bytes),
        })
    }

    /// The values that the points take, in one line, such as `2 state points: phi = 0.1, 0.2`.
    pub fn outline(&self) -> String {
        outline::outline(&self.points)
    }

    /// Those of the warnings which say that a value may not be the one that was meant.
    #[doc(hidden)]
    pub fn doubts(&self) -> &[String] {
        &self.doubts
    }

    /// The values that may be slips, the keys that have no effect, and what is likely to go wrong, to be said before the work starts.
    pub fn warnings(&self) -> Vec<String> {
        let mut dense = self.points.iter().filter(|point| point.recipe.may_jam());
        let warning = dense.next().map(|point| {
            let others = match dense.count() {
                0 => String::new(),
                count => format!(" The same holds for {count} more."),
            };
            format!(
                "The point at lambda = {}, phi = {} will probably fail: random packings of these \
                 spheres jam near phi = {:.3}.{others} Such points are tried last.",
                point.lambda,
                point.phi(),
                point.mixture().jamming_phi(),
            )
        });
        (self.doubts.iter().cloned())
            .chain(unused_keys::warnings(self))
            .chain(warning)
            .collect()
    }

    fn without_points(fields: &Fields, default_configurations: u32) -> Result<Self, SpecError> {
        let name = fields.text("name")?.unwrap_or_default();
        if name.chars().count() > MAX_NAME_CHARS || name.contains(char::is_control) {
            let message = format!("must be one line of at most {MAX_NAME_CHARS} characters");
            return Err(fields.error("name", message));
        }
        let target_error = fields.number("target_error")?;
        if let Some(target) = target_error.filter(|target| !(*target > 0.0 && *target < 1.0)) {
            let message = format!("{target} must lie between 0 and 1; for 1%, give 0.01");
            return Err(fields.error("target_error", message));
        }
        Ok(Self {
            name: name.to_owned(),
            priority: (fields.whole("priority", -MAX_PRIORITY..=MAX_PRIORITY)?).unwrap_or(0) as i32,
            configurations: (fields.whole("configurations", 1..=MAX_CONFIGURATIONS)?)
                .unwrap_or(default_configurations),
            target_error,
            points: Vec::new(),
            request: Value::Object(fields.sorted()),
            doubts: Vec::new(),
        })
    }
}

/// The first few distinct warnings about values that may not be the ones that were meant.
fn doubts(fields: &Fields, compositions: &[Composition]) -> Vec<String> {
    let of_samples = (compositions.iter()).flat_map(|point| point.description.warnings.clone());
    let mut seen = HashSet::new();
    let all = fields.warnings().chain(of_samples);
    (all.filter(|warning| seen.insert(warning.clone()))
        .take(MOST_DOUBTS))
    .collect()
}

/// Whether a word is a key of a campaign, in any of its spellings.
pub fn is_campaign_key(word: &str) -> bool {
    known_keys().contains(&canonical_key(word).as_str())
}

fn known_keys() -> Vec<&'static str> {
    Key::names(|_| true)
}

/// The keys that steer the packer.
struct PackerOptions {
    particles: Option<usize>,
    seed: u64,
    compression_rate: Option<f64>,
    relaxation: Option<f64>,
}

impl PackerOptions {
    fn read(fields: &Fields) -> Result<Self, SpecError> {
        Ok(Self {
            particles: fields.whole("particles", 1..=u32::MAX as usize)?,
            seed: fields.whole("seed", 0..=u64::MAX)?.unwrap_or(1),
            compression_rate: fields.number("compression_rate")?,
            relaxation: fields.number("relaxation")?,
        })
    }

    fn recipe(
        &self,
        composition: &Composition,
        options: &ModelOptions,
        protocol: Protocol,
    ) -> Result<Recipe, SpecError> {
        let mixture = particles::choose(composition, self.particles, options)?;
        let mixture = composition.description.charge.apply(mixture)?;
        if let Err(error) = protocol.sampling_flops(&mixture) {
            return Err(SpecError::new("particles", error.to_string()));
        }
        let model = options.resolve(&mixture, Setting::default())?;
        Ok(Recipe::generated(mixture, model, protocol, self.seed))
    }

    fn protocol(&self, phi: f64) -> Result<Protocol, SpecError> {
        let mut protocol = Protocol::default_for(phi);
        protocol.compression_rate = self.compression_rate.unwrap_or(protocol.compression_rate);
        protocol.relaxation = self.relaxation.unwrap_or(protocol.relaxation);
        match protocol.check() {
            Ok(()) => Ok(protocol),
            Err(error) => Err(SpecError::new(error.setting, error.to_string())),
        }
    }
}
