//! The imports of every crate run one way.

mod imports;

use std::collections::BTreeSet;
use std::path::Path;

use imports::{Graph, Module, graph, read_sources};

/// The server's top-level modules. Each may use only those after it.
const LAYERS: [&str; 9] = [
    "coordinator",
    "connections",
    "slow_reader",
    "routes",
    "access",
    "services",
    "store",
    "private_database",
    "error",
];

fn imports_of(member: &str) -> Graph {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(member);
    graph(&read_sources(&folder.join("src"), &Module::new()))
}

/// The imports that lie on a circle, however long.
fn in_circles(graph: &Graph) -> Vec<String> {
    let leads = |start: &Module, end: &Module| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(file) = open.pop() {
            open.extend(graph[file].iter().filter(|&next| reached.insert(next)));
        }
        reached.contains(end)
    };
    let name = |file: &Module| match file.is_empty() {
        true => "crate".to_owned(),
        false => file.join("::"),
    };
    let on_circle = |(file, used): (&Module, &BTreeSet<Module>)| {
        let back = Vec::from_iter(used.iter().filter(|other| leads(other, file)).map(name));
        (!back.is_empty()).then(|| format!("{} → {}", name(file), back.join(", ")))
    };
    graph.iter().filter_map(on_circle).collect()
}

#[test]
fn no_files_import_each_other() {
    let manifest: toml::Table = include_str!("../../../Cargo.toml").parse().unwrap();
    let members = manifest["workspace"]["members"].as_array().unwrap();
    let members = members.iter().map(|member| member.as_str().unwrap());
    let mut circles = String::new();
    for member in members.chain(["."]) {
        let lines = in_circles(&imports_of(member)).into_iter();
        circles.extend(lines.map(|line| format!("{member}/src: {line}\n")));
    }
    assert!(circles.is_empty(), "these imports form circles:\n{circles}");
}

#[test]
fn routes_use_services_and_services_use_the_store() {
    let mut crossings = BTreeSet::new();
    let server = imports_of("server");
    for (file, used) in server.iter().filter(|(file, _)| !file.is_empty()) {
        for other in used {
            let [from, to] = [file, other].map(|module| {
                let place = LAYERS
                    .iter()
                    .position(|layer| module.first().is_some_and(|top| top == layer));
                place
                    .unwrap_or_else(|| panic!("{module:?}, in or used by {file:?}, is in no layer"))
            });
            assert!(from <= to, "{file:?} imports upward, from {other:?}");
            crossings.insert((LAYERS[from], LAYERS[to]));
        }
    }
    assert!(crossings.contains(&("routes", "services")));
    assert!(crossings.contains(&("services", "store")));
    assert!(!crossings.contains(&("routes", "store")));
}

/// The circles of a crate whose file `c` holds this code.
fn circles_with(code: &str) -> Vec<String> {
    let sources = [
        (
            "",
            "mod a; mod b; mod c; pub use {a::Thing as Renamed, c::Other};",
        ),
        (
            "a",
            "use crate::{b::{self}, Other}; mod inline { use super::*; }",
        ),
        ("b", "mod inner; // crate::a"),
        (
            "b inner",
            "pub(in crate::b) fn f() { log!(super::super::c::g()); }",
        ),
        ("c", code),
    ];
    let entry = |(module, text): (&str, &str)| {
        let module = module.split_whitespace().map(String::from).collect();
        (module, text.to_owned())
    };
    in_circles(&graph(&sources.map(entry).into()))
}

#[test]
fn a_long_circle_is_found_however_its_imports_are_written() {
    for code in [
        "use super::a::Thing;",
        "fn g(_: crate::Renamed) {}",
        "#[cfg(test)] fn f() {} mod inline { use crate::Renamed::*; }",
    ] {
        let circle = ["a → b, c", "b → b::inner", "b::inner → c", "c → a"];
        assert_eq!(circles_with(code), circle, "{code}");
    }
    for code in [
        "pub(crate) fn g() {}",
        "#[cfg(test)] pub(crate) mod tests { use crate::Renamed; }",
    ] {
        assert_eq!(circles_with(code), [""; 0], "{code}");
    }
}
