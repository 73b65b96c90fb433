//! The text of `--classes`.

use std::str::FromStr;

/// One pair of `--classes`.
#[derive(Clone, Debug)]
pub struct Meaning {
    pub(super) name: String,
    pub(super) class: String,
}

impl FromStr for Meaning {
    type Err = &'static str;

    fn from_str(pair: &str) -> Result<Self, Self::Err> {
        match pair.rsplit_once('=').map(|(name, class)| (name.trim(), class.trim())) {
            Some((name, class)) if !name.is_empty() && !class.is_empty() => {
                Ok(Self { name: name.into(), class: class.into() })
            }
            _ => Err("write each class as NAME=MEANING, such as N=normal,AS=murmur"),
        }
    }
}

/// The pairs of one `--classes`.
#[derive(Clone, Debug)]
pub struct Meanings(pub Vec<Meaning>);

impl FromStr for Meanings {
    type Err = &'static str;

    /// Only a comma after a meaning ends a pair, so a name may hold one.
    fn from_str(list: &str) -> Result<Self, Self::Err> {
        let mut pairs: Vec<String> = Vec::new();
        for part in list.split(',') {
            match pairs.last_mut() {
                Some(unfinished) if !unfinished.contains('=') => *unfinished += &format!(",{part}"),
                Some(_) | None => pairs.push(part.into()),
            }
        }
        pairs.iter().map(|pair| pair.parse()).collect::<Result<_, _>>().map(Self)
    }
}
