//! The analysis of heart sounds behind Auscult.

#[doc(hidden)]
pub mod dsp;
#[doc(hidden)]
pub mod forest;
#[doc(hidden)]
pub mod heart;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod net;
#[doc(hidden)]
pub mod sound;
#[doc(hidden)]
pub mod text;
