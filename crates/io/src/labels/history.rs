//! Undo and redo, by keeping whole documents.

use std::collections::VecDeque;

use super::document::Document;

/// Long recordings have large documents, so the history is bounded by the marks that it holds.
const MOST_MARKS: usize = 2_000_000;
/// The rest of a document counts as this many marks.
const OVERHEAD_IN_MARKS: usize = 100;
/// These are kept however large the document is.
const LEAST_STEPS: usize = 20;

/// A document with its earlier and its undone versions.
#[derive(Default)]
pub struct History {
    now: Document,
    past: VecDeque<Document>,
    undone: Vec<Document>,
    open_gesture: Option<&'static str>,
}

impl History {
    pub fn new(document: Document) -> Self {
        Self { now: document, ..Self::default() }
    }

    pub fn document(&self) -> &Document {
        &self.now
    }

    /// Changes in one `gesture`, such as a drag or typing in a field, make one step until it ends.
    /// Returns whether anything changed.
    pub fn change(&mut self, gesture: Option<&'static str>, change: impl FnOnce(&mut Document)) -> bool {
        let mut next = self.now.clone();
        change(&mut next);
        if next == self.now {
            return false;
        }
        let before = std::mem::replace(&mut self.now, next);
        if gesture.is_none() || gesture != self.open_gesture {
            self.past.push_back(before);
        }
        let most_steps = (MOST_MARKS / (self.now.marks().len() + OVERHEAD_IN_MARKS)).max(LEAST_STEPS);
        self.past.drain(..self.past.len().saturating_sub(most_steps));
        self.open_gesture = gesture;
        self.undone.clear();
        true
    }

    pub fn end_gesture(&mut self) {
        self.open_gesture = None;
    }

    /// Takes back what `gesture` has changed so far, and leaves nothing to redo. Returns whether there was anything.
    pub fn cancel(&mut self, gesture: &'static str) -> bool {
        let is_cancelled = self.open_gesture == Some(gesture) && self.undo();
        if is_cancelled {
            self.undone.pop();
        }
        is_cancelled
    }

    /// How many steps can be undone.
    pub fn depth(&self) -> usize {
        self.past.len()
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) -> bool {
        self.end_gesture();
        let Some(earlier) = self.past.pop_back() else { return false };
        self.undone.push(std::mem::replace(&mut self.now, earlier));
        true
    }

    pub fn redo(&mut self) -> bool {
        self.end_gesture();
        let Some(later) = self.undone.pop() else { return false };
        self.past.push_back(std::mem::replace(&mut self.now, later));
        true
    }
}
