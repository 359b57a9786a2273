//! Python's arguments as the libraries' types, with errors that name the argument.

use std::fmt::Display;
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{anyhow, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use stokesd_common::keys::{KEYS, Kind};
use stokesd_worker::Resources;
use stokesd_workflows::{override_keys, units};

const RUST_WORDS: [(&str, &str); 5] = [
    ("expected u64", "expected a whole number from 0"),
    ("expected usize", "expected a whole number from 0"),
    ("expected a nonzero u16", "expected a whole number from 1"),
    ("expected i32", "expected a whole number"),
    ("expected f64", "expected a number"),
];

/// The arguments of a call, of which each `T` takes those that it knows.
pub(crate) fn take<T: DeserializeOwned>(json: &str) -> anyhow::Result<T> {
    // From a value, so that no message gives a place in a text that the user never saw.
    let value: Value = serde_json::from_str(json)?;
    serde_path_to_error::deserialize(value).map_err(|error| {
        let cause = RUST_WORDS
            .iter()
            .fold(error.inner().to_string(), |text, (rust, plain)| {
                text.replace(rust, plain)
            });
        anyhow!("{}: {cause}", error.path())
    })
}

/// Reads an argument that was given.
pub(crate) fn named<I, T, E: Display>(
    name: &str,
    given: Option<I>,
    read: impl FnOnce(I) -> Result<T, E>,
) -> anyhow::Result<Option<T>> {
    given
        .map(read)
        .transpose()
        .map_err(|error| anyhow!("{name}: {error}"))
}

pub(crate) fn parsed<T: FromStr<Err: Display>>(
    name: &str,
    given: Option<&String>,
) -> anyhow::Result<Option<T>> {
    named(name, given, |text| text.parse::<T>())
}

#[derive(Deserialize)]
pub(crate) struct Keys {
    keys: Map<String, Value>,
    /// A campaign in TOML or JSON, whose keys the others override.
    file: Option<PathBuf>,
}

impl Keys {
    pub(crate) fn request(self) -> anyhow::Result<Map<String, Value>> {
        let mut keys = self.keys;
        for key in KEYS.iter().filter(|key| key.kind == Kind::Table) {
            // The request holds the table itself. A table has several lines, and a path has one.
            if let Some(Value::String(text)) = keys.get_mut(key.name)
                && !text.contains('\n')
            {
                *text = stokesd_formats::read_table(text.as_ref())
                    .map_err(|error| anyhow!("{}: {error}", key.name))?;
            }
        }
        let Some(path) = self.file else {
            return Ok(keys);
        };
        let Value::Object(mut request) = stokesd_formats::read_campaign(&path)? else {
            return Err(anyhow!("file: {} holds no keys and values", path.display()));
        };
        override_keys(&mut request, keys);
        Ok(request)
    }
}

#[derive(Deserialize)]
pub(crate) struct Machine {
    jobs: Option<NonZeroU16>,
    memory: Option<String>,
}

impl Machine {
    pub(crate) fn resources(&self) -> anyhow::Result<Resources> {
        let found = Resources::detect();
        let cores = self.jobs.map_or(found.cores, |jobs| jobs.get().into());
        ensure!(cores <= 4096, "jobs: give at most 4096");
        let memory = named("memory", self.memory.as_deref(), units::parse_memory)?;
        Ok(Resources {
            cores,
            memory_bytes: memory.unwrap_or(found.memory_bytes),
            wall_time: None,
        })
    }
}
