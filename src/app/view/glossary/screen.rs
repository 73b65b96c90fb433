//! The panels, marks and figures of the window.

use crate::heart::Finding;

terms! {
    OVERVIEW: "Overview",
        "The whole sound in miniature, with its length at the left. The frame is the part shown below.",
        "Click or drag in it to move there. Look for stretches that differ from the rest.";
    SEGMENTS: "Heard strip",
        "What the model heard in each few seconds of the sound. A paler colour means that it is only possible.",
        "Look at whether the pieces agree. In Review, click one for its reasons.";
    MARKS: "Marks",
        "Where each S1 and S2 starts and ends. An outlined mark is the model's proposal, and a solid one has been \
         set or confirmed.",
        "Check that each covers its sound in the waveform, and that S1 and S2 take turns.";
    REFERENCE: "Reference marks",
        "A second set of marks for this recording, to compare with yours.",
        "Arrowheads point to where the two disagree.";
    REGIONS: "Regions",
        "Stretches of the sound that someone has named, such as a murmur or a cough.",
        "In Annotate, select a stretch and add one from the Marks menu.";
    WAVEFORM: "Waveform",
        "The vibration that the stethoscope picked up, over time. Taller is louder, and 1 is the most that a \
         recording can hold.",
        "Look for two bursts in each beat, S1 and S2, and for anything between them. Drag to measure a time.";
    SECOND_CHANNEL: "Second channel",
        "Another channel of the recording, unfiltered and not to scale. The model does not hear it. In an ECG, R \
         marks the spike that sets the ventricles contracting.",
        "In an ECG, look for S1 just after each R, and S2 near the end of the rounded T wave. In a pulse at the \
         neck, look for the rise just after S1 and a notch just after S2.";
    LABELLED_BEAT: "Labelled beat",
        "One beat of the virtual patient above its ECG, with the milliseconds since the R peak below. Systole and \
         diastole are timed from peak to peak here. Review leaves the sounds out of them, and so reads shorter.",
        "Look at where each part lies between S1 and S2. S1 follows R, and S2 comes as the T wave ends.";
    RHYTHM_STRIP: "Rhythm strip",
        "The virtual patient's whole loop. The lowest line rises as the patient breathes in. Triangles are your taps.",
        "Look at how evenly the beats come.";
    ENVELOPE: "Envelope",
        "The loudness of the sound over time: the outline of the waveform.",
        "Each heart sound is a peak. Look at whether the line falls to the floor between the peaks.";
    SPECTROGRAM: "Spectrogram",
        "The pitches in the sound over time. Low pitches are at the bottom, and brighter is louder.",
        "S1 and S2 are short, upright streaks. A murmur is a haze between them, and a hum is a level line.";
    COLOUR_BAR: "Colour bar",
        "The loudness that each colour of the spectrogram stands for, in decibels.",
        "The scale is set by the whole sound, so a colour means the same wherever you scroll.";
    TIME_AXIS: "Time axis",
        "Seconds from the start of the sound. All the panels above share it.",
        "What lines up from top to bottom happened at the same moment.";
    ABNORMAL: "Abnormal",
        Finding::Abnormal.meaning(),
        "It says nothing of what was heard, and it may follow the stethoscope more than the heart.";
    SPECTRUM: "Spectrum (PSD)",
        "The power spectral density: how strong each pitch is, averaged over time. Low pitches are at the left.",
        "S1 and S2 lie mostly below 200 Hz. A murmur lifts the curve further right, and a hum is a thin spike.";
    PHASE_SPECTRA: "Spectra by phase",
        "How strong each pitch is in systole and in diastole, without S1 and S2.",
        "Two quiet gaps give much the same curve. Where one lies well above the other, that phase holds more sound.";
    TYPICAL_BEAT: "Typical beat",
        "The loudness of all clear beats, laid over each other. The line is their median, and the band holds the \
         middle half.",
        "What repeats in each beat stays, and chance noise drops out. Look between S1 and S2, and after S2.";
    TYPICAL_SPECTROGRAM: "Spectrogram of the typical beat",
        "The pitches of all clear beats, laid over each other. Brighter is further above the quietest part of the \
         beat.",
        "Look for bright patches outside S1 and S2.";
    SPREAD: "Spread between beats",
        "How much the beats differ from each other at each moment and pitch. Brighter differs more.",
        "A sound that comes in only some beats is bright here.";
    BEAT_INTERVALS: "Beat intervals",
        "The time from each S1 to the next, through the recording. Higher is slower. Triangles are premature beats.",
        "A steady heart gives a level line, and breathing gives slow waves. Look for sudden jumps.";
    REASONS: "Reasons",
        "The measurements that moved the model most, for or against its answer.",
        "They show what the model went by, which may be wrong. Check each against what you see and hear.";
    GAUGE: "Gauge",
        "The model's probability, against the limits from which a finding is called possible and clear. A finding \
         that is costly to miss has lower limits.",
        "Look at how near it lies to a limit. It does not say how severe anything is.";
    REASONS_ON_BEAT: "Reasons on the beat",
        "All beats laid over each other: loudness on top, and pitch below, where a stronger shade is louder.",
        "The numbers are the rows below. Look at which phase and pitch each points to.";
    REASONS_ON_INTERVALS: "Reasons on the intervals",
        "Each dot is the time from one beat to the next. The numbers are the reasons below.",
        "Look for dots that jump away from their neighbours.";
    CHECK: "Check",
        "Something that the model listened for and did not find, with one measurement that bears on it.",
        "Compare the value with that of healthy hearts. Not finding a sound does not rule out disease.";
    SYMBOLS: "Symbols",
        "○ normal, ▲ murmur or abnormal, ◆ extra sound, ■ rhythm, × cannot be judged. A hollow △, ◇ or □ is only \
         possible.",
        "In the list, a symbol at the right is your own finding, where it differs from the model's.";
    CHEST: "Chest diagram",
        "The four listening sites, seen from the front, so the patient's left is on your right.",
        "Each site is where a valve's sound carries best, not where the valve lies. Compare them.";
    EXAM_RESULT: "Result of an exam",
        "What the model heard, over all of one patient's recordings.",
        "Look at which sites it rests on, and listen to them. It is not a diagnosis.";
    EXAM_ENVELOPES: "Typical beats of an exam",
        "The loudness through one typical beat of this recording. All the rows have the same scale.",
        "Compare the sites: where is S1 taller than S2, and where is any sound between them strongest?";
    LIVE: "Live input",
        "The last few seconds from the stethoscope, with the newest at the right. Monitoring keeps nothing; \
         recording saves a take.",
        "Hold still until S1 and S2 stand clear of the noise.";
    CLEAR_BEATS: "Clear beats",
        "The beats in which S1 and S2 were found with confidence. The findings wait until there are enough.",
        "If the count does not rise, move the chest piece and hold it still.";
    LOST_SAMPLES: "Samples lost",
        "Pieces of sound that the computer was too busy to take from the input.",
        "It should stay at 0. A loss can sound like a click, and upsets the timing.";
    LEVEL_METER: "Level meter",
        "The peak level of the input, while it is monitored or recorded. 0 dB is the most that it can take.",
        "Each beat should move the bar well along without reaching the end. It turns red when the level needs \
         attention.";
}
