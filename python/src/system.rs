//! A packing's hydrodynamics, which one task builds and later ones multiply by.

use std::sync::{Arc, OnceLock};

use anyhow::Context;
use pyo3::prelude::*;
use serde_json::{Value, json};
use stokesd_workflows::solve::{Numbering, Product, SharedSystem};

use crate::arguments::{Keys, Machine, take};
use crate::packings::{Reading, Sources};
use crate::task::{Output, Task};

#[pyclass(frozen, module = "stokesd._native")]
pub(crate) struct System(Arc<OnceLock<SharedSystem>>);

#[pymethods]
impl System {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    /// The task gives the number of spheres.
    fn build(&self, arguments: String, arrays: Vec<Vec<u8>>) -> PyResult<Task> {
        let built = self.0.clone();
        Task::start(move |shared| {
            let (watch, sources) = (&shared.watch, take::<Sources>(&arguments)?);
            let keys = take::<Keys>(&arguments)?.request()?;
            let resources = take::<Machine>(&arguments)?.resources()?;
            let reading = take::<Reading>(&arguments)?.options()?;
            let packings = sources.packings(&arrays, &reading, watch)?;
            let numbering = match sources.files.is_empty() {
                true => Numbering::Rows,
                false => Numbering::Ids,
            };
            let system = SharedSystem::new(&packings, numbering, keys, resources, watch)?;
            Ok(json!(built.get_or_init(|| system).spheres()).into())
        })
    }

    fn mobility(&self, loads: &[u8]) -> PyResult<Task> {
        self.start(Product::Mobility, loads)
    }

    fn resistance(&self, loads: &[u8]) -> PyResult<Task> {
        self.start(Product::Resistance, loads)
    }
}

impl System {
    /// The loads and the answer are arrays of the shape (loads, spheres, 6).
    fn start(&self, product: Product, loads: &[u8]) -> PyResult<Task> {
        let numbers = loads.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
        let (built, numbers) = (self.0.clone(), Vec::from_iter(numbers));
        Task::start(move |shared| {
            let system = built.get().context("the system is not built")?;
            let answer = system.apply(product, numbers.as_chunks().0, &shared.watch)?;
            let bytes = answer.into_iter().flatten().flat_map(f64::to_ne_bytes);
            Ok(Output::new(&Value::Null, vec![bytes.collect()]))
        })
    }
}
