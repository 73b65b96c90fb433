//! Praat's TextGrid. The long and the short form hold the same strings and numbers in the same order.
//!
//! Who made each label goes in a parallel tier whose name ends in " origin".

use anyhow::{Result, anyhow, bail, ensure};

use super::{Collector, Document, LATEST_S, Origin, ROUNDING_S, Region, imported_interval, seconds, tile};
use crate::{heart::Interval, text};

const ORIGIN_SUFFIX: &str = " origin";
const STATE_TIER: &str = "states";
const REGION_TIER: &str = "regions";
/// A shorter label is written as a point.
const SHORTEST_INTERVAL_S: f64 = 5e-6;
/// Even a grid without labels is given this length.
const SHORTEST_GRID_S: f64 = 0.001;

/// Reads the next string or number, skipping the names, indices and comments between them.
struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    /// Takes everything before the first character that `stops`.
    fn advance_until(&mut self, stops: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(stops).unwrap_or(self.rest.len()))
    }

    /// Stops before a quotation mark, or gives a word that is a value.
    fn next_value(&mut self) -> Option<&'a str> {
        loop {
            let skipped = self.advance_until(|c| !c.is_whitespace() && c != '=');
            match self.rest.chars().next()? {
                '"' => return None,
                '!' => {
                    self.advance_until(|c| c == '\n');
                }
                '[' => {
                    self.advance_until(|c| c == ']');
                }
                first => {
                    let word = self.advance_until(|c| c.is_whitespace() || "=\"[".contains(c));
                    if skipped.contains('=') || first.is_ascii_digit() || "-+.".contains(first) {
                        return Some(word);
                    }
                }
            }
        }
    }

    fn number(&mut self) -> Result<f64> {
        let word = self.next_value();
        word.and_then(text::number)
            .ok_or_else(|| anyhow!("line {}: expected a number, found {}", self.line, word.unwrap_or("none")))
    }

    fn string(&mut self) -> Result<String> {
        ensure!(
            self.next_value().is_none() && !self.rest.is_empty(),
            "line {}: expected text in quotation marks",
            self.line
        );
        let mut text = String::new();
        loop {
            let Some(length) = self.rest[1..].find('"') else {
                bail!("line {}: the text has no closing quotation mark", self.line)
            };
            text += &self.advance(length + 2)[1..=length];
            if !self.rest.starts_with('"') {
                return Ok(text);
            }
            text.push('"');
        }
    }
}

/// One track of labels: either points, or intervals that do not overlap.
struct Tier {
    name: String,
    of_points: bool,
    labels: Vec<(Interval, String)>,
}

impl Tier {
    fn new(name: String, of_points: bool) -> Self {
        Self { name, of_points, labels: Vec::new() }
    }

    fn gives_origins(&self) -> bool {
        self.name.ends_with(ORIGIN_SUFFIX) && self.labels.iter().all(|(_, label)| Origin::parse(label).is_some())
    }

    /// In a tier of origins. A label that was moved in Praat no longer matches its twin, and is no longer known to be
    /// the model's.
    fn origin_at(&self, time: Interval) -> Option<Origin> {
        let index = self.labels.partition_point(|(other, _)| other.start_s < time.start_s);
        let (twin_time, origin) = self.labels.get(index)?;
        if *twin_time == time { Origin::parse(origin) } else { None }
    }

    /// Intervals may touch, but points must be apart.
    fn has_room_from(&self, start_s: f64) -> bool {
        let slack_s = if self.of_points { -ROUNDING_S } else { ROUNDING_S };
        self.labels.last().is_none_or(|(last, _)| last.end_s <= start_s + slack_s)
    }
}

fn read_tier(tokens: &mut Tokens) -> Result<Tier> {
    let class = tokens.string()?;
    ensure!(
        ["IntervalTier", "TextTier"].contains(&class.as_str()),
        "line {}: \"{class}\" is not a kind of tier",
        tokens.line
    );
    let mut tier = Tier::new(tokens.string()?, class == "TextTier");
    let _start_s = tokens.number()?;
    let _end_s = tokens.number()?;
    let count = tokens.number()?;
    for _ in 0..count as u64 {
        let start_s = tokens.number()?;
        let end_s = if tier.of_points { start_s } else { tokens.number()? };
        let line = tokens.line;
        let label = tokens.string()?;
        if tier.of_points || !label.trim().is_empty() {
            let time = imported_interval(start_s, end_s).map_err(|error| anyhow!("line {line}: {error}"))?;
            tier.labels.push((time, label));
        }
    }
    Ok(tier)
}

pub fn read(text: &str) -> Result<Collector> {
    let mut tokens = Tokens { rest: text, line: 1 };
    let is_textgrid = tokens.string().is_ok_and(|kind| kind.starts_with("ooTextFile"))
        && tokens.string().is_ok_and(|class| class == "TextGrid");
    ensure!(is_textgrid, "line {}: it is not a TextGrid saved as text", tokens.line);
    let _start_s = tokens.number()?;
    let end_s = tokens.number()?;
    let count = if tokens.rest.contains("<exists>") { tokens.number()? } else { 0.0 };
    let mut tiers = Vec::new();
    for _ in 0..count as u64 {
        tiers.push(read_tier(&mut tokens)?);
    }
    ensure!(
        tokens.next_value().is_none() && tokens.rest.is_empty(),
        "line {}: there is more here than the sizes above announce",
        tokens.line
    );

    Ok(Collector { known_length_s: end_s.min(LATEST_S), ..labels_in(&tiers) })
}

fn labels_in(tiers: &[Tier]) -> Collector {
    let mut collector = Collector::default();
    for tier in tiers.iter().filter(|tier| !tier.gives_origins()) {
        let origins = tiers.iter().find(|other| other.name.strip_suffix(ORIGIN_SUFFIX) == Some(&tier.name));
        for (time, label) in &tier.labels {
            let origin = origins.and_then(|origins| origins.origin_at(*time)).unwrap_or_default();
            if tier.name.starts_with(REGION_TIER) {
                collector.regions.push(Region { time: *time, text: label.clone(), band_hz: None, origin });
            } else {
                collector.add(*time, label, origin);
            }
        }
    }
    collector
}

/// A tier of labels, and the parallel one that says who made each.
struct TierPair {
    texts: Tier,
    origins: Tier,
}

/// Spreads labels over as many tiers as keep them from overlapping, with points apart from intervals.
fn tiers_for<'a>(name: &str, labels: impl Iterator<Item = (Interval, &'a str, Origin)>) -> Vec<Tier> {
    let mut labels: Vec<_> = labels.collect();
    labels.sort_by(|(a, ..), (b, ..)| a.start_s.total_cmp(&b.start_s));
    let mut pairs: Vec<TierPair> = Vec::new();
    for (time, label, origin) in labels {
        let is_point = time.length() < SHORTEST_INTERVAL_S;
        let fits = |pair: &TierPair| pair.texts.of_points == is_point && pair.texts.has_room_from(time.start_s);
        let index = pairs.iter().position(fits).unwrap_or(pairs.len());
        if index == pairs.len() {
            let name = if index == 0 { name.into() } else { format!("{name} {}", index + 1) };
            let origins = Tier::new(format!("{name}{ORIGIN_SUFFIX}"), is_point);
            pairs.push(TierPair { texts: Tier::new(name, is_point), origins });
        }
        pairs[index].texts.labels.push((time, label.into()));
        pairs[index].origins.labels.push((time, origin.id().into()));
    }
    let mut tiers = Vec::new();
    for TierPair { texts, origins } in pairs {
        tiers.push(texts);
        if origins.labels.iter().any(|(_, origin)| origin != Origin::Imported.id()) {
            tiers.push(origins);
        }
    }
    tiers
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn push_line(grid: &mut String, depth: usize, content: &str) {
    *grid += &format!("{}{content}\n", "    ".repeat(depth));
}

fn write_tier(grid: &mut String, Tier { name, of_points, labels }: Tier, end_s: f64) {
    let class = if of_points { "TextTier" } else { "IntervalTier" };
    let unit = if of_points { "points" } else { "intervals" };
    let labels = if of_points {
        labels
    } else {
        tile(labels, end_s).into_iter().map(|(time, label)| (time, label.unwrap_or_default())).collect()
    };
    push_line(grid, 2, &format!("class = \"{class}\""));
    push_line(grid, 2, &format!("name = {}", quoted(&name)));
    push_line(grid, 2, "xmin = 0");
    push_line(grid, 2, &format!("xmax = {}", seconds(end_s)));
    push_line(grid, 2, &format!("{unit}: size = {}", labels.len()));
    for (number, (time, label)) in (1..).zip(labels) {
        push_line(grid, 2, &format!("{unit} [{number}]:"));
        if of_points {
            push_line(grid, 3, &format!("number = {}", seconds(time.start_s)));
            push_line(grid, 3, &format!("mark = {}", quoted(&label)));
        } else {
            push_line(grid, 3, &format!("xmin = {}", seconds(time.start_s)));
            push_line(grid, 3, &format!("xmax = {}", seconds(time.end_s)));
            push_line(grid, 3, &format!("text = {}", quoted(&label)));
        }
    }
}

pub fn write(document: &Document) -> String {
    let marks = document.marks().iter().map(|mark| (mark.time, mark.kind.name(), mark.origin));
    let regions = document.regions.iter().map(|region| (region.time, region.text.as_str(), region.origin));
    let mut tiers = tiers_for(STATE_TIER, marks);
    tiers.extend(tiers_for(REGION_TIER, regions));
    if tiers.is_empty() {
        tiers.push(Tier { name: STATE_TIER.into(), of_points: false, labels: Vec::new() });
    }
    let end_s = document.end_s().max(SHORTEST_GRID_S);
    let mut grid = String::from("File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n");
    grid += &format!("xmin = 0\nxmax = {}\ntiers? <exists>\nsize = {}\nitem []:\n", seconds(end_s), tiers.len());
    for (number, tier) in (1..).zip(tiers) {
        push_line(&mut grid, 1, &format!("item [{number}]:"));
        write_tier(&mut grid, tier, end_s);
    }
    grid
}
