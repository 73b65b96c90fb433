//! What is known of a patient, as features. No saved model uses them: a model hears audio only.

use crate::labels::patients::Patient;

/// CirCor's, from the youngest.
const AGE_GROUPS: [&str; 5] = ["Neonate", "Infant", "Child", "Adolescent", "Young Adult"];

/// Id, name and unit, in the order of [`values`].
pub const NAMES: [[&str; 3]; 7] = [
    ["age_group", "Age group, from 1 (neonate) to 5 (young adult)", ""],
    ["female", "Female", ""],
    ["pregnant", "Pregnant", ""],
    ["height", "Height", "cm"],
    ["weight", "Weight", "kg"],
    ["age_missing", "Age not given", ""],
    ["size_missing", "Height or weight not given", ""],
];

/// What is not given is 0, and the last two values say so.
pub fn values(patient: Option<&Patient>) -> [f32; NAMES.len()] {
    let unknown = Patient::default();
    let patient = patient.unwrap_or(&unknown);
    let age_group = AGE_GROUPS.iter().position(|group| group.eq_ignore_ascii_case(&patient.age));
    [
        age_group.map_or(0.0, |group| group as f32 + 1.0),
        patient.sex.eq_ignore_ascii_case("female").into(),
        patient.is_pregnant.into(),
        patient.height_cm.unwrap_or(0.0) as f32,
        patient.weight_kg.unwrap_or(0.0) as f32,
        age_group.is_none().into(),
        (patient.height_cm.is_none() || patient.weight_kg.is_none()).into(),
    ]
}
