//! The XML layouts `.vtp` and `.vtu`, and the `.vtr` of a box.

use roxmltree::{Document, Node};

use super::blocks::Blocks;
use super::data_set::{DataSet, LAST_LINE_CELL, damaged, sized_encoding};
use crate::columns::{Array, Entries, MAX_COMPONENTS};
use crate::error::{Problem, Result, quote};
use crate::{binary, limits, number, text};

/// The most numbers in an array that is not of the points, such as a grid's coordinates.
const MAX_OTHER_NUMBERS: usize = 1 << 20;

pub(super) fn matches(head: &str) -> bool {
    head.contains("<VTKFile")
}

pub(super) fn parse(bytes: &[u8]) -> Result<DataSet> {
    // Appended data may be raw bytes, which are no XML. They follow an underscore.
    let start = binary::find(bytes, b"<AppendedData");
    let underscore = start.and_then(|start| Some(start + binary::find(&bytes[start..], b"_")?));
    let (markup, appended) = match underscore {
        Some(end) => (
            text::decode(&bytes[..end]) + "</AppendedData></VTKFile>",
            &bytes[end + 1..],
        ),
        None => (text::decode(bytes), &bytes[..0]),
    };
    let markup = &markup[markup.find("<VTKFile").unwrap_or(0)..];
    let markup = markup
        .split_inclusive("</VTKFile>")
        .next()
        .unwrap_or_default();
    let document = Document::parse(markup).map_err(|error| {
        damaged(&format!(
            "its XML has a fault, {}",
            quote(&error.to_string())
        ))
    })?;
    let root = document.root_element();
    let file = File::new(root, appended)?;
    let kind = root.attribute("type").unwrap_or_default();
    if !matches!(kind, "PolyData" | "UnstructuredGrid" | "RectilinearGrid") {
        return Err(Problem::new(format!(
            "is a VTK file of the type {}; give a .vtp or .vtu file of points, and merge the \
             pieces of a parallel or a multiblock file into one first",
            quote(kind)
        )));
    }
    let mut set = DataSet::default();
    for whole in children(root, kind) {
        let fields = arrays(whole, "FieldData");
        (set.fields).extend(fields.filter_map(|field| file.array(field, MAX_OTHER_NUMBERS)));
        for piece in children(whole, "Piece") {
            file.add_piece(piece, &mut set)?;
        }
    }
    Ok(set)
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children()
        .filter(move |child| child.has_tag_name(name))
}

fn arrays<'a>(node: Node<'a, 'a>, section: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    children(node, section).flat_map(|section| children(section, "DataArray"))
}

fn whole_number(node: Node, name: &str, default: u64) -> Result<u64> {
    let number = node
        .attribute(name)
        .map_or(Ok(default), |text| text.trim().parse());
    number.map_err(|_| damaged(&format!("{name} is not a whole number")))
}

struct File<'a> {
    blocks: Blocks,
    is_big_endian: bool,
    appended: &'a [u8],
    is_appended_raw: bool,
}

impl<'a> File<'a> {
    fn new(root: Node<'a, 'a>, appended: &'a [u8]) -> Result<Self> {
        let is_big_endian = root.attribute("byte_order") == Some("BigEndian");
        let header = sized_encoding(
            root.attribute("header_type").unwrap_or("UInt32"),
            is_big_endian,
        );
        let header = header.ok_or_else(|| damaged("header_type is no type of number"))?;
        let is_raw = |node: Node| node.attribute("encoding") == Some("raw");
        Ok(Self {
            blocks: Blocks::new(header, root.attribute("compressor"))?,
            is_big_endian,
            appended,
            is_appended_raw: children(root, "AppendedData").any(is_raw),
        })
    }

    fn add_piece(&self, piece: Node<'a, 'a>, set: &mut DataSet) -> Result<()> {
        let known = set.points.len() / 3;
        let claimed = whole_number(piece, "NumberOfPoints", 0)?;
        let count = limits::checked_count(claimed.saturating_add(known as u64), None)? - known;
        for array in arrays(piece, "Coordinates") {
            set.coordinates
                .extend(self.numbers(array, MAX_OTHER_NUMBERS)?);
        }
        if count == 0 {
            return Ok(());
        }
        let points = arrays(piece, "Points")
            .next()
            .map(|array| self.numbers(array, 3 * count));
        let points = points
            .transpose()?
            .flatten()
            .filter(|points| points.len() == 3 * count);
        set.points
            .extend(points.ok_or_else(|| damaged("the points do not fit their count"))?);
        for array in arrays(piece, "PointData") {
            let Some(array) = self.array(array, MAX_COMPONENTS * count) else {
                continue;
            };
            let mut others = set.point_data.iter_mut();
            let earlier = others.find(|other| other.name == array.name);
            match earlier.map(|earlier| &mut earlier.entries) {
                Some(Entries::Numbers(numbers)) if known > 0 => numbers.extend(array.numbers()),
                Some(_) => {}
                None => set.point_data.push(array),
            }
        }
        for surfaces in ["NumberOfPolys", "NumberOfStrips"] {
            set.is_mesh |= whole_number(piece, surfaces, 0)? > 0;
        }
        for array in arrays(piece, "Cells").filter(|array| array.attribute("Name") == Some("types"))
        {
            let types = self.numbers(array, MAX_COMPONENTS * count)?;
            set.is_mesh |=
                types.is_some_and(|types| types.iter().any(|&kind| kind > LAST_LINE_CELL));
        }
        Ok(())
    }

    /// Nothing if it holds no numbers. One that cannot be read is empty, since it may not be needed.
    fn array(&self, node: Node, most: usize) -> Option<Array> {
        let name = node.attribute("Name").unwrap_or_default().to_owned();
        let components = whole_number(node, "NumberOfComponents", 1).ok()?;
        let numbers = self.numbers(node, most).unwrap_or(Some(Vec::new()))?;
        Some(Array::of_numbers(name, components as usize, numbers))
    }

    /// Nothing if the array holds no numbers. It may not unpack to more than `most` of them.
    fn numbers(&self, node: Node, most: usize) -> Result<Option<Vec<f64>>> {
        let Some(encoding) = node
            .attribute("type")
            .and_then(|name| sized_encoding(name, self.is_big_endian))
        else {
            return Ok(None);
        };
        let texts = node
            .children()
            .filter(Node::is_text)
            .filter_map(|text| text.text());
        let words = texts.flat_map(str::split_whitespace);
        let most_bytes = most * encoding.size();
        let numbers = match node.attribute("format") {
            Some("binary") => {
                let bytes = self
                    .blocks
                    .unpack_base64(String::from_iter(words).as_bytes(), most_bytes);
                bytes.map(|bytes| encoding.numbers(&bytes))
            }
            Some("appended") => {
                let data = self
                    .appended
                    .get(whole_number(node, "offset", 0)? as usize..);
                let bytes = data.and_then(|data| match self.is_appended_raw {
                    true => self.blocks.unpack(data, most_bytes),
                    false => self.blocks.unpack_base64(data, most_bytes),
                });
                bytes.map(|bytes| encoding.numbers(&bytes))
            }
            _ => words.map(number::parse).collect(),
        };
        let name = quote(node.attribute("Name").unwrap_or_default());
        let unreadable = || damaged(&format!("the array {name} cannot be read"));
        numbers.map(Some).ok_or_else(unreadable)
    }
}
