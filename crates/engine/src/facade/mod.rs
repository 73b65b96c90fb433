//! The stable interface. Its types are its own, so that those inside the engine can change.

mod analysis;
mod explanation;
mod features;
mod model;

pub use self::{
    analysis::{Analysis, Finding, Span},
    explanation::{Explanation, Reason},
    features::{Features, Segment},
    model::{Error, Model, OperatingPoint},
};
