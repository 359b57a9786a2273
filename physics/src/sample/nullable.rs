//! JSON has no NaN, so null stands for it.

use serde::Deserialize;

/// Numbers, or lists of them, in which null stands for NaN.
pub(super) trait Nullable {
    type Json: serde::de::DeserializeOwned;
    fn from_json(json: Self::Json) -> Self;
}

impl Nullable for f64 {
    type Json = Option<f64>;
    fn from_json(json: Self::Json) -> Self {
        json.unwrap_or(f64::NAN)
    }
}

impl<T: Nullable> Nullable for Vec<T> {
    type Json = Vec<T::Json>;
    fn from_json(json: Self::Json) -> Self {
        json.into_iter().map(T::from_json).collect()
    }
}

pub(super) fn null_as_nan<'de, D: serde::Deserializer<'de>, T: Nullable>(
    json: D,
) -> Result<T, D::Error> {
    T::Json::deserialize(json).map(T::from_json)
}
