//! Labels and plain text as XML.

/// The size of subscripts and superscripts, over that of the text.
const SCRIPT_SIZE: f64 = 0.72;
/// How far an italic letter leans over its successor, over the size of the text.
const SLANT: f64 = 0.12;

/// Text that stays text within an element or an attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' => escaped.push('\n'),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A stretch of a label in one style.
struct Run {
    text: String,
    italic: bool,
    /// Downward, in units of the font size.
    drop: f64,
}

fn runs(label: &str) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let (mut italic, mut drop) = (false, 0.0);
    let mut characters = label.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '*' => italic = !italic,
            '_' if characters.next_if_eq(&'{').is_some() => drop = 0.25,
            '^' if characters.next_if_eq(&'{').is_some() => drop = -0.4,
            '}' if drop != 0.0 => drop = 0.0,
            _ => match runs.last_mut() {
                Some(run) if run.italic == italic && run.drop == drop => run.text.push(character),
                _ => runs.push(Run {
                    text: character.into(),
                    italic,
                    drop,
                }),
            },
        }
    }
    runs
}

/// The content of a `text` element. It shifts with `dy`, since Firefox has no `baseline-shift`.
pub(super) fn spans(label: &str, size: f64) -> String {
    let (mut baseline, mut last_width, mut after_italic) = (0.0, 0.0, false);
    let span = |run: &Run| {
        let mut attributes = String::new();
        if run.drop < 0.0 && after_italic {
            // Clear the overhang of the slanted letter.
            attributes += &format!(r#" dx="{:.1}""#, SLANT * size);
        } else if run.drop > 0.0 && baseline < 0.0 {
            // A subscript goes under the superscript just before it.
            attributes += &format!(r#" dx="-{:.1}""#, last_width + SLANT * size);
        }
        (last_width, after_italic) = (width(&run.text, SCRIPT_SIZE * size), run.italic);
        if run.italic {
            attributes += r#" font-style="italic""#;
        }
        if run.drop != 0.0 {
            attributes += &format!(r#" font-size="{:.1}""#, SCRIPT_SIZE * size);
        }
        if run.drop != baseline {
            attributes += &format!(r#" dy="{:.1}""#, (run.drop - baseline) * size);
            baseline = run.drop;
        }
        format!("<tspan{attributes}>{}</tspan>", escape(&run.text))
    };
    runs(label).iter().map(span).collect()
}

/// A label as HTML.
pub(crate) fn markup_as_html(label: &str) -> String {
    let element = |run: &Run| {
        let tags = [
            ("i", run.italic),
            ("sub", run.drop > 0.0),
            ("sup", run.drop < 0.0),
        ];
        (tags.iter().filter(|(_, applies)| *applies)).fold(escape(&run.text), |inner, (tag, _)| {
            format!("<{tag}>{inner}</{tag}>")
        })
    };
    runs(label).iter().map(element).collect()
}

/// A generous estimate, since the viewer picks the font.
pub(super) fn width(label: &str, size: f64) -> f64 {
    let advance = |c| {
        if " .,:()/ilftr".contains(c) {
            0.33
        } else if c == '=' {
            0.85
        } else {
            0.6
        }
    };
    let run_width = |run: &Run| {
        let scale = if run.drop == 0.0 { 1.0 } else { SCRIPT_SIZE };
        scale * size * run.text.chars().map(advance).sum::<f64>()
    };
    runs(label).iter().map(run_width).sum()
}
