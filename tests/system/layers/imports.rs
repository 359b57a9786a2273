//! Which files of a crate import which, read from their tokens.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A path below the crate's root.
pub(super) type Module = Vec<String>;
/// The text of each file.
pub(super) type Sources = BTreeMap<Module, String>;
/// For each file, the other files that it uses or declares.
pub(super) type Graph = BTreeMap<Module, BTreeSet<Module>>;

pub(super) fn read_sources(folder: &Path, module: &Module) -> Sources {
    let mut sources = Sources::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let own = match path.file_stem().unwrap().to_str().unwrap() {
            "lib" | "main" | "mod" => module.clone(),
            name => child(module, name),
        };
        if path.is_dir() {
            sources.extend(read_sources(&path, &own));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            sources.insert(own, std::fs::read_to_string(path).unwrap());
        }
    }
    sources
}

/// A name that a module only passes on counts as an import of the file that defines it. Modules
/// of tests may use anything.
pub(super) fn graph(sources: &Sources) -> Graph {
    let mut found = Found::default();
    for (module, text) in sources {
        found.scan(text.parse().unwrap(), module);
    }
    let file_of = |mut path: Module| {
        while !sources.contains_key(&path) {
            path.pop().expect("the crate has a root");
        }
        path
    };
    let mut graph = Graph::from_iter(sources.keys().map(|file| (file.clone(), BTreeSet::new())));
    for (user, path) in &found.paths {
        let [from, to] = [user.clone(), found.origin(path, sources)].map(file_of);
        if from != to && !found.tests.iter().any(|tests| user.starts_with(tests)) {
            graph.entry(from).or_default().insert(to);
        }
    }
    graph
}

#[derive(Default)]
struct Found {
    /// Each path that is written, after the module in which it stands.
    paths: Vec<(Module, Module)>,
    /// Where each name that a `use` brings into a module comes from.
    aliases: BTreeMap<Module, Module>,
    /// The modules under `#[cfg(test)]`.
    tests: Vec<Module>,
}

impl Found {
    /// Every module that some code declares, every `use`, and every path from `crate` or `super`,
    /// in macros too.
    fn scan(&mut self, code: TokenStream, module: &Module) {
        let tokens = Vec::from_iter(code);
        let (mut rest, mut is_test) = (&tokens[..], false);
        while let [token, after @ ..] = rest {
            let word = word(token).unwrap_or_default();
            rest = match (word.as_str(), token, after) {
                ("mod", _, [name, body, after @ ..]) => {
                    let own = child(module, &name.to_string());
                    if let TokenTree::Group(body) = body {
                        self.scan(body.stream(), &own);
                    }
                    match std::mem::take(&mut is_test) {
                        true => self.tests.push(own),
                        false => self.paths.push((module.clone(), own)),
                    }
                    after
                }
                ("use", _, [next, ..]) if !is_punct(next, '<') => {
                    self.follow(module, module.clone(), after, true)
                }
                ("crate" | "super", _, [next, ..]) if is_punct(next, ':') => {
                    self.follow(module, module.clone(), rest, false)
                }
                (_, TokenTree::Group(group), _) => {
                    is_test |= group.to_string().replace(' ', "") == "[cfg(test)]";
                    is_test &= group.delimiter() != Delimiter::Brace;
                    // `pub(in crate::a)` imports nothing.
                    if !group.stream().to_string().starts_with("in ") {
                        self.scan(group.stream(), module);
                    }
                    after
                }
                _ => {
                    is_test &= !is_punct(token, ';');
                    after
                }
            };
        }
    }

    /// Notes the paths that start at the first token, continued from `path`, and returns the tokens
    /// after them. Braces make several.
    fn follow<'a>(
        &mut self,
        module: &Module,
        mut path: Module,
        tokens: &'a [TokenTree],
        is_use: bool,
    ) -> &'a [TokenTree] {
        let [first, rest @ ..] = tokens else {
            return tokens;
        };
        match first {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                for branch in Vec::from_iter(group.stream()).split(|token| is_punct(token, ',')) {
                    self.follow(module, path.clone(), branch, is_use);
                }
                return rest;
            }
            TokenTree::Ident(name) if name == "crate" => path.clear(),
            TokenTree::Ident(name) if name == "super" => drop(path.pop()),
            TokenTree::Ident(name) if name != "self" => path.push(name.to_string()),
            _ => {}
        }
        let name = match rest {
            [one, two, rest @ ..] if is_punct(one, ':') && is_punct(two, ':') => {
                return self.follow(module, path, rest, is_use);
            }
            [next, name, ..] if word(next).is_some_and(|word| word == "as") => word(name),
            _ => path.last().cloned(),
        };
        if let Some(name) = name.filter(|_| is_use) {
            self.aliases.insert(child(module, &name), path.clone());
        }
        self.paths.push((module.clone(), path));
        rest
    }

    /// The path under which a thing is defined.
    fn origin(&self, path: &Module, sources: &Sources) -> Module {
        let resolve = |reached: Module, name: &String| {
            let own = child(&reached, name);
            // A function may have the name of the file that it comes from.
            let alias = (self.aliases.get(&own)).filter(|alias| !alias.starts_with(&own));
            match alias.filter(|_| !sources.contains_key(&own)) {
                Some(alias) => self.origin(alias, sources),
                None => own,
            }
        };
        path.iter().fold(Module::new(), resolve)
    }
}

fn child(module: &Module, name: &str) -> Module {
    [module.clone(), vec![name.to_owned()]].concat()
}

fn word(token: &TokenTree) -> Option<String> {
    matches!(token, TokenTree::Ident(_)).then(|| token.to_string())
}

fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}
