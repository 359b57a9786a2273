//! The names, symbols and limits that a client needs to show results and to ask for campaigns.
//!
//! Titles, symbols and units are read off empty figures, so they cannot differ from the figures'.

use std::ops::Bound::{Excluded, Included};

use serde::Serialize;
use serde_json::{Value, json};
use stokesd_analysis::{CampaignInfo, CampaignResults, Property};
use stokesd_common::keys::{Count, KEYS, Key, Kind};
use stokesd_common::wire::{CampaignId, CampaignState};
use stokesd_presentation::figures::{Against, Curve, Quantity, Scalar, View};
use stokesd_presentation::plot::Plot;
use utoipa::{IntoParams, PartialSchema, ToSchema};

/// What this version of stokesd measures and takes. Symbols and labels have a little markup:
/// `*italic*`, `_{subscript}` and `^{superscript}`.
#[derive(Serialize, ToSchema)]
pub(crate) struct Catalogue {
    /// What can be plotted across a campaign's points.
    scalars: Vec<ScalarEntry>,
    /// What can be plotted for one point.
    curves: Vec<CurveEntry>,
    /// What scalars can be plotted against.
    axes: Vec<AxisEntry>,
    /// The keys of a campaign, apart from `points`.
    keys: Vec<KeyEntry>,
    /// In pixels.
    narrowest_figure: u64,
    /// In pixels.
    widest_figure: u64,
}

/// A number, or one per species, that each point has.
#[derive(Serialize, ToSchema)]
struct ScalarEntry {
    key: &'static str,
    title: String,
    symbol: String,
    /// The symbol of its means over a size distribution, if it has such.
    mean_symbol: Option<String>,
    /// In SI, if it has one.
    unit: Option<String>,
    /// Whether it is among a point's `properties`.
    property: bool,
    /// Whether it differs from its value in the finite box.
    corrected: bool,
}

/// A function of q or r that each point has.
#[derive(Serialize, ToSchema)]
struct CurveEntry {
    key: &'static str,
    title: String,
    /// Whether only points with a mean radius have it.
    physical: bool,
    /// Whether it differs from its values in the finite box.
    corrected: bool,
}

/// A key that a campaign can sweep.
#[derive(Serialize, ToSchema)]
struct AxisEntry {
    key: String,
    symbol: String,
    /// The unit that it is shown in, if any.
    unit: Option<String>,
    /// That unit in SI, which is what the API gives.
    unit_in_si: f64,
}

/// A key of a campaign, as a form shows it.
#[derive(Serialize, ToSchema)]
struct KeyEntry {
    key: &'static str,
    section: &'static str,
    label: &'static str,
    hint: &'static str,
    default: &'static str,
    #[schema(inline)]
    kind: Input,
    choices: Option<&'static [&'static str]>,
    /// The lowest and the highest value of a plain number that has both.
    #[schema(value_type = Option<Vec<f64>>)]
    limits: Option<[f64; 2]>,
    /// Whether it takes a list.
    several: bool,
    /// Whether most campaigns need it.
    common: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Input {
    Number,
    Text,
    Switch,
    Table,
}

impl Catalogue {
    pub(crate) fn new() -> Self {
        let (mut scalars, mut curves) = (Vec::new(), Vec::new());
        for quantity in Quantity::all() {
            let key = quantity.key();
            match quantity {
                Quantity::Scalar(scalar) => scalars.push(scalar_entry(key, scalar)),
                Quantity::Curve(_) | Quantity::DiffusionFunction => curves.push(CurveEntry {
                    key,
                    title: key.replace('_', " "),
                    physical: quantity == Quantity::DiffusionFunction,
                    corrected: quantity == Quantity::Curve(Curve::Hydrodynamic),
                }),
            }
        }
        let (axes, parameters) = (json!(Against::schema()), json!(View::into_params(|| None)));
        let width = items(&parameters).find(|parameter| parameter["name"] == "width");
        let limit = |end: &str| {
            let pixels = width.and_then(|width| width["schema"][end].as_u64());
            pixels.expect("a view's width has limits")
        };
        Self {
            scalars,
            curves,
            axes: items(&axes["enum"]).filter_map(axis_entry).collect(),
            keys: KEYS.iter().filter_map(key_entry).collect(),
            narrowest_figure: limit("minimum"),
            widest_figure: limit("maximum"),
        }
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn empty_figure(scalar: Scalar, choose: impl FnOnce(&mut View)) -> Plot {
    let campaign = CampaignInfo {
        id: CampaignId(uuid::Uuid::nil()),
        name: None,
        state: CampaignState::Queued,
        request: Value::Null,
    };
    let mut view = View::default();
    choose(&mut view);
    scalar.plot(&CampaignResults::new(campaign, Vec::new()), &view)
}

/// The two parts of a label such as `*T* (K)`.
fn symbol_and_unit(label: &str) -> (String, Option<String>) {
    match label
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("))
    {
        Some((symbol, unit)) => (symbol.to_owned(), Some(unit.to_owned())),
        None => (label.to_owned(), None),
    }
}

fn scalar_entry(key: &'static str, scalar: Scalar) -> ScalarEntry {
    let plain = empty_figure(scalar, |_| {});
    let of_means = empty_figure(scalar, |view| view.averages = true).y.label;
    let in_si = empty_figure(scalar, |view| view.si = true).y.label;
    ScalarEntry {
        key,
        title: plain.title,
        symbol: symbol_and_unit(&plain.y.label).0,
        mean_symbol: (of_means != plain.y.label).then_some(of_means),
        unit: symbol_and_unit(&in_si).1,
        property: matches!(scalar, Scalar::Property(_)),
        corrected: matches!(scalar, Scalar::Property(property) if property.is_corrected()),
    }
}

fn axis_entry(name: &Value) -> Option<AxisEntry> {
    let (key, against) = (name.as_str()?, serde_json::from_value(name.clone()).ok()?);
    let any = Scalar::Property(Property::ShearViscosity);
    let (symbol, unit) = symbol_and_unit(&empty_figure(any, |view| view.against = against).x.label);
    let unit_in_si = match (Key::named(key)?.kind, &unit) {
        (Kind::Amount(dimension), Some(unit)) => dimension.unit(unit).ok()?(1.0),
        _ => 1.0,
    };
    Some(AxisEntry {
        key: key.to_owned(),
        symbol,
        unit,
        unit_in_si,
    })
}

fn key_entry(key: &Key) -> Option<KeyEntry> {
    let (kind, choices) = match key.kind {
        Kind::Number | Kind::Whole => (Input::Number, None),
        Kind::Amount(_) | Kind::Text => (Input::Text, None),
        Kind::Choice(choices) => (Input::Text, Some(choices)),
        Kind::Switch => (Input::Switch, Some(&["false"][..])),
        Kind::Table => (Input::Table, None),
        Kind::Points => return None,
    };
    let limits = match key.range {
        (Included(low) | Excluded(low), Included(high) | Excluded(high)) => Some([low, high]),
        _ => None,
    };
    Some(KeyEntry {
        key: key.name,
        section: key.section.title(),
        label: key.label,
        hint: key.about,
        default: key.default,
        kind,
        choices,
        limits: limits.filter(|_| kind == Input::Number),
        several: key.count == Count::Several,
        common: key.is_common,
    })
}
