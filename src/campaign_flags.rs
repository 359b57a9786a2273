//! The keys of a campaign as command-line flags.
//!
//! Flags become JSON and pass the same validation as a file or a REST request.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use serde::Serialize;
use serde_json::{Map, Value};
use stokesd_common::keys::{Count, KEYS, Key, Kind, Section};
use stokesd_common::{ModelOptions, SpecError};

/// The flags that say what a mixture is made of.
pub(crate) type CompositionFlags = Flags<Composition>;
/// The flags that choose the hydrodynamic model.
pub(crate) type ModelFlags = Flags<Model>;
/// Every key of a campaign.
pub(crate) type CampaignFlags = Flags<Campaign>;

/// Which keys a command takes.
pub(crate) trait Scope {
    fn holds(key: &Key) -> bool;
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Composition;
#[derive(Debug, Clone, Default)]
pub(crate) struct Model;
#[derive(Debug, Clone, Default)]
pub(crate) struct Campaign;

impl Scope for Composition {
    fn holds(key: &Key) -> bool {
        matches!(key.section, Section::Composition | Section::Sizes) && key.kind != Kind::Points
    }
}

impl Scope for Model {
    fn holds(key: &Key) -> bool {
        key.section == Section::Model
    }
}

impl Scope for Campaign {
    fn holds(_: &Key) -> bool {
        true
    }
}

/// The keys that were given.
#[derive(Debug, Clone, Default, Serialize)]
#[serde(transparent)]
pub(crate) struct Flags<S>(Map<String, Value>, #[serde(skip)] PhantomData<S>);

impl<S: Scope> clap::Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        command.args(KEYS.iter().filter(|key| S::holds(key)).map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Scope> clap::FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let entry = |key: &Key| {
            let value = match (key.kind, key.count) {
                (Kind::Switch, _) => matches.get_flag(key.name).then_some(false)?.into(),
                (_, Count::One) => matches.get_one::<Value>(key.name)?.clone(),
                (_, Count::Several) => joined(matches.get_many(key.name)?),
            };
            Some((key.name.to_owned(), value))
        };
        let keys = KEYS.iter().filter(|key| S::holds(key));
        Ok(Self(keys.filter_map(entry).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

fn flag(key: &'static Key) -> Arg {
    let (name, flag) = (
        key.name.replace('_', "-"),
        Arg::new(key.name).help_heading(key.section.title()),
    );
    let flag = match key.kind {
        Kind::Switch => {
            let help = format!("Leave out {}", key.about.to_lowercase());
            return flag
                .long(format!("no-{name}"))
                .action(ArgAction::SetTrue)
                .help(help);
        }
        Kind::Number | Kind::Whole => flag
            .value_name("NUMBER")
            .value_parser(|text: &str| key.read(text))
            .allow_hyphen_values(true),
        Kind::Amount(_) => flag
            .value_name("AMOUNT")
            .value_parser(|text: &str| key.read(text))
            .allow_hyphen_values(true),
        Kind::Choice(choices) if key.count == Count::One => {
            let parser = PossibleValuesParser::new(choices).map(Value::from);
            flag.value_name("CHOICE")
                .value_parser(parser)
                .ignore_case(true)
        }
        Kind::Choice(_) | Kind::Text => flag
            .value_name("TEXT")
            .value_parser(|text: &str| key.read(text)),
        Kind::Table => flag.value_name("FILE").value_parser(table),
        Kind::Points => flag.value_name("JSON").value_parser(json),
    };
    let flag = flag.long(name).help(match key.default {
        "" => key.about.to_owned(),
        default => format!("{} [default: {default}]", key.about),
    });
    match key.count {
        Count::One => flag,
        Count::Several => flag.value_name("LIST").action(ArgAction::Append),
    }
}

impl ModelFlags {
    /// The keys that were given.
    pub(crate) fn request(&self) -> Map<String, Value> {
        self.0.clone()
    }

    pub(crate) fn options(&self) -> Result<ModelOptions, SpecError> {
        ModelOptions::from_json(Value::Object(self.request()))
    }
}

impl CampaignFlags {
    /// The request of a campaign file, if there is one, with the flags in place of its keys.
    pub(crate) fn request(&self, file: Option<Value>) -> Value {
        let flags = self.0.clone();
        match file {
            None => Value::Object(flags),
            Some(Value::Object(mut request)) => {
                stokesd_workflows::override_keys(&mut request, flags);
                Value::Object(request)
            }
            // Validation says what is wrong with it.
            Some(other) => other,
        }
    }
}

/// The flags that were given, as the keys of a request.
pub(crate) fn given(flags: &impl Serialize) -> Map<String, Value> {
    let Ok(Value::Object(mut keys)) = serde_json::to_value(flags) else {
        unreachable!("flags are a struct of plain data");
    };
    keys.retain(|_, value| !value.is_null());
    keys
}

pub(crate) fn false_if_set<S: serde::Serializer>(
    set: &bool,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    set.then_some(false).serialize(serializer)
}

/// A list of numbers that a command declares itself. It stays text, which validation reads.
pub(crate) fn list(text: &str) -> Result<Value, Infallible> {
    Ok(text.into())
}

/// One list of the values of a flag that may be repeated.
fn joined<'a>(values: impl IntoIterator<Item = &'a Value>) -> Value {
    let items = |value: &Value| {
        value
            .as_array()
            .cloned()
            .unwrap_or_else(|| vec![value.clone()])
    };
    values.into_iter().flat_map(items).collect()
}

fn json(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(text)
}

/// The request holds the table itself, so that it is complete without the file.
fn table(path: &str) -> Result<Value, stokesd_formats::FileError> {
    stokesd_formats::read_table(Path::new(path)).map(Value::from)
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use serde_json::json;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        flags: CampaignFlags,
    }

    fn parse(line: &str) -> Result<CampaignFlags, clap::Error> {
        Line::try_parse_from(["stokesd"].into_iter().chain(line.split(' '))).map(|c| c.flags)
    }

    #[test]
    fn flags_replace_the_keys_of_a_file_in_any_spelling() {
        let flags = parse("--phi 0.1,0.2 --no-lubrication --density-ratio -0.5").unwrap();
        let request = flags.request(Some(json!({"Φ": 0.4, "lambda": 2})));
        let expected =
            json!({"lambda": 2, "phi": [0.1, 0.2], "lubrication": false, "density_ratio": [-0.5]});
        assert_eq!(request, expected);
    }

    #[test]
    fn nan_is_refused_with_the_name_of_its_flag() {
        let error = parse("--phi NaN").unwrap_err().to_string();
        assert!(
            error.contains("--phi") && error.contains("finite"),
            "{error}"
        );
    }
}
