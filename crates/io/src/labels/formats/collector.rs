//! Turns the labels of a file, in any order and perhaps overlapping, into a valid document.

use crate::{
    heart::Interval,
    labels::document::{AudioIdentity, Document, Kind, Mark, Origin, Region},
    text,
};

/// An overlap of up to this is trimmed.
const SLIGHT_OVERLAP_S: f64 = 0.02;
/// Trimming up to this is not worth a note.
const NEGLIGIBLE_OVERLAP_S: f64 = 1e-4;
/// No S1 or S2 lasts this long, and no heart waits this long for the next.
const IMPLAUSIBLE_SOUND_S: f64 = 5.0;
const IMPLAUSIBLE_GAP_S: f64 = 60.0;
const DROPPED_BANDS: &str = "States have no frequency band, so theirs were dropped.";

/// The labels that were read from a file.
#[derive(Debug, Default)]
pub struct Import {
    pub document: Document,
    /// What had to be assumed or changed.
    pub notes: Vec<String>,
}

/// Sorts labels into the two tiers.
#[derive(Default)]
pub struct Collector {
    /// What the file says of the recording as a whole.
    pub details: Document,
    pub marks: Vec<Mark>,
    pub regions: Vec<Region>,
    pub notes: Vec<String>,
    /// The recording lasts at least this long.
    pub known_length_s: f64,
}

impl Collector {
    /// A state's name makes a mark, and anything else a region.
    pub fn add(&mut self, time: Interval, label: &str, origin: Origin) {
        self.add_in_band(time, label, None, origin);
    }

    /// A mark keeps no band, though other programs give one to any label made on a spectrogram.
    pub fn add_in_band(&mut self, time: Interval, label: &str, band_hz: Option<[f64; 2]>, origin: Origin) {
        // `Kind::parse` ignores punctuation, but "S1?" says more than "S1".
        let is_plain = label.trim().chars().all(|c| c.is_alphanumeric() || c == ' ');
        let Some(kind) = Kind::parse(label).filter(|_| is_plain) else {
            self.regions.push(Region { time, text: label.into(), band_hz, origin });
            return;
        };
        self.marks.push(Mark { time, kind, origin });
        if band_hz.is_some() && !self.notes.iter().any(|note| note == DROPPED_BANDS) {
            self.notes.push(DROPPED_BANDS.into());
        }
    }

    fn start_at_zero(&mut self) {
        let marks = self.marks.iter_mut().map(|mark| &mut mark.time);
        let times = marks.chain(self.regions.iter_mut().map(|region| &mut region.time));
        let mut moved = 0;
        for time in times.filter(|time| time.start_s < 0.0) {
            *time = Interval::new(0.0, time.end_s.max(0.0));
            moved += 1;
        }
        if moved > 0 {
            self.notes
                .push(format!("Moved the start of {} from before the recording to 0 s.", text::count(moved, "label")));
        }
    }

    /// Milliseconds or samples that the file does not declare show only in how slow the heart seems.
    fn doubt_the_unit(&mut self) {
        let sounds: Vec<Interval> =
            self.marks.iter().filter(|mark| mark.kind.is_sound()).map(|mark| mark.time).collect();
        let are_long = !sounds.is_empty() && sounds.iter().all(|time| time.length() > IMPLAUSIBLE_SOUND_S);
        let are_far_apart =
            sounds.len() > 2 && sounds.windows(2).all(|pair| pair[1].start_s - pair[0].start_s > IMPLAUSIBLE_GAP_S);
        if are_long || are_far_apart {
            self.notes.push(
                "The heart sounds are too long or too far apart for these times to be seconds. If they are not, \
                 state their unit in a header, such as start_ms,end_ms,label."
                    .into(),
            );
        }
    }

    /// Marks may not overlap: a slight overlap is trimmed, and a mark that lies over another becomes a region.
    fn separate_marks(&mut self) {
        let mut marks = std::mem::take(&mut self.marks);
        marks.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s).then(a.time.end_s.total_cmp(&b.time.end_s)));
        let mut trimmed = 0;
        let mut moved = 0;
        for mark in marks {
            if let Some(last) = self.marks.last_mut()
                && last.time.end_s > mark.time.start_s
            {
                let overlap_s = last.time.end_s - mark.time.start_s;
                if overlap_s > SLIGHT_OVERLAP_S {
                    let text = mark.kind.name().into();
                    self.regions.push(Region { time: mark.time, text, band_hz: None, origin: mark.origin });
                    moved += 1;
                    continue;
                }
                if overlap_s > NEGLIGIBLE_OVERLAP_S {
                    trimmed += 1;
                }
                last.time.end_s = mark.time.start_s;
            }
            self.marks.push(mark);
        }
        if trimmed > 0 {
            self.notes.push(format!("Trimmed {} that ran slightly into the next.", text::count(trimmed, "mark")));
        }
        if moved > 0 {
            self.notes.push(format!("Moved {} lying over other marks to the regions.", text::count(moved, "mark")));
        }
    }

    pub fn finish(mut self) -> Import {
        self.start_at_zero();
        self.separate_marks();
        self.doubt_the_unit();
        self.regions.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
        // An empty list would say that the recording has no heartbeat, where the file says nothing of its marks.
        let marks = Some(self.marks).filter(|marks| !marks.is_empty());
        let mut document = Document { marks, regions: self.regions, ..self.details };
        if self.known_length_s > document.end_s() {
            document.audio = Some(AudioIdentity { duration_s: self.known_length_s, checksum: String::new() });
        }
        Import { document, notes: self.notes }
    }
}
