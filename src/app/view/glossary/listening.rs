//! The terms of listening to a heart.

use crate::heart::Finding;

terms! {
    S1: "S1",
        "The first heart sound, the \"lub\". The mitral and tricuspid valves close as the ventricles, the heart's \
         main pumps, start to squeeze.",
        "At rest it follows the longer of the two gaps, and comes just before the pulse in the neck.";
    SYSTOLE: "Systole",
        "The part of the beat in which the ventricles squeeze blood out. Auscult marks it as the gap from the end \
         of S1 to the start of S2.",
        "At rest it is the shorter gap. Look for any sound that fills it.";
    S2: "S2",
        "The second heart sound, the \"dub\". The aortic and pulmonary valves close as the ventricles finish \
         squeezing.",
        "It is usually shorter and higher than S1, and the longer gap follows it.";
    DIASTOLE: "Diastole",
        "The part of the beat in which the ventricles relax and fill. Auscult marks it as the gap from the end of \
         S2 to the next S1.",
        "At rest it is the longer gap, and it shortens most when the heart speeds up. It is usually quiet.";
    VALVES: "Valves",
        "Four one-way doors. The mitral (left) and tricuspid (right) let blood from the atria into the ventricles. \
         The aortic (left) and pulmonary (right) let it out.",
        "Their closing makes S1 and S2. They usually open in silence.";
    STENOSIS: "Stenosis",
        "A valve that is too narrow when open.",
        "Blood forced through it can make a murmur in the phase in which that valve is open.";
    REGURGITATION: "Regurgitation",
        "A valve that leaks when shut.",
        "Blood flowing back can make a murmur in the phase in which that valve is shut.";
    SPLIT: "Split S2",
        Finding::SplitS2.meaning(),
        "The aortic valve closes just before the pulmonary. Listen at the pulmonary site: a physiological split \
         widens on breathing in, and a fixed one stays the same.";
    S3: "S3",
        Finding::S3.meaning(),
        "It comes as blood rushes into the ventricle: \"lub-dub-ta\". Listen with the bell at the mitral site.";
    S4: "S4",
        Finding::S4.meaning(),
        "It comes as the atria push blood into a stiff ventricle: \"ta-lub-dub\". Listen with the bell at the \
         mitral site.";
    GALLOP: "Gallop",
        "A rhythm of three sounds to the beat, made by an S3 or an S4.",
        "Ask whether the third sound follows S2 or leads into S1.";
    CLICK_OR_SNAP: "Click or snap",
        Finding::Click.meaning(),
        "Look for a thin, tall line in the spectrogram, apart from S1 and S2.";
    CLICK: "Click",
        "A short, high sound in systole, from a valve that opens abruptly or billows backwards.",
        "Listen with the diaphragm. Note whether it comes just after S1, or midway to S2.";
    SNAP: "Opening snap",
        "A short, high sound just after S2, from a stiff mitral valve as it opens.",
        "It is sharper and usually earlier than an S3, and later than the second part of a split S2.";
    MURMUR: "Murmur",
        "A drawn-out rushing, blowing or rumbling sound, made by turbulent blood. Many healthy hearts have one, \
         called innocent.",
        "Describe it by its timing, shape, pitch and loudness, and by where it is loudest.";
    SYSTOLIC_MURMUR: "Systolic murmur",
        Finding::SystolicMurmur.meaning(),
        "Look for sound that fills the same part of that gap in every beat. Noise comes and goes.";
    DIASTOLIC_MURMUR: "Diastolic murmur",
        Finding::DiastolicMurmur.meaning(),
        "It is often faint. Listen for a gap after S2 that is not silent.";
    CONTINUOUS_MURMUR: "Continuous murmur",
        "A murmur that runs from systole through S2 into diastole.",
        "Listen for a sound that does not pause at S2.";
    MURMUR_TIMING: "Murmur timing",
        "The part of its phase that a murmur fills: early, mid or late. A holosystolic murmur fills all of systole.",
        "Look for a quiet gap between the murmur and S1 or S2.";
    MURMUR_SHAPE: "Murmur shape",
        "How its loudness changes. Crescendo grows, decrescendo fades, diamond grows and then fades, and plateau \
         stays level.",
        "The envelope shows the shape best.";
    MURMUR_PITCH: "Murmur pitch",
        "How high the murmur sounds. A rumble is low, and a blowing murmur is high.",
        "Look at how far up the spectrogram it reaches. The stethoscope changes this too.";
    MURMUR_GRADE: "Murmur grade",
        "Loudness at the bedside, from 1 to 6. 1: heard only with effort. 2: soft, but heard at once. 3: loud. 4: \
         loud, with a thrill. 5: heard with only the rim on the chest. 6: heard just off the chest.",
        "A recording cannot give the grade, because its level depends on the device, and a thrill must be felt.";
    THRILL: "Thrill",
        "The vibration of a loud murmur, felt with a hand on the chest.",
        "It sets grades 4 to 6 apart from the softer ones.";
    PREMATURE_BEATS: "Premature beats",
        Finding::PrematureBeats.meaning(),
        "Look for one short interval, often with a pause after it. Such a beat is also called an extrasystole.";
    IRREGULAR_RHYTHM: "Irregular rhythm",
        Finding::IrregularRhythm.meaning(),
        "Try to tap along. Breathing changes the rate too, but in slow, smooth waves.";
    BREATH: "Breath sounds",
        "The rush of air in the lungs, louder on breathing in.",
        "They keep no time with the beat, and stop when the breath is held. A murmur does neither.";
    AORTIC_SITE: "Aortic site",
        "The second rib space, just to the patient's right of the breastbone.",
        "Sounds of the aortic valve carry here. S2 is usually louder than S1.";
    PULMONARY_SITE: "Pulmonary site",
        "The second rib space, just to the patient's left of the breastbone.",
        "Sounds of the pulmonary valve carry here. It is the best place to hear S2 split.";
    TRICUSPID_SITE: "Tricuspid site",
        "The fourth rib space, just to the patient's left of the breastbone.",
        "Sounds of the tricuspid valve and the right ventricle carry here.";
    MITRAL_SITE: "Mitral site",
        "The fifth rib space, below the middle of the left collarbone. It lies over the heart's tip, the apex.",
        "Sounds of the mitral valve carry here. S1 is usually louder than S2.";
    BELL: "Bell",
        "The small, open cup of a stethoscope. Rested lightly on the skin, it brings out low sounds.",
        "Use it for S3, S4 and rumbles. Pressed hard, it acts like the diaphragm.";
    DIAPHRAGM: "Diaphragm",
        "The flat side of a stethoscope. Pressed firmly, it weakens low sounds, so that high ones stand out.",
        "Use it for S1 and S2, splits, clicks and blowing murmurs.";
    ECG: "ECG",
        "The electrocardiogram: the heart's electrical activity, picked up on the skin.",
        "Each electrical wave comes just before the movement that it sets off, so it tells S1 from S2.";
    P_WAVE: "P wave",
        "The small ECG wave that makes the atria, the heart's upper chambers, squeeze.",
        "An S4 falls between it and S1.";
    QRS: "QRS complex and R peak",
        "The sharp ECG spike that makes the ventricles squeeze. Its upward tip is the R peak.",
        "S1 comes just after it.";
    T_WAVE: "T wave",
        "The broad ECG wave of the ventricles' electrical recovery.",
        "S2 comes near its end.";
}
