//! The files of an export, and the page that leads to them.

use std::collections::{BTreeMap, BTreeSet};

use super::html::{self, folded, link};
use crate::csv::Table;
use crate::figures::{Choice, Exported, Role, exported, point_label};
use crate::plot::{Format, escape, markup_as_html};
use stokesd_analysis::{CampaignResults, PointResult};

pub const INDEX_FILE: &str = "index.html";
pub const RESULTS_FILE: &str = "results.json";
pub const REQUEST_FILE: &str = "campaign.json";
pub const FIGURE_FOLDER: &str = "figures";
/// Further warnings are folded away, so that they do not bury the rest of the page.
const OPEN_WARNINGS: usize = 12;

/// The documents and tables that these results export, each with what it holds.
pub fn data_files(results: &CampaignResults) -> Vec<(&'static str, &'static str)> {
    let has_units = results.points.iter().any(|point| point.physical.is_some());
    let tables = (Table::ALL.into_iter()).filter(|&table| has_units || table != Table::Physical);
    let documents = [
        (RESULTS_FILE, "all the results in one document"),
        (
            REQUEST_FILE,
            "the request, which gives the same numbers again",
        ),
    ];
    let tables = tables.map(|table| (table.file_name(), table.contents()));
    documents.into_iter().chain(tables).collect()
}

/// The page of a folder that holds the figures in these formats.
pub fn page(results: &CampaignResults, formats: &[Format]) -> String {
    let (campaign, figures) = (&results.campaign, exported(results));
    let with_role = |role| figures.iter().filter(move |figure| figure.role == role);
    let shown = |figure: &Exported| {
        let description = figure.quantity.key().replace('_', " ");
        html::figure(&path(figure), &description, &caption(figure), formats)
    };
    let listed = |figure: &Exported| {
        format!(
            "{} {}",
            caption(figure),
            html::format_links(&path(figure), formats)
        )
    };
    let sweeps = Vec::from_iter(with_role(Role::Sweep));
    let sweeps = sweeps
        .chunk_by(|a, b| a.quantity == b.quantity)
        .map(|same| {
            let items = html::list(same.iter().map(|figure| listed(figure)));
            folded(&same[0].quantity.key().replace('_', " "), &items)
        });
    let curves = results.points.iter().filter_map(|point| {
        let own = with_role(Role::Point).filter(|figure| figure.view.point == point.index);
        let items = html::list(own.map(listed));
        let name = format!(
            "point {}: {}",
            point.index,
            markup_as_html(&point_label(point))
        );
        (!items.is_empty()).then(|| folded(&name, &items))
    });
    let opening = format!(
        "State points: {}. Configurations averaged: {}. The campaign is {}.",
        results.points.len(),
        results
            .points
            .iter()
            .map(|point| point.configurations)
            .sum::<u64>(),
        campaign.state,
    );
    html::page(
        &(campaign.name.clone()).unwrap_or_else(|| format!("Campaign {}", campaign.id)),
        &opening,
        &[
            ("Key figures", with_role(Role::Key).map(shown).collect()),
            ("Tables", tables(results)),
            ("Warnings", warnings(results)),
            ("How it was made", making(results)),
            ("More sweeps", sweeps.collect()),
            ("Curves of each point", curves.collect()),
        ],
    )
}

fn path(figure: &Exported) -> String {
    format!("{FIGURE_FOLDER}/{}", figure.view.names(figure.quantity).0)
}

fn caption(figure: &Exported) -> String {
    markup_as_html(&figure.caption())
}

fn tables(results: &CampaignResults) -> String {
    let row = |(name, contents)| (link(name, name), escape(contents));
    let text = format!("<pre>{}</pre>\n", escape(&stokesd_analysis::table(results)));
    html::table(data_files(results).into_iter().map(row)) + &folded("The results as text", &text)
}

/// Each warning once, with the points that have it.
fn warnings(results: &CampaignResults) -> String {
    let mut points: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for point in &results.points {
        for warning in &point.warnings {
            points.entry(warning).or_default().push(point.index);
        }
    }
    let mut of_points = Vec::from_iter(points);
    of_points.sort_by_key(|(_, points)| (std::cmp::Reverse(points.len()), points[0]));
    let of_points = of_points.into_iter().map(|(warning, points)| {
        let plural = if points.len() == 1 { "" } else { "s" };
        let points = Choice::from_iter(points).to_string().replace(',', ", ");
        format!("{} <i>Point{plural} {points}.</i>", escape(warning))
    });
    let of_campaign = results.warnings.iter().map(|warning| escape(warning));
    let all = Vec::from_iter(of_campaign.chain(of_points));
    match all.split_at(all.len().min(OPEN_WARNINGS)) {
        ([], _) => "<p>None.</p>\n".to_owned(),
        (first, []) => html::list(first.to_vec()),
        (first, rest) => {
            html::list(first.to_vec())
                + &folded(&format!("{} more", rest.len()), &html::list(rest.to_vec()))
        }
    }
}

fn making(results: &CampaignResults) -> String {
    let distinct = |describe: fn(&PointResult) -> String| {
        Vec::from_iter(BTreeSet::from_iter(results.points.iter().map(describe))).join("; ")
    };
    let counts = |count: fn(&PointResult) -> usize| {
        Choice::from_iter(results.points.iter().map(count))
            .to_string()
            .replace(',', ", ")
    };
    let rows = [
        ("program", format!("stokesd {}", results.version)),
        ("campaign", results.campaign.id.to_string()),
        ("model", distinct(|point| point.provenance.model())),
        ("spheres", counts(|point| point.counts.iter().sum())),
        (
            "configurations",
            counts(|point| point.configurations as usize),
        ),
        ("packings", distinct(|point| point.provenance.packings())),
        (
            "values",
            "means with standard errors, corrected for the size of the box".to_owned(),
        ),
    ];
    let request = format!(
        "<pre>{}</pre>\n",
        escape(&format!("{:#}", results.campaign.request))
    );
    html::table(rows.map(|(name, value)| (name.to_owned(), escape(&value))))
        + &folded("The request", &request)
}
