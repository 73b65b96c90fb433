//! The models that a user can name: the engine's own, one more that the program carries, and any file.

use std::path::Path;

use anyhow::{Result, anyhow};

pub use crate::heart::model::DEFAULT;
use crate::{
    heart::{model::Model, model_bytes},
    model_file,
};

const PHYSIONET_2016: &str = "physionet2016";
pub const BUNDLED: [&str; 2] = [DEFAULT, PHYSIONET_2016];

pub fn load(name_or_path: &str) -> Result<Model> {
    let path = Path::new(name_or_path);
    match name_or_path {
        DEFAULT => Ok(Model::bundled()),
        PHYSIONET_2016 => model_bytes::decode(PHYSIONET_2016, include_bytes!("../assets/physionet2016.model")),
        _ if path.is_file() => model_file::open(path),
        // It may be a misspelt name.
        _ => model_file::open(path)
            .map_err(|error| anyhow!("{error:#} (the bundled models are {})", BUNDLED.join(" and "))),
    }
}
