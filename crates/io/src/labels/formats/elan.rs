//! ELAN's `.eaf`: tiers of annotations, each between two time slots or attached to another annotation.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use roxmltree::Node;

use super::{Collector, Origin, imported_interval, source::LabelSource};
use crate::{files, heart::Interval, text};

/// The name of the tier that a new document has.
const UNNAMED_TIER: &str = "default";
const MS_PER_S: f64 = 1000.0;

/// A text on a tier.
pub struct Annotation<'a> {
    pub tier: &'a str,
    pub time: Interval,
    pub text: &'a str,
}

/// An annotation without text is named after its tier, because people keep a tier for each sound.
pub fn collect(annotations: &[Annotation], collector: &mut Collector) {
    for &Annotation { tier, time, text } in annotations {
        collector.add(time, if text.is_empty() && tier != UNNAMED_TIER { tier } else { text }, Origin::Imported);
    }
    let with_text = annotations.iter().filter(|annotation| !annotation.text.is_empty());
    let tiers = text::distinct(with_text.map(|annotation| annotation.tier.into()));
    if tiers.len() > 1 {
        collector.notes.push(format!("The tiers {} were merged, and their names are not kept.", tiers.join(", ")));
    }
}

fn elements<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |child| child.has_tag_name(name))
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or_default()
}

fn line_of(node: Node) -> String {
    format!("line {}", node.document().text_pos_at(node.range().start).row)
}

/// In seconds. `None` if the attribute is not there.
fn time_in(node: Node, name: &str) -> Result<Option<f64>> {
    let Some(value) = node.attribute(name) else { return Ok(None) };
    let ms = text::number(value).with_context(|| format!("{}: \"{value}\" is not a time", line_of(node)))?;
    Ok(Some(ms / MS_PER_S))
}

pub fn read(text: &str, source: &LabelSource) -> Result<Collector> {
    let xml = roxmltree::Document::parse(text.trim_start()).context("it is not well-formed XML")?;
    let root = xml.root_element();
    ensure!(root.has_tag_name("ANNOTATION_DOCUMENT"), "it is XML, but not an ELAN document");
    let unit = elements(root, "HEADER").find_map(|header| header.attribute("TIME_UNITS")).unwrap_or("milliseconds");
    ensure!(unit == "milliseconds", "its times are in {unit}, and only milliseconds are read");

    let mut collector = Collector::default();
    let origin_s = media_origin(root, source)?;
    if origin_s != 0.0 {
        collector.notes.push(format!("The times were moved by {origin_s} s, the recording's offset in ELAN."));
    }
    let times = Times::of_document(root)?;
    if times.estimated > 0 {
        let boundaries = text::count(times.estimated, "division");
        collector.notes.push(format!("Spaced {boundaries} evenly, for which ELAN holds no time."));
    }
    let mut annotations = Vec::new();
    let mut without_time = 0;
    for tier in elements(root, "TIER") {
        for node in elements(tier, "ALIGNABLE_ANNOTATION").chain(elements(tier, "REF_ANNOTATION")) {
            let Some(time) = times.annotations.get(attribute(node, "ANNOTATION_ID")) else {
                without_time += 1;
                continue;
            };
            let time =
                imported_interval(time.start_s + origin_s, time.end_s + origin_s).with_context(|| line_of(node))?;
            let text = elements(node, "ANNOTATION_VALUE").find_map(|value| value.text()).unwrap_or_default();
            annotations.push(Annotation { tier: attribute(tier, "TIER_ID"), time, text: text.trim() });
        }
    }
    if without_time > 0 {
        collector.notes.push(format!("Left out {} without a time.", text::count(without_time, "annotation")));
    }
    collect(&annotations, &mut collector);
    Ok(collector)
}

/// The time in the recording at which ELAN's timeline starts. Of several media, the one named like the recording
/// counts, or else the first sound.
fn media_origin(root: Node, source: &LabelSource) -> Result<f64> {
    let wanted = source.recording.map(files::stem_of);
    let rank = |media: &Node| {
        let stem = files::stem_of(attribute(*media, "MEDIA_URL").as_ref()).replace("%20", " ");
        (Some(stem) != wanted, !attribute(*media, "MIME_TYPE").starts_with("audio"))
    };
    let Some(media) = elements(root, "MEDIA_DESCRIPTOR").min_by_key(rank) else { return Ok(0.0) };
    Ok(time_in(media, "TIME_ORIGIN")?.unwrap_or(0.0))
}

/// The times that are known so far, by id.
#[derive(Default)]
struct Times<'a> {
    slots: HashMap<&'a str, f64>,
    annotations: HashMap<&'a str, Interval>,
    /// How many boundaries were placed by dividing a stretch evenly.
    estimated: usize,
}

impl<'a> Times<'a> {
    fn of_document(root: Node<'a, 'a>) -> Result<Self> {
        let mut times = Self::default();
        for slot in elements(root, "TIME_SLOT") {
            if let Some(time_s) = time_in(slot, "TIME_VALUE")? {
                times.slots.insert(attribute(slot, "TIME_SLOT_ID"), time_s);
            }
        }
        for tier in parents_first(root) {
            times.place_aligned(tier);
            times.place_references(tier);
        }
        Ok(times)
    }

    /// Slots without a time are spread evenly between the nearest that have one, as ELAN draws them.
    fn place_aligned(&mut self, tier: Node<'a, 'a>) {
        let slots_of = |node: Node<'a, 'a>| (attribute(node, "TIME_SLOT_REF1"), attribute(node, "TIME_SLOT_REF2"));
        let mut next: HashMap<&str, &str> = elements(tier, "ALIGNABLE_ANNOTATION").map(slots_of).collect();
        for (start, mut slot) in elements(tier, "ALIGNABLE_ANNOTATION").map(slots_of) {
            let Some(&start_s) = self.slots.get(start) else { continue };
            let mut unaligned = Vec::new();
            while !self.slots.contains_key(slot)
                && let Some(following) = next.remove(slot)
            {
                unaligned.push(slot);
                slot = following;
            }
            let Some(&end_s) = self.slots.get(slot) else { continue };
            let parts = unaligned.len() + 1;
            for (part, slot) in (1..).zip(unaligned) {
                self.slots.insert(slot, Interval::new(start_s, end_s).at(f64::from(part) / parts as f64));
                self.estimated += 1;
            }
        }
        for node in elements(tier, "ALIGNABLE_ANNOTATION") {
            let (start, end) = slots_of(node);
            if let (Some(&start_s), Some(&end_s)) = (self.slots.get(start), self.slots.get(end)) {
                self.annotations.insert(attribute(node, "ANNOTATION_ID"), Interval::new(start_s, end_s));
            }
        }
    }

    /// The annotations of a tier that refer to one parent share its time evenly.
    fn place_references(&mut self, tier: Node<'a, 'a>) {
        let mut families: HashMap<&str, Vec<Node>> = HashMap::new();
        for node in elements(tier, "REF_ANNOTATION") {
            families.entry(attribute(node, "ANNOTATION_REF")).or_default().push(node);
        }
        for (parent, children) in families {
            let Some(&whole) = self.annotations.get(parent) else { continue };
            let share = |index: usize| index as f64 / children.len() as f64;
            for (index, id) in in_order(&children).into_iter().enumerate() {
                self.annotations.insert(id, whole.part(share(index), share(index + 1)));
            }
            self.estimated += children.len() - 1;
        }
    }
}

/// The ids of annotations that each name the one before them. If they do not form a chain, in the file's order.
fn in_order<'a>(siblings: &[Node<'a, 'a>]) -> Vec<&'a str> {
    let id_of = |node: &Node<'a, 'a>| attribute(*node, "ANNOTATION_ID");
    let mut after: HashMap<&str, &str> =
        siblings.iter().map(|node| (attribute(*node, "PREVIOUS_ANNOTATION"), id_of(node))).collect();
    let mut chain = Vec::new();
    while let Some(id) = after.remove(chain.last().copied().unwrap_or_default()) {
        chain.push(id);
    }
    if chain.len() == siblings.len() { chain } else { siblings.iter().map(id_of).collect() }
}

/// The tiers, each after the one that it takes its times from.
fn parents_first<'a>(root: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
    let mut tiers: Vec<Node> = elements(root, "TIER").collect();
    let parents: HashMap<&str, &str> =
        tiers.iter().filter_map(|tier| Some((tier.attribute("TIER_ID")?, tier.attribute("PARENT_REF")?))).collect();
    tiers.sort_by_cached_key(|&tier| {
        let ancestors = std::iter::successors(tier.attribute("TIER_ID"), |id| parents.get(id).copied());
        ancestors.take(parents.len() + 1).count()
    });
    tiers
}
