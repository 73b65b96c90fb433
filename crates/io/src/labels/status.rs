//! The rules for a recording's status, and for which marks a person is shown and so vouches for.

use std::borrow::Cow;

use super::document::{AudioIdentity, Document, Mark, Origin, Signature, Status};

/// The marks that a person sees and edits: the document's own, or else those that the model `proposed`.
/// Without `proposed` the model is hidden, and so are its marks in the document.
pub fn shown_marks<'a>(document: &'a Document, proposed: Option<&'a [Mark]>) -> Cow<'a, [Mark]> {
    match (&document.marks, proposed) {
        (Some(marks), Some(_)) => Cow::Borrowed(marks),
        (None, Some(proposed)) => Cow::Borrowed(proposed),
        // A person has signed these off, whoever proposed them.
        (Some(marks), None) if document.status == Status::Done => Cow::Borrowed(marks),
        (_, None) => document.marks().iter().filter(|mark| mark.origin != Origin::Model).copied().collect(),
    }
}

/// Done keeps the marks as they were shown, so that a later model cannot change them.
pub fn set(document: &mut Document, status: Status, proposed: Option<&[Mark]>) {
    if status == Status::Done {
        let shown = shown_marks(document, proposed).into_owned();
        if !shown.is_empty() {
            document.marks = Some(shown);
        } else if proposed.is_none() {
            // Nobody has seen the model's marks, so they must not be signed off with the rest.
            document.marks = None;
        }
    }
    document.status = status;
}

/// What follows from any change: a first annotation starts the work, and the labels note which `audio` they are for.
pub fn follow_change(before: &Document, after: &mut Document, audio: &AudioIdentity) {
    let is_annotation =
        before.marks != after.marks || before.regions != after.regions || before.label_names() != after.label_names();
    if is_annotation && before.status == Status::New && after.status == Status::New {
        after.status = Status::InProgress;
    }
    // Only calling it done vouches that old marks fit changed audio.
    let is_newly_done = before.status != Status::Done && after.status == Status::Done;
    if after != before && (before.audio.is_none() || is_newly_done) {
        after.audio = Some(audio.clone());
    }
}

/// One change made with sight is enough for the labels not to be blind.
pub fn sign(before: &Document, after: &mut Document, signature: &Signature) {
    if after != before {
        let was_blind = signature.was_blind && before.annotator.as_ref().is_none_or(|earlier| earlier.was_blind);
        after.annotator = Some(Signature { was_blind, ..signature.clone() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{heart::Interval, labels::document::Kind};

    fn mark(origin: Origin) -> Mark {
        Mark { time: Interval::new(0.1, 0.2), kind: Kind::S1, origin }
    }

    #[test]
    fn done_keeps_only_the_marks_that_were_shown() {
        let proposed = [mark(Origin::Model)];
        let mut sighted = Document::default();
        set(&mut sighted, Status::Done, Some(&proposed));
        assert_eq!(sighted.marks(), proposed);

        let mut blind = Document { marks: Some(proposed.into()), ..Document::default() };
        set(&mut blind, Status::Done, None);
        assert_eq!(blind.marks, None);
    }

    #[test]
    fn changed_audio_is_accepted_only_by_calling_the_recording_done() {
        let [old, new] = ["old", "new"].map(|checksum| AudioIdentity { duration_s: 1.0, checksum: checksum.into() });
        let before = Document { audio: Some(old.clone()), ..Document::default() };
        let mut edited = Document { marks: Some(vec![mark(Origin::Person)]), ..before.clone() };
        follow_change(&before, &mut edited, &new);
        assert_eq!(edited.status, Status::InProgress);
        assert_eq!(edited.audio, Some(old));

        let mut done = Document { status: Status::Done, ..edited.clone() };
        follow_change(&edited, &mut done, &new);
        assert_eq!(done.audio, Some(new));
    }
}
