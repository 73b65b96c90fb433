//! What sound inputs are called, and which one a name means.

use anyhow::{Context, Result, bail};

pub const DEFAULT_INPUT: &str = "System default";

/// How readily an input is taken.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum Standing {
    Offered,
    /// An ALSA device behind a sound server. It is taken if the name fits none that is offered.
    Unlisted,
    /// What an output plays. It is taken only by its whole name.
    Monitor,
}

/// A sound input, by its names.
#[derive(Clone)]
pub struct Input {
    /// Numbered if an earlier input has the same.
    pub name: String,
    /// What the settings remember. For twins it holds the id, since their numbers shift when one is unplugged.
    pub key: String,
    /// The system's own name for it.
    pub(super) id: String,
    aliases: Vec<String>,
    standing: Standing,
}

impl Input {
    pub fn new(name: &str, id: &str, standing: Standing) -> Self {
        Self { name: name.into(), key: name.into(), id: id.into(), aliases: vec![twin_key(name, id)], standing }
    }

    pub(super) fn system_default() -> Self {
        Self::new(DEFAULT_INPUT, "default", Standing::Offered)
    }

    pub fn is_offered(&self) -> bool {
        self.standing == Standing::Offered
    }
}

fn twin_key(name: &str, id: &str) -> String {
    format!("{name} [{id}]")
}

/// Tells apart inputs that have the same name.
pub(super) fn number_twins(inputs: Vec<&mut Input>) {
    let names: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
    for (at, input) in inputs.into_iter().enumerate() {
        let name = &names[at];
        if names.iter().filter(|other| *other == name).count() > 1 {
            input.key = twin_key(name, &input.id);
        }
        let twins = names[..at].iter().filter(|other| *other == name).count();
        if twins > 0 {
            input.name = format!("{name} ({})", twins + 1);
        }
        // Settings and scripts for version 0.1 count every name that starts alike.
        let alike = names[..at].iter().filter(|other| other.starts_with(name)).count();
        if alike > twins {
            input.aliases.push(format!("{name} ({})", alike + 1));
        }
    }
}

/// The input that someone asks for.
pub enum Wanted {
    Default,
    /// From the settings. Only that very input will do.
    Remembered(String),
    /// From the command line, where an id or part of a name will do.
    Typed(String),
}

impl Wanted {
    pub fn from_settings(key: Option<String>) -> Self {
        key.map_or(Self::Default, Self::Remembered)
    }

    /// Carries the input that is in use over to a new list: a search may miss a device that is open.
    pub fn keep_listed(&self, before: &[Input], now: &mut Vec<Input>) {
        if let Ok(at) = self.among(before)
            && by_whole_name(now, &before[at].key).is_none()
        {
            now.insert(at.min(now.len()), before[at].clone());
        }
    }

    /// Its place in `inputs`.
    pub fn among(&self, inputs: &[Input]) -> Result<usize> {
        match self {
            Self::Default if inputs.iter().any(Input::is_offered) => {
                by_whole_name(inputs, DEFAULT_INPUT).context("there is no default sound input; choose one by name")
            }
            Self::Default => bail!("no sound input was found; connect a microphone or stethoscope"),
            Self::Remembered(name) => by_whole_name(inputs, name)
                .with_context(|| format!("the input \"{name}\" is not connected; plug it in, or choose another")),
            Self::Typed(name) => {
                match by_whole_name(inputs, name).or(inputs.iter().position(|input| input.id == *name)) {
                    Some(at) => Ok(at),
                    None => by_part(inputs, name),
                }
            }
        }
    }
}

fn by_whole_name(inputs: &[Input], name: &str) -> Option<usize> {
    let by_alias = || inputs.iter().position(|input| input.aliases.iter().any(|alias| alias == name));
    inputs.iter().position(|input| input.name == name).or_else(by_alias)
}

fn by_part(inputs: &[Input], part: &str) -> Result<usize> {
    let lower = part.to_lowercase();
    for standing in [Standing::Offered, Standing::Unlisted] {
        let fits = |at: &usize| inputs[*at].standing == standing && inputs[*at].name.to_lowercase().contains(&lower);
        let fitting: Vec<usize> = (0..inputs.len()).filter(fits).collect();
        match fitting[..] {
            [] => {}
            [only] => return Ok(only),
            _ => {
                let names: Vec<String> = fitting.iter().map(|&at| format!("\"{}\"", inputs[at].name)).collect();
                bail!("\"{part}\" fits several sound inputs: {}; give the whole name", names.join(", "));
            }
        }
    }
    bail!("there is no sound input called \"{part}\"; `auscult devices` lists them")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(names_and_ids: &[(&str, &str)]) -> Vec<Input> {
        let mut inputs: Vec<Input> =
            names_and_ids.iter().map(|(name, id)| Input::new(name, id, Standing::Offered)).collect();
        number_twins(inputs.iter_mut().collect());
        inputs
    }

    fn remembered(key: &str, inputs: &[Input]) -> Option<usize> {
        Wanted::Remembered(key.into()).among(inputs).ok()
    }

    #[test]
    fn the_input_in_use_stays_listed_once() {
        let before = listed(&[("Laptop", "a"), ("Stethoscope", "b"), ("Gone", "c")]);
        for mut now in [listed(&[("Laptop", "a")]), listed(&[("Laptop", "a"), ("Stethoscope", "b")])] {
            Wanted::Remembered("Stethoscope".into()).keep_listed(&before, &mut now);
            assert_eq!(now.iter().map(|input| input.name.as_str()).collect::<Vec<_>>(), ["Laptop", "Stethoscope"]);
        }
    }

    #[test]
    fn a_remembered_input_is_never_taken_for_its_twin_or_for_a_longer_name() {
        let both = listed(&[("USB", "a"), ("USB", "b")]);
        let second_alone = listed(&[("USB", "b")]);
        assert_eq!(remembered(&both[0].key, &second_alone), None);
        assert_eq!(remembered(&both[1].key, &second_alone), Some(0));
        assert_eq!(remembered("USB", &listed(&[("USB Audio", "c")])), None);
    }

    #[test]
    fn a_name_that_only_starts_alike_has_no_number_but_answers_to_one() {
        let inputs = listed(&[("USB Audio", "a"), ("USB", "b")]);
        assert_eq!((inputs[1].name.as_str(), remembered("USB (2)", &inputs)), ("USB", Some(1)));
    }
}
