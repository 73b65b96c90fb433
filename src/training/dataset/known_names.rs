//! The class names that training understands.

use super::LUNG;
use crate::{
    heart::Finding,
    labels::patients::{INAUDIBLE, UNKNOWN},
    text,
};

/// The meaning that leaves a class out.
pub(super) const IGNORE: &str = "ignore";
/// The labels that training understands, besides the findings.
const OTHER_LABELS: [&str; 4] = ["", UNKNOWN, INAUDIBLE, LUNG];

/// The finding that a class name plainly stands for. A diagnosis such as `AS` is none: it need not be audible.
pub fn finding_named(name: &str) -> Option<Finding> {
    let key = text::key(name);
    let key = ["heartsounds", "heartsound", "sounds", "heart"]
        .iter()
        .find_map(|ending| key.strip_suffix(ending).filter(|rest| *rest != "extra"))
        .unwrap_or(&key);
    match key {
        "n" | "norm" | "healthy" | "noisynormal" => Some(Finding::Normal),
        "abnorm" | "unhealthy" | "pathological" | "pathologic" | "diseased" => Some(Finding::Abnormal),
        "heartmurmur" | "noisymurmur" | "systolicmurmur" | "diastolicmurmur" => Some(Finding::Murmur),
        "extrahs" => Some(Finding::ExtraSound),
        _ => Finding::parse(key).or_else(|| Finding::parse(key.strip_suffix('s')?)),
    }
}

/// A label in the form that entries keep.
pub(super) fn standard(label: &str) -> String {
    Finding::parse(label).map_or(label.to_lowercase(), |finding| finding.id().into())
}

pub(super) fn is_understood(label: &str) -> bool {
    Finding::parse(label).is_some() || OTHER_LABELS.contains(&standard(label).as_str())
}

/// Beside a class named normal, N may as well be noise.
pub(super) fn is_doubtful(name: &str, is_beside_normal: bool) -> bool {
    is_beside_normal && standard(name) == "n"
}
