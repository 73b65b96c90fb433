//! Where on the chest a recording was made.

use serde::{Deserialize, Serialize};

use crate::text;

/// A listening site: the area of one of the four valves, or anywhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Site {
    #[serde(rename = "AV")]
    Aortic,
    #[serde(rename = "PV")]
    Pulmonary,
    #[serde(rename = "TV")]
    Tricuspid,
    #[serde(rename = "MV")]
    Mitral,
    #[serde(rename = "Phc")]
    Other,
}

impl Site {
    pub const ALL: [Self; 5] = [Self::Aortic, Self::Pulmonary, Self::Tricuspid, Self::Mitral, Self::Other];
    pub const VALVES: [Self; 4] = [Self::Aortic, Self::Pulmonary, Self::Tricuspid, Self::Mitral];

    /// As in CirCor.
    pub fn code(self) -> &'static str {
        match self {
            Self::Aortic => "AV",
            Self::Pulmonary => "PV",
            Self::Tricuspid => "TV",
            Self::Mitral => "MV",
            Self::Other => "Phc",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Aortic => "Aortic",
            Self::Pulmonary => "Pulmonary",
            Self::Tricuspid => "Tricuspid",
            Self::Mitral => "Mitral",
            Self::Other => "Other site",
        }
    }

    /// On the chest diagram, as shares of its width and height. The patient's left is on the right.
    pub fn place(self) -> [f32; 2] {
        match self {
            Self::Aortic => [0.415, 0.38],
            Self::Pulmonary => [0.585, 0.38],
            Self::Tricuspid => [0.555, 0.62],
            Self::Mitral => [0.70, 0.73],
            Self::Other => [0.33, 0.73],
        }
    }

    /// What else people call it, in lower case and without spaces.
    fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Aortic => &["aor", "aorta", "rusb", "ursb", "rightuppersternalborder"],
            Self::Pulmonary => &["pul", "pulm", "pulmonic", "lusb", "ulsb", "leftuppersternalborder"],
            Self::Tricuspid => &["tri", "tric", "llsb", "leftlowersternalborder", "lowerleftsternalborder"],
            Self::Mitral => &["mit", "apex", "apical"],
            Self::Other => &["erb", "erbs"],
        }
    }

    fn is_called(self, key: &str) -> bool {
        text::key(self.code()) == key || text::key(self.title()) == key || self.aliases().contains(&key)
    }

    pub fn parse(text: &str) -> Option<Self> {
        let key = text::key(text);
        Self::ALL.into_iter().find(|site| site.is_called(&key))
    }
}
