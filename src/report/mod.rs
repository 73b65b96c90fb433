//! Results for people and programs: figures, pages and CSV. All of it is made without a window.

pub mod beat_table;
pub mod csv;
pub mod drawing;
pub mod figures;
mod font;
pub mod lab;
pub mod pages;
pub mod palette;
pub mod render;
