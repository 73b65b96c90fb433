//! The class names that training understands.

use super::LUNG;
use crate::{
    heart::Class,
    labels::patients::{INAUDIBLE, UNKNOWN},
    text,
};

/// The meaning that leaves a class out.
pub(super) const IGNORE: &str = "ignore";
/// The labels that training understands, besides the known classes.
const OTHER_LABELS: [&str; 4] = ["", UNKNOWN, INAUDIBLE, LUNG];

/// The known class that a name plainly stands for. A diagnosis such as `AS` is none: it need not be audible.
pub fn class_named(name: &str) -> Option<Class> {
    let key = text::key(name);
    let key = ["heartsounds", "heartsound", "sounds", "heart"]
        .iter()
        .find_map(|ending| key.strip_suffix(ending).filter(|rest| *rest != "extra"))
        .unwrap_or(&key);
    match key {
        "n" | "norm" | "healthy" | "noisynormal" => Some(Class::Normal),
        "abnorm" | "unhealthy" | "pathological" | "pathologic" | "diseased" => Some(Class::Abnormal),
        "heartmurmur" | "noisymurmur" | "systolicmurmur" | "diastolicmurmur" => Some(Class::Murmur),
        "extrahs" => Some(Class::ExtraSound),
        _ => Class::parse(key).or_else(|| Class::parse(key.strip_suffix('s')?)),
    }
}

/// A label in the form that entries keep.
pub(super) fn standard(label: &str) -> String {
    Class::parse(label).map_or(label.to_lowercase(), |class| class.id().into())
}

pub(super) fn is_understood(label: &str) -> bool {
    Class::parse(label).is_some() || OTHER_LABELS.contains(&standard(label).as_str())
}

/// Beside a class named normal, N may as well be noise.
pub(super) fn is_doubtful(name: &str, is_beside_normal: bool) -> bool {
    is_beside_normal && standard(name) == "n"
}
