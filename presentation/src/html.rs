//! Pages that open from a folder, with no scripts and nothing from a network.

use crate::plot::{Format, escape};

const STYLE: &str = include_str!("page.css");

/// A whole page. The title and the headings are text; the rest is HTML. Empty sections are left out.
pub(super) fn page(title: &str, opening: &str, sections: &[(&str, String)]) -> String {
    let (title, mut links, mut body) = (escape(title), String::new(), String::new());
    for (heading, content) in sections.iter().filter(|(_, content)| !content.is_empty()) {
        let id = heading.to_lowercase().replace(' ', "-");
        links += &format!("<a href=\"#{id}\">{heading}</a>\n");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}</style>
<h1>{title}</h1>
<p>{opening}</p>
<nav>
{links}</nav>
{body}</html>
"#
    )
}

pub(super) fn link(path: &str, text: &str) -> String {
    format!("<a href=\"{}\">{}</a>", escape(path), escape(text))
}

/// A link to each format of the figure whose SVG has this path.
pub(super) fn format_links(path: &str, formats: &[Format]) -> String {
    let one = |format: &Format| {
        let extension = format.extension();
        let path = format!("{}.{extension}", path.trim_end_matches(".svg"));
        link(&path, &extension.to_uppercase())
    };
    Vec::from_iter(formats.iter().map(one)).join(" ")
}

/// `description` is text, and `caption` HTML.
pub(super) fn figure(path: &str, description: &str, caption: &str, formats: &[Format]) -> String {
    format!(
        "<figure><img src=\"{}\" alt=\"{}\"><figcaption>{caption} {}</figcaption></figure>\n",
        escape(path),
        escape(description),
        format_links(path, formats),
    )
}

/// Nothing, if there are no items.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    enclosed(
        "ul",
        items.into_iter().map(|item| format!("<li>{item}</li>\n")),
    )
}

/// Rows of a name and a value. Nothing, if there are none.
pub(super) fn table(rows: impl IntoIterator<Item = (String, String)>) -> String {
    let row = |(name, value)| format!("<tr><th>{name}</th><td>{value}</td></tr>\n");
    enclosed("table", rows.into_iter().map(row))
}

/// Content that shows on a click.
pub(super) fn folded(summary: &str, content: &str) -> String {
    format!("<details><summary>{summary}</summary>\n{content}</details>\n")
}

fn enclosed(tag: &str, parts: impl Iterator<Item = String>) -> String {
    match String::from_iter(parts) {
        empty if empty.is_empty() => empty,
        content => format!("<{tag}>\n{content}</{tag}>\n"),
    }
}
