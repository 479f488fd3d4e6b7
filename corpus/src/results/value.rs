//! The value of a field, before it is JSON, CSV or an object of another language.

use super::statistics::Decimal;
use ateb_calculi::Certificate;
use ateb_engine::{Count, RuleSet, Tally};
use serde::{Serialize, Serializer};
use std::borrow::Cow;

/// A larger integer is written in JSON as a string, so that no reader rounds it.
const MAX_EXACT: u64 = 1 << 53;

/// The value of a field of a [`Record`](super::Record). It serialises as the records' JSON.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Not known.
    Null,
    /// Yes or no.
    Bool(bool),
    /// An exact natural number.
    Integer(Count),
    /// A rounded figure, such as a mean.
    Decimal(Decimal),
    /// A text.
    Text(Cow<'a, str>),
    /// Values in order.
    List(Vec<Value<'a>>),
    /// Values by name, in order.
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

/// `object!["name" => value, …]`.
macro_rules! object {
    ($($name:literal => $value:expr),* $(,)?) => {
        $crate::results::Value::Object(vec![$(($name.into(), $value.into())),*])
    };
}
pub(crate) use object;

impl<'a> Value<'a> {
    pub(crate) fn list<T: Into<Value<'a>>>(items: impl IntoIterator<Item = T>) -> Self {
        Value::List(items.into_iter().map(Into::into).collect())
    }

    pub(crate) fn map<K: Into<Cow<'a, str>>, T: Into<Value<'a>>>(
        entries: impl IntoIterator<Item = (K, T)>,
    ) -> Self {
        let entry = |(name, value): (K, T)| (name.into(), value.into());
        Value::Object(entries.into_iter().map(entry).collect())
    }

    /// A number that is no natural one stays as its text.
    pub(crate) fn of_json(json: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match json {
            Json::Null => Value::Null,
            Json::Bool(truth) => truth.into(),
            Json::Number(number) => number
                .as_u64()
                .map_or_else(|| number.to_string().into(), Value::from),
            Json::String(text) => text.into(),
            Json::Array(items) => Value::list(items.into_iter().map(Value::of_json)),
            Json::Object(entries) => Value::map(
                entries
                    .into_iter()
                    .map(|(name, value)| (name, Value::of_json(value))),
            ),
        }
    }

    /// The rules that fired, by name.
    pub(crate) fn of_tally(rules: &'a RuleSet, tally: &'a Tally) -> Self {
        let names = rules.rules().iter().map(|rule| rule.name());
        Value::map(
            names
                .zip(tally.by_rule())
                .filter(|(_, count)| **count != Count::ZERO),
        )
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Null => serializer.serialize_none(),
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            Value::Integer(count) => match count.to_u64() {
                Some(word @ ..=MAX_EXACT) => serializer.serialize_u64(word),
                _ => serializer.collect_str(count),
            },
            Value::Decimal(decimal) => match decimal.whole().to_u64() {
                Some(..=MAX_EXACT) => serializer.serialize_f64(decimal.to_f64()),
                _ => serializer.collect_str(decimal.whole()),
            },
            Value::Text(text) => serializer.serialize_str(text),
            Value::List(items) => serializer.collect_seq(items),
            Value::Object(entries) => {
                serializer.collect_map(entries.iter().map(|(name, value)| (name, value)))
            }
        }
    }
}

macro_rules! conversions {
    ($($name:ident: $source:ty => $value:expr;)*) => {$(
        impl<'a> From<$source> for Value<'a> {
            fn from($name: $source) -> Self {
                $value
            }
        }
    )*};
}

conversions! {
    truth: bool => Value::Bool(truth);
    word: u64 => Value::Integer(word.into());

    count: Count => Value::Integer(count);

    decimal: Decimal => Value::Decimal(decimal);

    text: &'a str => Value::Text(text.into());

    text: String => Value::Text(text.into());
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::Null, Into::into)
    }
}

/// What can be a field, or an item of one, while it stays in its record.
pub trait ToValue {
    fn to_value(&self) -> Value<'_>;
}

impl ToValue for usize {
    fn to_value(&self) -> Value<'_> {
        (*self as u64).into()
    }
}

impl ToValue for Count {
    fn to_value(&self) -> Value<'_> {
        self.clone().into()
    }
}

impl ToValue for Decimal {
    fn to_value(&self) -> Value<'_> {
        self.clone().into()
    }
}

impl ToValue for Certificate {
    fn to_value(&self) -> Value<'_> {
        serde_json::to_value(self).map_or(Value::Null, Value::of_json)
    }
}

impl ToValue for String {
    fn to_value(&self) -> Value<'_> {
        self.as_str().into()
    }
}

impl<'a, T: ToValue> From<&'a T> for Value<'a> {
    fn from(item: &'a T) -> Self {
        item.to_value()
    }
}

impl<'a, T: ToValue> From<&'a [T]> for Value<'a> {
    fn from(items: &'a [T]) -> Self {
        Value::list(items)
    }
}
