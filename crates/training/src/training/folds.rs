//! The models of a cross-validation, kept in a folder as `fold-N.model`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::{heart::model::Model, model_file};

pub fn model_name(fold: usize) -> String {
    format!("fold-{fold}")
}

pub fn model_path(folder: &Path, fold: usize) -> PathBuf {
    folder.join(format!("{}.model", model_name(fold)))
}

/// The lowest fold that has a model in `folder`.
pub fn first_kept(folder: &Path) -> Option<usize> {
    let names = std::fs::read_dir(folder).ok()?.flatten().map(|file| file.file_name());
    names.filter_map(|name| name.to_str()?.strip_prefix("fold-")?.strip_suffix(".model")?.parse().ok()).min()
}

pub fn load_model(folder: &Path, fold: usize) -> Result<Model> {
    model_file::open(&model_path(folder, fold))
}
