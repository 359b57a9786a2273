//! HOOMD's binary GSD, file versions 1 and 2: a header, an index of named arrays, and their data.

pub(crate) mod hoomd;

use std::collections::HashMap;

use stokesd_physics::MAX_PARTICLES;

use crate::binary::{Encoding, Kind, span};
use crate::collector::Collector;
use crate::error::{Problem, Result, quote};

const MAGIC: u64 = 0x65df_65df_65df_65df;
const HEADER_BYTES: u64 = 256;
const ENTRY_BYTES: u64 = 32;
const NAME_BYTES: u64 = 64;
/// The most types of particle.
const MAX_TYPES: usize = 100_000;

pub(super) fn matches(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC.to_le_bytes())
}

fn damaged(cause: &str) -> Problem {
    Problem::new(format!(
        "{cause}; the GSD file is truncated or damaged, so export or copy it again"
    ))
}

fn unsigned(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// An array of `rows` × `width` numbers.
#[derive(Clone, Copy)]
struct Chunk<'a> {
    data: &'a [u8],
    width: usize,
    encoding: Encoding,
}

impl<'a> Chunk<'a> {
    fn new(bytes: &'a [u8], entry: &[u8]) -> Result<Self> {
        let (rows, width) = (unsigned(&entry[8..16]), unsigned(&entry[24..28]));
        let (kind, size) = match entry[30] {
            code @ 1..=4 => (Kind::Unsigned, 1 << (code - 1)),
            code @ 5..=8 => (Kind::Signed, 1 << (code - 5)),
            9 => (Kind::Float, 4),
            10 => (Kind::Float, 8),
            11 => (Kind::Unsigned, 1),
            _ => return Err(damaged("an array has an unknown type")),
        };
        let encoding = Encoding::new(kind, size as usize, false).expect("these sizes exist");
        let data = span(bytes, unsigned(&entry[16..24]), rows, width * size);
        Ok(Self {
            data: data.ok_or_else(|| damaged("an array lies past the end of the file"))?,
            width: width as usize,
            encoding,
        })
    }
}

/// The arrays of one frame.
#[derive(Default)]
struct Chunks<'a>(HashMap<&'a [u8], Chunk<'a>>);

impl<'a> Chunks<'a> {
    /// What a frame leaves out, it shares with the first.
    fn complete_from(&mut self, first: &Self) {
        let count = |chunks: &Self| chunks.get(hoomd::COUNT).map(|chunk| unsigned(chunk.data));
        let has_other_count = count(self).is_some_and(|own| Some(own) != count(first));
        for (&name, &chunk) in &first.0 {
            let is_per_particle = hoomd::PER_PARTICLE.map(str::as_bytes).contains(&name);
            if !(has_other_count && is_per_particle) {
                self.0.entry(name).or_insert(chunk);
            }
        }
    }

    fn get(&self, name: &str) -> Option<Chunk<'a>> {
        self.0.get(name.as_bytes()).copied()
    }
}

impl hoomd::Chunks for Chunks<'_> {
    fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        let chunk = self.get(name)?;
        // What is longer is damaged, and need not be unpacked to show it.
        let most = (3 * MAX_PARTICLES + 1) * chunk.encoding.size();
        Some(
            chunk
                .encoding
                .numbers(&chunk.data[..chunk.data.len().min(most)]),
        )
    }

    fn texts(&self, name: &str) -> Option<Vec<String>> {
        let chunk = self.get(name)?;
        let rows = chunk.data.chunks_exact(chunk.width.max(1)).take(MAX_TYPES);
        let text = |row| String::from_utf8_lossy(until_nul(row)).into_owned();
        Some(rows.map(text).collect())
    }

    fn damaged(cause: &str) -> Problem {
        damaged(cause)
    }
}

pub(super) fn read(bytes: &[u8], frames: &mut Collector) -> Result<()> {
    let header =
        span(bytes, 0, 1, HEADER_BYTES).ok_or_else(|| damaged("the header is cut short"))?;
    let field = |index: usize| unsigned(&header[8 * index..8 * index + 8]);
    let (version, schema) = (unsigned(&header[46..48]), until_nul(&header[112..176]));
    if !(1..=2).contains(&version) || schema != b"hoomd" {
        return Err(Problem::new(format!(
            "is GSD version {version} with the schema {}; write version 1 or 2 with the schema hoomd",
            quote(&String::from_utf8_lossy(schema))
        )));
    }
    let index = span(bytes, field(1), field(2), ENTRY_BYTES).zip(span(
        bytes,
        field(3),
        field(4),
        NAME_BYTES,
    ));
    let (index, names) = index.ok_or_else(|| damaged("the index lies past the end of the file"))?;
    let names: Vec<&[u8]> = match version {
        1 => names
            .chunks(NAME_BYTES as usize)
            .map(until_nul)
            .take(1 << 16)
            .collect(),
        _ => names.split(|&byte| byte == 0).take(1 << 16).collect(),
    };
    let entries = index.as_chunks::<{ ENTRY_BYTES as usize }>().0;
    // An entry without a location is the first unused one.
    let used = entries
        .iter()
        .take_while(|entry| unsigned(&entry[16..24]) != 0)
        .count();
    if used == 0 {
        return Err(Problem::new(
            "has no frames; let the writer flush or close the file",
        ));
    }
    let mut first: Option<Chunks> = None;
    for entries in entries[..used].chunk_by(|a, b| a[..8] == b[..8]) {
        let mut chunks = Chunks::default();
        for entry in entries {
            let name = names.get(unsigned(&entry[28..30]) as usize);
            let name = name.ok_or_else(|| damaged("an array has no name"))?;
            if !name.starts_with(b"log/") && chunks.0.len() < 1000 {
                chunks.0.insert(name, Chunk::new(bytes, entry)?);
            }
        }
        if let Some(first) = &first {
            chunks.complete_from(first);
        }
        if frames.offer(|| hoomd::read_frame(&chunks))?.is_break() {
            break;
        }
        first.get_or_insert(chunks);
    }
    Ok(())
}
