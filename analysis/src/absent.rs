//! Properties that were not asked for, in fields that always hold a value.

pub(crate) trait Absent {
    fn absent() -> Self;
    fn is_absent(&self) -> bool;
}

/// An absent value is null in JSON.
pub(crate) mod or_null {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Absent;

    pub(crate) fn serialize<T: Absent + Serialize, S: Serializer>(
        value: &T,
        json: S,
    ) -> Result<S::Ok, S::Error> {
        (!value.is_absent()).then_some(value).serialize(json)
    }

    pub(crate) fn deserialize<'de, T: Absent + Deserialize<'de>, D: Deserializer<'de>>(
        json: D,
    ) -> Result<T, D::Error> {
        Ok(Option::deserialize(json)?.unwrap_or_else(T::absent))
    }
}
