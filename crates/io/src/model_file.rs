//! Models as files.

use std::path::Path;

use anyhow::{Context, Result, anyhow};

use crate::{
    files,
    heart::{model::Model, model_bytes},
    saving,
};

const LIMIT_MB: u64 = 100;

pub fn open(path: &Path) -> Result<Model> {
    let name = path.to_string_lossy();
    let bytes = files::read_limited(path, LIMIT_MB).map_err(|error| anyhow!(files::cause(&error)));
    bytes.and_then(|bytes| model_bytes::decode(&name, &bytes)).with_context(|| format!("cannot use the model {name}"))
}

pub fn save(model: &Model, path: &Path) -> Result<()> {
    saving::save(path, saving::Kind::Model, &model_bytes::encode(model)?).map(drop)
}
