//! The legacy layout: lines of keywords, each followed by its numbers as text or in big-endian
//! binary.

use super::data_set::{DataSet, LAST_LINE_CELL, damaged, sized_encoding};
use crate::binary::{self, Encoding};
use crate::columns::Array;
use crate::error::{Problem, Result, quote};
use crate::layouts::head::head_text;
use crate::text::{self, Lines, MAX_LINE_BYTES};
use crate::{limits, number};

const MARK: &str = "# vtk DataFile";

pub(super) fn matches(head: &str) -> bool {
    Lines::new(head)
        .take(10)
        .any(|line| line.after(MARK).is_some())
}

pub(super) fn parse(bytes: &[u8]) -> Result<DataSet> {
    let head = head_text(bytes);
    let is_binary = Lines::new(&head)
        .take(10)
        .any(|line| line.text.eq_ignore_ascii_case("BINARY"));
    let text = (!is_binary).then(|| text::decode(bytes));
    let rest = text.as_deref().map_or(bytes, str::as_bytes);
    let mut reader = Reader {
        rest,
        is_binary,
        components: 1,
    };
    // The title is free text, and may start with a keyword.
    while !matches!(&reader.expect_words()?[..], [word] if matches!(&*word.to_uppercase(), "ASCII" | "BINARY"))
    {
    }
    reader.data_set()
}

/// What the arrays that follow belong to.
#[derive(Clone, Copy)]
enum Owner {
    Whole,
    Points(usize),
    Cells(usize),
}

struct Reader<'a> {
    rest: &'a [u8],
    is_binary: bool,
    /// Of the last array, whose metadata may name each.
    components: usize,
}

fn count(words: &[String], place: usize) -> Result<usize> {
    let count = words.get(place).and_then(|word| word.parse::<u32>().ok());
    count
        .map(|count| count as usize)
        .ok_or_else(|| damaged(&format!("{} lacks a count", quote(&words[0]))))
}

fn word(words: &[String], place: usize) -> &str {
    words.get(place).map_or("", String::as_str)
}

impl<'a> Reader<'a> {
    fn data_set(&mut self) -> Result<DataSet> {
        let (mut set, mut owner) = (DataSet::default(), Owner::Whole);
        while let Some(words) = self.words() {
            match &*words[0].to_uppercase() {
                "DATASET" => {
                    set.is_mesh = word(&words, 1).eq_ignore_ascii_case("STRUCTURED_POINTS")
                }
                "DIMENSIONS" | "ORIGIN" | "SPACING" | "ASPECT_RATIO" | "```" => {}
                "POINTS" => {
                    let claimed = word(&words, 1)
                        .parse()
                        .map_err(|_| damaged("POINTS lacks a count"))?;
                    let points = limits::checked_count(claimed, None)?;
                    set.points = self.numbers(3 * points, word(&words, 2))?;
                    self.components = 3;
                }
                "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                    set.coordinates
                        .push(self.numbers(count(&words, 1)?, word(&words, 2))?);
                }
                keyword @ ("VERTICES" | "LINES" | "CELLS" | "POLYGONS" | "TRIANGLE_STRIPS") => {
                    let has_area = matches!(keyword, "POLYGONS" | "TRIANGLE_STRIPS");
                    set.is_mesh |= has_area && count(&words, 2)? > 0;
                    self.skip_cells(&words)?;
                }
                "CELL_TYPES" => {
                    let types = self.numbers(count(&words, 1)?, "int")?;
                    set.is_mesh |= types.iter().any(|&kind| kind > LAST_LINE_CELL);
                }
                "POINT_DATA" => owner = Owner::Points(count(&words, 1)?),
                "CELL_DATA" => owner = Owner::Cells(count(&words, 1)?),
                _ => match owner {
                    Owner::Whole => set.fields.extend(self.arrays(&words, 0)?),
                    Owner::Points(tuples) => set.point_data.extend(self.arrays(&words, tuples)?),
                    Owner::Cells(tuples) => drop(self.arrays(&words, tuples)?),
                },
            }
        }
        Ok(set)
    }

    /// Version 5 has two arrays where earlier ones have one list.
    fn skip_cells(&mut self, words: &[String]) -> Result<()> {
        if !self.is_at("OFFSETS") {
            return self.numbers(count(words, 2)?, "int").map(drop);
        }
        for place in [1, 2] {
            let heading = self.expect_words()?;
            self.numbers(count(words, place)?, word(&heading, 1))?;
        }
        Ok(())
    }

    /// The arrays of numbers under a heading.
    fn arrays(&mut self, words: &[String], mut tuples: usize) -> Result<Vec<Array>> {
        let colour = if self.is_binary {
            "unsigned_char"
        } else {
            "float"
        };
        let (components, data_type) = match &*words[0].to_uppercase() {
            "FIELD" => return self.field(count(words, 2)?),
            "SCALARS" => {
                if self.is_at("LOOKUP_TABLE") {
                    self.words();
                }
                (count(words, 3).unwrap_or(1), word(words, 2))
            }
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => (1, word(words, 2)),
            "VECTORS" | "NORMALS" => (3, word(words, 2)),
            "TENSORS6" => (6, word(words, 2)),
            "TENSORS" => (9, word(words, 2)),
            "TEXTURE_COORDINATES" => (count(words, 2)?, word(words, 3)),
            "COLOR_SCALARS" => (count(words, 2)?, colour),
            "LOOKUP_TABLE" => {
                tuples = count(words, 2)?;
                return self.numbers(4 * tuples, colour).map(|_| Vec::new());
            }
            _ => {
                return Err(damaged(&format!(
                    "{} stands where a keyword should",
                    quote(&words[0])
                )));
            }
        };
        Ok(Vec::from_iter(self.array(
            word(words, 1),
            components,
            tuples,
            data_type,
        )?))
    }

    fn field(&mut self, arrays: usize) -> Result<Vec<Array>> {
        let mut found = Vec::new();
        for _ in 0..arrays {
            let words = self.expect_words()?;
            if words[0] != "NULL_ARRAY" {
                found.extend(self.array(
                    &words[0],
                    count(&words, 1)?,
                    count(&words, 2)?,
                    word(&words, 3),
                )?);
            }
        }
        Ok(found)
    }

    /// Nothing for an array of strings, variants or packed bits.
    fn array(
        &mut self,
        name: &str,
        components: usize,
        tuples: usize,
        data_type: &str,
    ) -> Result<Option<Array>> {
        let (count, data_type) = (components * tuples, data_type.to_lowercase());
        let skipped = match &*data_type {
            "string" | "utf8_string" => (0..count).try_for_each(|_| self.skip_string()),
            "variant" => (0..count).try_for_each(|_| self.line().map(drop)),
            "bit" if self.is_binary => self.rest.split_off(..count.div_ceil(8)).map(drop),
            _ => {
                let numbers = self.numbers(count, &data_type)?;
                self.components = components;
                return Ok(Some(Array::of_numbers(
                    unescaped(name),
                    components,
                    numbers,
                )));
            }
        };
        self.components = components;
        skipped
            .map(|()| None)
            .ok_or_else(|| damaged("an array is cut short"))
    }

    fn skip_string(&mut self) -> Option<()> {
        if !self.is_binary {
            return self.line().map(drop);
        }
        // The first two bits say how many bytes the length takes.
        let (length, rest) = self.rest.split_at_checked(8 >> (self.rest.first()? >> 6))?;
        let first = usize::from(length[0] & 0x3f);
        let length = length[1..]
            .iter()
            .fold(first, |length, &byte| length << 8 | usize::from(byte));
        self.rest = rest.get(length..)?;
        Some(())
    }

    fn numbers(&mut self, count: usize, data_type: &str) -> Result<Vec<f64>> {
        let cut_short = || damaged("an array is cut short");
        self.components = 1;
        if self.is_binary {
            let encoding = encoding(data_type)?;
            let data = binary::span(self.rest, 0, count as u64, encoding.size() as u64)
                .ok_or_else(cut_short)?;
            self.rest = &self.rest[data.len()..];
            return Ok(encoding.numbers(data));
        }
        let next = |_| {
            let rest = self.rest.trim_ascii_start();
            let word;
            (word, self.rest) = rest.split_at(
                rest.iter()
                    .position(u8::is_ascii_whitespace)
                    .unwrap_or(rest.len()),
            );
            str::from_utf8(word)
                .ok()
                .and_then(text_number)
                .ok_or_else(cut_short)
        };
        (0..count).map(next).collect()
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        let line = self.rest.split_inclusive(|&byte| byte == b'\n').next()?;
        self.rest = &self.rest[line.len()..];
        Some(line.trim_ascii())
    }

    /// The next line that is not blank, and no part of a block of metadata.
    fn words(&mut self) -> Option<Vec<String>> {
        loop {
            let line = self.line()?;
            if line == b"METADATA" {
                self.skip_metadata()?;
                continue;
            }
            let text = String::from_utf8_lossy(&line[..line.len().min(MAX_LINE_BYTES)]);
            let words = Vec::from_iter(text.split_whitespace().map(str::to_owned));
            if !words.is_empty() {
                return Some(words);
            }
        }
    }

    /// A blank line ends them, unless it stands for a component without a name.
    fn skip_metadata(&mut self) -> Option<()> {
        loop {
            match self.line()? {
                b"" => return Some(()),
                b"COMPONENT_NAMES" => {
                    (0..self.components).try_for_each(|_| self.line().map(drop))?
                }
                _ => {}
            }
        }
    }

    fn expect_words(&mut self) -> Result<Vec<String>> {
        self.words().ok_or_else(|| damaged("a heading is missing"))
    }

    fn is_at(&self, keyword: &str) -> bool {
        let start = self.rest.trim_ascii_start().get(..keyword.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
    }
}

/// Windows writes `-nan(ind)`, `1.#QNAN` and `1.#INF` for what is no finite number.
fn text_number(word: &str) -> Option<f64> {
    number::parse(word)
        .or_else(|| (word.contains("nan(") || word.contains(".#")).then_some(f64::NAN))
}

/// A name has `%20` for a space, and likewise for each byte that is not plain ASCII.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).map(|code| u8::from_str_radix(code, 16)) {
            Some(Ok(byte)) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            _ => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn encoding(data_type: &str) -> Result<Encoding> {
    let lower = data_type.to_lowercase();
    let sized = match &*lower {
        "float" => "float32",
        "double" => "float64",
        "char" | "signed_char" => "int8",
        "short" => "int16",
        "int" | "vtkidtype" => "int32",
        "long" => "int64",
        "unsigned_char" => "uint8",
        "unsigned_short" => "uint16",
        "unsigned_int" => "uint32",
        "unsigned_long" => "uint64",
        other => other.trim_start_matches("vtktype"),
    };
    sized_encoding(sized, true).ok_or_else(|| {
        Problem::new(format!(
            "an array has the type {}, which cannot be read; export the file without it",
            quote(data_type)
        ))
    })
}
