//! What the virtual patient can have, and what a student is told of it. docs/learn.md credits the sources.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::ChestPiece;
use crate::labels::document::Site;

/// A heart that the virtual patient can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Normal,
    PhysiologicalSplit,
    FixedSplit,
    S3,
    S4,
    InnocentMurmur,
    AorticStenosis,
    AorticRegurgitation,
    MitralStenosis,
    MitralRegurgitation,
    MitralProlapse,
    SeptalDefect,
    PatentDuctus,
    PrematureBeats,
    IrregularRhythm,
}

/// A few sentences on one condition.
pub struct Lesson {
    pub cause: &'static str,
    pub listen_for: &'static str,
}

impl Condition {
    pub fn title(self) -> &'static str {
        match self {
            Self::Normal => "Normal",
            Self::PhysiologicalSplit => "Physiological split S2",
            Self::FixedSplit => "Fixed split S2",
            Self::S3 => "Third heart sound",
            Self::S4 => "Fourth heart sound",
            Self::InnocentMurmur => "Innocent murmur",
            Self::AorticStenosis => "Aortic stenosis",
            Self::AorticRegurgitation => "Aortic regurgitation",
            Self::MitralStenosis => "Mitral stenosis",
            Self::MitralRegurgitation => "Mitral regurgitation",
            Self::MitralProlapse => "Mitral valve prolapse",
            Self::SeptalDefect => "Ventricular septal defect",
            Self::PatentDuctus => "Patent ductus",
            Self::PrematureBeats => "Premature beats",
            Self::IrregularRhythm => "Irregular rhythm",
        }
    }

    /// Where and how it is heard best.
    pub fn best_heard(self) -> (Site, ChestPiece) {
        use ChestPiece::{Bell, Diaphragm};
        match self {
            Self::Normal | Self::MitralRegurgitation | Self::MitralProlapse => (Site::Mitral, Diaphragm),
            Self::PrematureBeats | Self::IrregularRhythm => (Site::Mitral, Diaphragm),
            Self::PhysiologicalSplit | Self::FixedSplit | Self::PatentDuctus => (Site::Pulmonary, Diaphragm),
            Self::S3 | Self::S4 | Self::MitralStenosis => (Site::Mitral, Bell),
            Self::InnocentMurmur => (Site::Tricuspid, Bell),
            Self::AorticStenosis => (Site::Aortic, Diaphragm),
            Self::AorticRegurgitation | Self::SeptalDefect => (Site::Tricuspid, Diaphragm),
        }
    }

    /// Whether it shows only over several beats.
    pub fn is_of_rhythm(self) -> bool {
        matches!(self, Self::PrematureBeats | Self::IrregularRhythm)
    }

    /// Those that it is most easily taken for.
    pub fn look_alikes(self) -> [Self; 4] {
        use Condition::*;
        match self {
            Normal => [PhysiologicalSplit, S3, S4, InnocentMurmur],
            PhysiologicalSplit => [FixedSplit, Normal, S3, S4],
            FixedSplit => [PhysiologicalSplit, Normal, S3, S4],
            S3 => [S4, FixedSplit, Normal, MitralStenosis],
            S4 => [S3, FixedSplit, Normal, MitralProlapse],
            InnocentMurmur => [AorticStenosis, SeptalDefect, MitralRegurgitation, Normal],
            AorticStenosis => [MitralRegurgitation, InnocentMurmur, SeptalDefect, AorticRegurgitation],
            AorticRegurgitation => [MitralStenosis, PatentDuctus, AorticStenosis, MitralRegurgitation],
            MitralStenosis => [AorticRegurgitation, S3, MitralProlapse, S4],
            MitralRegurgitation => [SeptalDefect, AorticStenosis, MitralProlapse, InnocentMurmur],
            MitralProlapse => [MitralRegurgitation, AorticStenosis, MitralStenosis, S4],
            SeptalDefect => [MitralRegurgitation, AorticStenosis, InnocentMurmur, PatentDuctus],
            PatentDuctus => [AorticRegurgitation, SeptalDefect, AorticStenosis, MitralStenosis],
            PrematureBeats => [IrregularRhythm, Normal, S3, S4],
            IrregularRhythm => [PrematureBeats, Normal, S3, S4],
        }
    }

    pub fn lesson(self) -> Lesson {
        let (cause, listen_for) = match self {
            Self::Normal => (
                "Each beat has two sounds. S1, the \"lub\", comes as the mitral and tricuspid valves shut and the ventricles \
                 start to squeeze. S2, the \"dub\", comes as the aortic and pulmonary valves shut behind the blood.",
                "The short gap, from S1 to S2, is systole. The long one is diastole, so the sound after the long gap is S1. \
                 S1 is the louder at the mitral site, and S2 at the aortic.",
            ),
            Self::PhysiologicalSplit => (
                "S2 is two valves: the aortic (A2), then the pulmonary (P2). Breathing in draws more blood into the right \
                 ventricle, which takes longer to empty, so P2 comes late. That is healthy.",
                "S2 comes apart on breathing in, and is one sound again on breathing out. Try deep breathing, then a held \
                 breath. P2 is soft, and does not carry to the mitral site.",
            ),
            Self::FixedSplit => (
                "A hole between the atria keeps the right ventricle overfilled all the time. The pulmonary valve (P2) then \
                 always shuts well after the aortic (A2), and breathing changes nothing.",
                "Two crisp parts of S2, equally far apart in every beat, even with the breath held. They are closer \
                 together and higher than S2 and an S3.",
            ),
            Self::S3 => (
                "Blood rushes into the ventricle early in diastole, and stops short. That is common in healthy young people. \
                 Later in life it suggests an overfilled or failing ventricle.",
                "A dull thud about 150 ms after S2: lub-dub-uh. It is so low that the diaphragm all but loses it. \
                 Use headphones.",
            ),
            Self::S4 => (
                "At the end of diastole the atria push blood into a ventricle that is stiff, often from years of high blood \
                 pressure. Without an atrial beat there is no S4.",
                "A dull thud just before S1: uh-lub-dub. On the ECG it follows the P wave. It is so low that the diaphragm \
                 all but loses it. Use headphones.",
            ),
            Self::InnocentMurmur => (
                "Brisk flow out of a healthy left ventricle sets up a vibration. This kind, Still's murmur, is common in \
                 children, and needs no treatment.",
                "A soft, short, low hum early in systole, with silence before S2. It stays near the lower left \
                 edge of the breastbone, and S1 and S2 are normal.",
            ),
            Self::AorticStenosis => (
                "The aortic valve is stiff and narrow. The jet through it grows as the ventricle squeezes harder, and fades \
                 as that relaxes. The stiff valve also shuts softly.",
                "A harsh murmur that swells and fades between S1 and a quiet S2. Follow it up towards the neck, where it \
                 is still loud.",
            ),
            Self::AorticRegurgitation => (
                "The aortic valve leaks, so blood falls back into the ventricle as soon as it has shut. The leak is \
                 strongest at first, while the pressure in the aorta is highest.",
                "A soft, high sigh that starts at S2 and dies away, along the left edge of the breastbone. It is easily \
                 missed under the breath sounds.",
            ),
            Self::MitralStenosis => (
                "The mitral valve is scarred and narrow. It snaps as it opens, blood rumbles through it during diastole, and \
                 it shuts loudly.",
                "A loud S1, a sharp snap about 80 ms after S2, then a low rumble that swells again just before S1. \
                 The rumble needs the bell, and the snap the diaphragm.",
            ),
            Self::MitralRegurgitation => (
                "The mitral valve leaks. The ventricle is at a higher pressure than the atrium for all of systole, so blood \
                 blows backwards from start to end.",
                "A blowing murmur of even loudness, with no gap after S1 or before S2. Follow it out towards the left \
                 armpit, where it is still loud.",
            ),
            Self::MitralProlapse => (
                "A floppy mitral leaflet billows back into the atrium partway through systole. It clicks as it is pulled \
                 taut, and may leak from then on.",
                "Silence after S1, a sharp click in mid-systole, then a short murmur that runs up to S2.",
            ),
            Self::SeptalDefect => (
                "There is a hole in the wall between the ventricles. Blood is forced through it from left to right for all \
                 of systole.",
                "A loud, harsh murmur that fills systole. It is like that of mitral regurgitation, but loudest at the lower \
                 left edge of the breastbone, and faint in the armpit.",
            ),
            Self::PatentDuctus => (
                "A vessel that joins the aorta to the pulmonary artery before birth has stayed open. The aorta is always at \
                 the higher pressure, so the flow never stops.",
                "A murmur like a machine, which builds to S2, runs straight through it and fades during diastole. It is \
                 loudest below the left collarbone.",
            ),
            Self::PrematureBeats => (
                "Now and then a spot in a ventricle fires before its time. The next regular beat is blocked, so a pause \
                 follows. A few such beats are common in healthy people.",
                "A steady rhythm, an early beat, a pause, and the old rhythm again. On the ECG the early beat is wide, \
                 and has no P wave.",
            ),
            Self::IrregularRhythm => (
                "In atrial fibrillation the atria quiver instead of beating, and their signals reach the ventricles at \
                 random.",
                "No pattern at all: you cannot tap your foot to it. The loudness of S1 changes from beat to beat. The ECG \
                 has no P waves.",
            ),
        };
        Lesson { cause, listen_for }
    }
}
