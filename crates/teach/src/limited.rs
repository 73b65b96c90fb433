//! Lists that are refused as soon as they grow past a limit, since a small compressed file can hold a vast one.

use std::{fmt, marker::PhantomData};

use serde::{
    Deserialize, Deserializer,
    de::{Error, SeqAccess, Visitor},
};

/// The message of the error starts so.
pub const TOO_LONG: &str = "a list is too long";

/// For serde's `deserialize_with`.
pub fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>, const MOST: usize>(from: D) -> Result<Vec<T>, D::Error> {
    from.deserialize_seq(Items { most: MOST, item: PhantomData })
}

/// Gathers the items of one list.
struct Items<T> {
    most: usize,
    item: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
    type Value = Vec<T>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = sequence.next_element()? {
            if items.len() == self.most {
                return Err(A::Error::custom(TOO_LONG));
            }
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(items)
    }
}
