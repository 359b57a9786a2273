//! The columns that NumPy's description of a type makes of one item.

use serde_json::Value;

use crate::binary::{Encoding, Kind};
use crate::columns::{Entry, component_names};
use crate::error::{Problem, Result, quote};

pub(super) const MAX_COLUMNS: usize = 1000;

/// A column, and its place in bytes from the start of a row.
pub(super) struct Field {
    pub name: String,
    pub offset: usize,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Number(Encoding),
    /// So many characters, each as one number, and filled up with zeros.
    Text(Encoding, usize),
    Other,
}

impl Content {
    /// With its size, from a code such as `<f8`, `<U3` or `<M8[ns]`.
    fn of_code(code: &str) -> Option<(Self, usize)> {
        let (order, letter) = (code.get(..1)?, code.get(1..2)?);
        let length = code[2..].split('[').next()?.parse::<u32>().ok()? as usize;
        let encoding = |kind, size| Encoding::new(kind, size, order == ">");
        let number = |kind| {
            (
                encoding(kind, length).map_or(Self::Other, Self::Number),
                length,
            )
        };
        let text = |size| {
            Some((
                Self::Text(encoding(Kind::Unsigned, size)?, length),
                size * length,
            ))
        };
        match letter {
            "f" => Some(number(Kind::Float)),
            "i" => Some(number(Kind::Signed)),
            "u" | "b" => Some(number(Kind::Unsigned)),
            "U" => text(4),
            "S" => text(1),
            // Python's objects are pickled, and with them the whole array.
            "O" => None,
            _ => Some((Self::Other, length)),
        }
    }

    /// The entry at the start of `bytes`, which must hold one.
    pub(super) fn entry(self, bytes: &[u8]) -> Entry<'static> {
        match self {
            Self::Number(encoding) => Entry::Number(encoding.number(bytes)),
            Self::Text(encoding, length) => {
                let codes = encoding.numbers(&bytes[..length * encoding.size()]);
                let codes = codes.into_iter().take_while(|&code| code != 0.0);
                let characters = codes.filter_map(|code| char::from_u32(code as u32));
                Entry::Text(characters.collect())
            }
            Self::Other => Entry::Unreadable("has a type that cannot be read; save it as float64"),
        }
    }
}

/// The fields of one item, and its size. A plain array has one field.
pub(super) fn of_item(descr: &Value) -> Result<(Vec<Field>, usize)> {
    let has_numbers = |(fields, _): &(Vec<Field>, usize)| {
        (fields.iter()).any(|field| matches!(field.content, Content::Number(_)))
    };
    of_type("", descr).filter(has_numbers).ok_or_else(|| {
        Problem::new(format!(
            "the array's type {} cannot be read; save numbers as float64, and text as str and \
             not as object",
            quote(&descr.to_string())
        ))
    })
}

/// A type is a code, or a list of members: a name, a type and perhaps a shape.
fn of_type(name: &str, descr: &Value) -> Option<(Vec<Field>, usize)> {
    let field = |name: &str, offset, content| Field {
        name: name.to_owned(),
        offset,
        content,
    };
    let Some(members) = descr.as_array() else {
        let (content, size) = Content::of_code(descr.as_str()?)?;
        return Some((vec![field(name, 0, content)], size));
    };
    let (mut fields, mut offset) = (Vec::new(), 0_usize);
    for member in members {
        // A name may follow a title.
        let own = member[0].as_str().or(member[0][1].as_str())?;
        let name = match name {
            "" => own.to_owned(),
            outer => format!("{outer}.{own}"),
        };
        let mut shape = member[2].as_array().into_iter().flatten();
        let width = shape.try_fold(1_usize, |width, n| width.checked_mul(n.as_u64()? as usize))?;
        let (parts, size) = of_type(&name, &member[1])?;
        let end = offset.checked_add(width.checked_mul(size)?)?;
        match &parts[..] {
            _ if width == 1 => fields.extend(
                (parts.iter()).map(|part| field(&part.name, offset + part.offset, part.content)),
            ),
            [part] if width < MAX_COLUMNS.saturating_sub(fields.len()) => {
                let names = component_names(&name, width).into_iter().enumerate();
                fields.extend(names.map(|(k, name)| field(&name, offset + k * size, part.content)));
            }
            _ => fields.push(field(&name, offset, Content::Other)),
        }
        offset = end;
    }
    Some((fields, offset))
}
