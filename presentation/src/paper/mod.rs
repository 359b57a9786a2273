//! The counterparts of the 26 figures of Wang & Brady, from the results of a study.

mod against_phi;
mod against_y1;
mod catalogue;
mod curves;
mod study;
mod theory;

use stokesd_analysis::{CampaignResults, VERSION};

use crate::html;
use crate::plot::{Format, Sheet, escape};
use catalogue::Draft;
use study::Study;
pub use study::{Model, StudyError};

/// The counterpart of one figure.
pub struct Figure {
    /// Its number in the paper.
    pub number: usize,
    pub sheet: Sheet,
    /// What the study would need to complete it.
    pub lacks: Option<&'static str>,
}

impl Figure {
    pub fn file_name(&self, format: Format) -> String {
        format!("figure-{:02}.{}", self.number, format.extension())
    }
}

/// All the figures, in the paper's order. Without a `model`, each that the campaigns hold is drawn.
pub fn figures(
    campaigns: &[CampaignResults],
    model: Option<Model>,
) -> Result<Vec<Figure>, StudyError> {
    let study = Study::new(campaigns, model)?;
    let description = making(campaigns).join("\n");
    let figure = |(number, mut draft): (usize, Draft)| {
        for row in &mut draft.rows {
            let width = if row.len() > 2 { 390.0 } else { 460.0 };
            row.iter_mut().for_each(|plot| plot.width = width);
        }
        let sheet = Sheet {
            title: format!("Figure {number}: {}", draft.title),
            description: description.clone(),
            caption: format!("Figure {number}. {}.", draft.title),
            rows: draft.rows,
        };
        Figure {
            number,
            sheet,
            lacks: (!draft.is_complete).then_some(draft.needs),
        }
    };
    Ok((1..).zip(catalogue::all(&study)).map(figure).collect())
}

/// The page of a folder that holds the figures in these formats.
pub fn page(figures: &[Figure], campaigns: &[CampaignResults], formats: &[Format]) -> String {
    let shown = |figure: &Figure| {
        let block = html::figure(
            &figure.file_name(Format::Svg),
            &figure.sheet.title,
            "",
            formats,
        );
        format!("<div>{block}</div>\n")
    };
    let gap = |figure: &Figure| {
        Some(escape(&format!(
            "Figure {} needs {}.",
            figure.number, figure.lacks?
        )))
    };
    html::page(
        "The figures of Wang & Brady",
        "Redrawn from this study. An inset stands to the right of its panel. Bars are standard \
         errors, and theory is pale beyond its range. Values from other articles are left out.",
        &[
            ("Figures", figures.iter().map(shown).collect()),
            ("Gaps", html::list(figures.iter().filter_map(gap))),
            (
                "How it was made",
                html::list(making(campaigns).iter().map(|line| escape(line))),
            ),
        ],
    )
}

fn making(campaigns: &[CampaignResults]) -> Vec<String> {
    let line = |results: &CampaignResults| {
        let campaign = &results.campaign;
        format!(
            "Campaign {} ({}): {}",
            campaign.id, campaign.state, campaign.request
        )
    };
    let first = format!("Made by stokesd {VERSION}. Bars are standard errors.");
    [first]
        .into_iter()
        .chain(campaigns.iter().map(line))
        .collect()
}
