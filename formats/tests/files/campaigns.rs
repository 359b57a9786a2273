use serde_json::{Value, json};
use stokesd_common::CampaignSpec;
use stokesd_formats::{Input, ReadOptions, read_campaign, read_input};

use crate::*;

pub(crate) const TOML: &str = "name = \"a; 1,5 # True\"\nlambda = [1, 2.5]\nphi = 0.001 # dilute\nlubrication = false\nseed = 9007199254740993\n";
pub(crate) const JSON: &str = "{\"name\": \"a; 1,5 # True\",\n\"lambda\": [1, 2.5],\n\"phi\": 0.001,\n\"lubrication\": false,\n\"seed\": 9007199254740993}\n";

fn request(bytes: impl AsRef<[u8]>) -> Result<Value, String> {
    with_file(bytes, read_campaign).map_err(|error| error.to_string())
}

fn spec(bytes: impl AsRef<[u8]>) -> Result<CampaignSpec, String> {
    CampaignSpec::from_json(request(bytes)?).map_err(|error| error.to_string())
}

#[test]
fn a_campaign_means_the_same_however_it_is_typed_and_saved() {
    let expected = json!({
        "name": "a; 1,5 # True", "lambda": [1, 2.5], "phi": 0.001, "lubrication": false,
        "seed": 9_007_199_254_740_993_u64,
    });
    let expected = CampaignSpec::from_json(expected).unwrap();
    let edits: [&[(&str, &str)]; 8] = [
        &[],
        &[("lambda", "λ"), ("phi", "φ")],
        &[("phi", "PHI"), ("false", "False")],
        &[("0.001", "1.0D-3")],
        &[("0.001", ".001"), ("2.5]", "2.5,]")],
        &[("[1, 2.5]", "[1; 2,5]"), ("0.001", "0,001")],
        &[(" = ", "\u{a0}=\t"), (": ", ":\t")],
        &[
            ("{", "// A sweep\n{"),
            ("993}", "993, /* end */}"),
            ("\"a;", "“a;"),
            ("True\"", "True”"),
        ],
    ];
    for (text, edit) in [TOML, JSON]
        .into_iter()
        .flat_map(|text| edits.map(|edit| (text, edit)))
    {
        let text = edit
            .iter()
            .fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        for bytes in writers::saved_forms(&text) {
            assert_eq!(spec(&bytes).as_ref(), Ok(&expected), "{text}");
            let input = with_file(&bytes, |path| read_input(path, &ReadOptions::default()));
            assert!(matches!(input, Ok(Input::Campaign(_))));
        }
    }
}

#[test]
fn tables_of_points_and_lists_over_several_lines_stay_a_campaign() {
    let text = "order = [3,4,5]\n[[points]]\nφ = 0,3\nradii = [\n1, 2, 3\n]\n";
    let expected = json!({"order": [3, 4, 5], "points": [{"φ": 0.3, "radii": [1, 2, 3]}]});
    let input = with_file(text, |path| read_input(path, &ReadOptions::default()));
    assert!(
        matches!(&input, Ok(Input::Campaign(request)) if *request == expected),
        "{input:?}"
    );
}

#[test]
fn a_value_needs_no_quotes_to_be_read_as_a_flag_is() {
    let text = "phi = 0.1:0.2:0.1 # two\nmean_radius = 1, 2 um;\nparticles = 1_000\n\
                polydispersity = [5%, 8%]\n";
    let expected = json!({
        "phi": [0.1, 0.2], "mean_radius": ["1 um", "2 um"], "particles": 1000,
        "polydispersity": [0.05, 0.08],
    });
    assert_eq!(spec(text), Ok(CampaignSpec::from_json(expected).unwrap()));
}

#[test]
fn an_ambiguous_or_damaged_campaign_names_the_line_or_the_key() {
    for (text, phrases) in [
        (
            &b"phi = 0.3\nlambda = 1,5\n"[..],
            &["line 2", "1.5", "[1, 5]"][..],
        ),
        (
            b"phi = 0.3\nlambda = [1,5, 2,5]\n",
            &["line 2", "ambiguous"],
        ),
        (b"phi = 0.3\ncharge = 1,200\n", &["1200", "[1, 200]"]),
        (b"{\"charge\": [1,000]}", &["line 1", "write 1000"]),
        (b"phi = 0.3\nparticles = 1,000,000", &["write 1000000"]),
        (b"lambda: 2\nphi = 0.3\n", &["line 1", "key = value"]),
        (b"phi = 0.3\nquadrupole = explicit\n", &["line 2", "quoted"]),
        (b"phi = 0.3\nphi = 0.4\n", &["line 2", "duplicate"]),
        (b"{\"phi\": 0.3,\n\"phi\": 0.4}", &["line 2", "twice"]),
        (b"{\"phi\": NaN}", &["phi", "NaN"]),
        (b"phi = 30", &["phi", "0.3"]),
        (b"phi = 0.3\nname = \"Gr\xf6\xdfe\"", &["line 2", "UTF-8"]),
        (
            format!("phi = {}", "[".repeat(100_000)).as_bytes(),
            &["nested"],
        ),
    ] {
        assert_refused(spec(text), phrases);
    }
}
