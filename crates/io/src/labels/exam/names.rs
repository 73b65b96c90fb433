//! Reads patient, site and posture from the names that people give their files and folders.

use std::{ops::Range, path::Path};

use super::{Particulars, Posture, TAKE_NAME};
use crate::{
    files,
    labels::{document::Site, patients},
};

/// Words that name nobody.
const FILLERS: [&str; 17] = [
    "area",
    "audio",
    "bell",
    "diaphragm",
    "forward",
    "heart",
    "left",
    "pcg",
    "point",
    "rec",
    "recording",
    "s",
    "side",
    "sound",
    "sounds",
    "take",
    "valve",
];
/// After a valve's name, these make it a diagnosis and not a site.
const DISEASES: [&str; 9] = [
    "atresia",
    "ejection",
    "hypertension",
    "insufficiency",
    "prolapse",
    "regurg",
    "regurgitation",
    "sclerosis",
    "stenosis",
];
/// Before a number, these make a folder one patient's.
const PERSONS: [&str; 9] = ["case", "p", "participant", "pat", "patient", "pt", "sub", "subj", "subject"];

/// What a word in a name says.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Meaning {
    Site(Site),
    Posture(Posture),
    Filler,
    Number,
    Other,
}

/// A run of digits or of letters.
struct Word<'a> {
    text: &'a str,
    /// Its bytes in the name.
    range: Range<usize>,
    meaning: Meaning,
}

impl<'a> Word<'a> {
    fn new(name: &'a str, range: Range<usize>) -> Self {
        let text = &name[range.clone()];
        Self { text, range, meaning: meaning_of(text) }
    }

    fn is_one_of(&self, words: &[&str]) -> bool {
        words.contains(&self.text.to_lowercase().as_str())
    }

    fn could_name_someone(&self) -> bool {
        matches!(self.meaning, Meaning::Number | Meaning::Other)
    }
}

fn meaning_of(word: &str) -> Meaning {
    if let Some(site) = Site::parse(word) {
        Meaning::Site(site)
    } else if let Some(posture) = Posture::parse(word) {
        Meaning::Posture(posture)
    } else if FILLERS.contains(&word.to_lowercase().as_str()) {
        Meaning::Filler
    } else if word.chars().all(char::is_numeric) {
        Meaning::Number
    } else {
        Meaning::Other
    }
}

/// Splits at punctuation, between digits and letters, and before a capital that follows a small letter.
fn words(name: &str) -> Vec<Word<'_>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut previous = ' ';
    for (at, character) in name.char_indices() {
        let end = at + character.len_utf8();
        let goes_on = previous.is_alphanumeric()
            && previous.is_numeric() == character.is_numeric()
            && !(previous.is_lowercase() && character.is_uppercase());
        if character.is_alphanumeric() {
            match ranges.last_mut() {
                Some(range) if goes_on => range.end = end,
                _ => ranges.push(at..end),
            }
        }
        previous = character;
    }
    ranges.into_iter().map(|range| Word::new(name, range)).collect()
}

/// Whether the word at `at` is meant as a site, and is not just spelt like one.
fn is_site(words: &[Word], at: usize) -> bool {
    let word = &words[at];
    let later = &words[at + 1..];
    if !matches!(word.meaning, Meaning::Site(_)) {
        return false;
    }
    if later.iter().find(|next| next.meaning != Meaning::Filler).is_some_and(|next| next.is_one_of(&DISEASES)) {
        return false;
    }
    // Two or three small letters turn up by chance, in a checksum or in another language.
    let is_chancy = word.text.len() <= 3 && word.text != word.text.to_uppercase();
    let is_joined_to_last =
        at > 0 && words[at - 1].range.end == word.range.start && word.text == word.text.to_lowercase();
    !is_chancy || (!is_joined_to_last && later.iter().all(|next| next.meaning != Meaning::Other))
}

/// What one name says.
#[derive(Debug, Default, PartialEq)]
struct Named<'a> {
    /// Read only beside a site. Otherwise every file would name a patient of its own.
    patient: Option<&'a str>,
    site: Option<Site>,
    posture: Option<Posture>,
}

fn parse(name: &str) -> Named<'_> {
    let words = words(name);
    let mut named = Named::default();
    for word in &words {
        if let Meaning::Posture(posture) = word.meaning {
            named.posture = Some(posture);
        }
    }
    let Some(at) = (0..words.len()).rfind(|&at| is_site(&words, at)) else { return named };
    named.site = Site::parse(words[at].text);
    let after = without_take_number(&words[at + 1..]);
    named.patient = patient_in(name, &words[..at]).or_else(|| patient_in(name, after));
    named
}

/// A last single digit counts the takes, unless it is all the number that a name such as `p7` has.
fn without_take_number<'a, 'b>(words: &'a [Word<'b>]) -> &'a [Word<'b>] {
    let Some((last, rest)) = words.split_last() else { return words };
    let ends_a_name = rest.last().is_some_and(|word| word.meaning == Meaning::Other)
        && rest.iter().all(|word| word.meaning != Meaning::Number);
    if last.meaning == Meaning::Number && last.text.len() == 1 && !ends_a_name { rest } else { words }
}

/// The part of `name` that `words` cover, without postures at its ends. Fillers alone name nobody.
fn patient_in<'a>(name: &'a str, words: &[Word]) -> Option<&'a str> {
    const FOR_POSTURE: [&str; 3] = ["left", "side", "forward"];
    let is_kept = |word: &Word| !matches!(word.meaning, Meaning::Posture(_)) && !word.is_one_of(&FOR_POSTURE);
    if !words.iter().any(Word::could_name_someone) {
        return None;
    }
    let start = words.iter().find(|word| is_kept(word))?.range.start;
    let end = words.iter().rfind(|word| is_kept(word))?.range.end;
    let closing = name[end..].len() - name[end..].trim_start_matches([')', ']']).len();
    Some(&name[start..end + closing])
}

/// Such as `patient_07` or `P12`.
fn is_folder_of_a_patient(name: &str) -> bool {
    matches!(&words(name)[..], [first, second, ..] if first.is_one_of(&PERSONS) && second.meaning == Meaning::Number)
}

/// The site in a description such as "Apex, supine".
pub fn site_in(text: &str) -> Option<Site> {
    Site::parse(text).or(parse(text).site)
}

/// Auscult names a take by its date and time.
fn date_of_take(stem: &str) -> Option<String> {
    let (time, _) = jiff::fmt::strtime::BrokenDownTime::parse_prefix(TAKE_NAME, stem).ok()?;
    Some(time.to_date().ok()?.to_string())
}

/// `recording` is an absolute path.
pub fn read(recording: &Path) -> Particulars {
    let stem = files::stem_of(recording);
    let named = parse(&stem);
    let mut particulars = Particulars { site: named.site, posture: named.posture, ..Particulars::default() };

    // Folders such as `supine` or `apex` lie within the patient's.
    let mut folder = recording.parent().unwrap_or(recording);
    while let Some(above) = folder.parent() {
        let name = files::name_of(folder);
        match (Site::parse(&name), Posture::parse(&name)) {
            (Some(site), _) => particulars.site = particulars.site.or(Some(site)),
            (_, Some(posture)) => particulars.posture = particulars.posture.or(Some(posture)),
            (None, None) => break,
        }
        folder = above;
    }
    particulars.folder = folder.to_owned();
    particulars.recorded_on = date_of_take(&stem).unwrap_or_default();

    let folder_name = files::name_of(folder);
    let is_circor = named.patient.is_some() && patients::parse_name(recording).is_some();
    let is_site_alone = named.site.is_some() && named.patient.is_none();
    particulars.patient = if is_site_alone || (is_folder_of_a_patient(&folder_name) && !is_circor) {
        folder_name
    } else if named.site.is_none() && particulars.site.is_some() {
        // In a folder for each site, the file's name is the patient's.
        stem.clone()
    } else {
        named.patient.unwrap_or_default().into()
    };
    particulars
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_take_s_name_gives_its_date() {
        let date_of = |name: &str| read(&Path::new("/data").join(name)).recorded_on;
        assert_eq!(date_of("2026-03-01 09.19.02_2.wav"), "2026-03-01");
        assert_eq!(date_of("2026-02-30 09.19.02.wav") + &date_of("2026-03-01.wav"), "");
    }

    #[test]
    fn the_names_that_people_use() {
        for (path, expected) in [
            ("clinic/9979_MV.wav", "9979: Mitral"),
            ("clinic/49748_av_2.wav", "49748: Aortic"),
            ("clinic/49748_AV_12.wav", "49748: Aortic"),
            ("clinic/a_AV_Phc.wav", "a_AV: Other site"),
            ("clinic/Smith (2)_TV.wav", "Smith (2): Tricuspid"),
            ("clinic/AR_016_sit_Aor.flac", "AR_016: Aortic, sitting"),
            ("clinic/MS_012_sup_Pul.flac", "MS_012: Pulmonary, supine"),
            ("clinic/p12-mitral.wav", "p12: Mitral"),
            ("clinic/P12Apex.wav", "P12: Mitral"),
            ("clinic/p12 LLSB standing take 2.wav", "p12: Tricuspid, standing"),
            ("clinic/p12_left_lateral_apex.wav", "p12: Mitral, left side"),
            ("clinic/mitral_p7.wav", "p7: Mitral"),
            ("clinic/mitral_p7_2.wav", "p7: Mitral"),
            ("clinic/AV_2530.wav", "2530: Aortic"),
            ("clinic/Müller pulmonic.wav", "Müller: Pulmonary"),
            ("Smith/apex.wav", "Smith: Mitral"),
            ("Smith/RUSB_2.wav", "Smith: Aortic"),
            ("Smith/recording LUSB bell.wav", "Smith: Pulmonary"),
            ("Smith/Erb's point.wav", "Smith: Other site"),
            ("Smith/supine/tricuspid.wav", "Smith: Tricuspid, supine"),
            ("study/mitral/p3.wav", "p3: Mitral"),
            ("patient_07/01 aortic.wav", "patient_07: Aortic"),
            ("patient_07/first.wav", "patient_07: "),
            ("p1/9979_MV.wav", "9979: Mitral"),
            ("clinic/first.wav", ": "),
            ("clinic/Simulated mitral stenosis.wav", ": "),
            ("clinic/mitral valve prolapse.wav", ": "),
            ("clinic/Herz mit Geräusch.wav", ": "),
            ("clinic/3fa9av12.wav", ": "),
        ] {
            let read = read(&Path::new("/data").join(path));
            assert_eq!(format!("{}: {}", read.patient, read.position()), expected, "{path}");
        }
    }
}
