//! Praat's TextGrid. The long and the short form hold the same strings and numbers in the same order.
//!
//! Who made each label goes in a parallel tier whose name ends in " origin".

use std::fmt::Write;

use anyhow::{Result, anyhow, bail, ensure};

use super::{Collector, Document, Origin, Region, interval, seconds, tile};
use crate::{heart::Interval, text};

const ORIGIN_SUFFIX: &str = " origin";
const REGION_TIER: &str = "regions";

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

    /// Stops before a quotation mark, or gives a word that is a value.
    fn next_value(&mut self) -> Option<&'a str> {
        loop {
            let skipped = self
                .advance(self.rest.len() - self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '=').len());
            let end_of = |stop: &dyn Fn(char) -> bool| self.rest.find(stop).unwrap_or(self.rest.len());
            match self.rest.chars().next()? {
                '"' => return None,
                '!' => drop(self.advance(end_of(&|c| c == '\n'))),
                '[' => drop(self.advance(end_of(&|c| c == ']'))),
                first => {
                    let word = self.advance(end_of(&|c| c.is_whitespace() || "=\"[".contains(c)));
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

struct Tier {
    name: String,
    of_points: bool,
    labels: Vec<(Interval, String)>,
}

fn read_tier(tokens: &mut Tokens) -> Result<Tier> {
    let class = tokens.string()?;
    ensure!(
        ["IntervalTier", "TextTier"].contains(&class.as_str()),
        "line {}: \"{class}\" is not a kind of tier",
        tokens.line
    );
    let mut tier = Tier { name: tokens.string()?, of_points: class == "TextTier", labels: Vec::new() };
    let (_start, _end, count) = (tokens.number()?, tokens.number()?, tokens.number()?);
    for _ in 0..count as u64 {
        let start_s = tokens.number()?;
        let end_s = if tier.of_points { start_s } else { tokens.number()? };
        let (line, label) = (tokens.line, tokens.string()?);
        if tier.of_points || !label.trim().is_empty() {
            tier.labels.push((interval(start_s, end_s).map_err(|error| anyhow!("line {line}: {error}"))?, label));
        }
    }
    Ok(tier)
}

pub fn read(text: &str) -> Result<Collector> {
    let mut tokens = Tokens { rest: text, line: 1 };
    let is_textgrid = tokens.string().is_ok_and(|kind| kind.starts_with("ooTextFile"))
        && tokens.string().is_ok_and(|class| class == "TextGrid");
    ensure!(is_textgrid, "line {}: it is not a TextGrid saved as text", tokens.line);
    let (_start, known_length_s) = (tokens.number()?, tokens.number()?);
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

    let mut collector = Collector { known_length_s: known_length_s.min(super::LATEST_S), ..Collector::default() };
    let gives_origins = |tier: &Tier| {
        tier.name.ends_with(ORIGIN_SUFFIX) && tier.labels.iter().all(|(_, label)| Origin::parse(label).is_some())
    };
    for tier in tiers.iter().filter(|tier| !gives_origins(tier)) {
        let origins = tiers
            .iter()
            .find(|other| other.name.strip_suffix(ORIGIN_SUFFIX) == Some(&tier.name))
            .map_or(&[][..], |other| &other.labels);
        for (time, label) in &tier.labels {
            // A label that was moved in Praat no longer matches its twin, and is no longer known to be the model's.
            let twin = origins
                .get(origins.partition_point(|(other, _)| other.start_s < time.start_s))
                .filter(|(other, _)| other == time);
            let origin = twin.and_then(|(_, origin)| Origin::parse(origin)).unwrap_or_default();
            if tier.name.starts_with(REGION_TIER) {
                collector.add_region(Region { time: *time, text: label.clone(), band_hz: None, origin });
            } else {
                collector.add(*time, label, origin);
            }
        }
    }
    Ok(collector)
}

/// Spreads labels over as many tiers as keep them from overlapping, with points apart from intervals.
fn tiers_for<'a>(name: &str, labels: impl Iterator<Item = (Interval, &'a str, Origin)>) -> Vec<Tier> {
    let mut labels: Vec<_> = labels.collect();
    labels.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    let mut pairs: Vec<[Tier; 2]> = Vec::new();
    for (time, label, origin) in labels {
        let of_points = time.length() < 5e-6;
        let slack_s = if of_points { -2e-6 } else { 2e-6 };
        let has_room = |[tier, _]: &[Tier; 2]| {
            tier.of_points == of_points
                && tier.labels.last().is_none_or(|(last, _)| last.end_s <= time.start_s + slack_s)
        };
        let index = pairs.iter().position(has_room).unwrap_or_else(|| {
            let name = if pairs.is_empty() { name.into() } else { format!("{name} {}", pairs.len() + 1) };
            pairs.push([name.clone(), name + ORIGIN_SUFFIX].map(|name| Tier { name, of_points, labels: Vec::new() }));
            pairs.len() - 1
        });
        pairs[index]
            .iter_mut()
            .zip([label, origin.id()])
            .for_each(|(tier, text)| tier.labels.push((time, text.into())));
    }
    let says_something = |tier: &Tier| {
        !tier.name.ends_with(ORIGIN_SUFFIX) || tier.labels.iter().any(|(_, origin)| origin != Origin::Imported.id())
    };
    pairs.into_iter().flatten().filter(says_something).collect()
}

pub fn write(document: &Document) -> String {
    let mut tiers = tiers_for("states", document.marks().iter().map(|mark| (mark.time, mark.kind.name(), mark.origin)));
    tiers.extend(tiers_for(
        REGION_TIER,
        document.regions.iter().map(|region| (region.time, region.text.as_str(), region.origin)),
    ));
    if tiers.is_empty() {
        tiers.push(Tier { name: "states".into(), of_points: false, labels: Vec::new() });
    }
    let end_s = document.end_s().max(0.001);
    let mut grid = String::new();
    let mut line = |depth: usize, content: String| {
        writeln!(grid, "{}{content}", "    ".repeat(depth)).expect("a string takes any write")
    };
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let end = seconds(end_s);
    line(
        0,
        format!(
            "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\nxmin = 0\nxmax = {end}\ntiers? <exists>\nsize = {}\nitem []:",
            tiers.len()
        ),
    );
    for (number, Tier { name, of_points, labels }) in (1..).zip(tiers) {
        let (class, unit) = if of_points { ("TextTier", "points") } else { ("IntervalTier", "intervals") };
        let labels = if of_points {
            labels
        } else {
            tile(labels, end_s).into_iter().map(|(time, label)| (time, label.unwrap_or_default())).collect()
        };
        line(1, format!("item [{number}]:"));
        let heading = [
            format!("class = \"{class}\""),
            format!("name = {}", quoted(&name)),
            "xmin = 0".into(),
            format!("xmax = {end}"),
            format!("{unit}: size = {}", labels.len()),
        ];
        heading.into_iter().for_each(|content| line(2, content));
        for (number, (time, label)) in (1..).zip(labels) {
            line(2, format!("{unit} [{number}]:"));
            let (start, end, label) = (seconds(time.start_s), seconds(time.end_s), quoted(&label));
            let fields = if of_points {
                vec![("number", start), ("mark", label)]
            } else {
                vec![("xmin", start), ("xmax", end), ("text", label)]
            };
            fields.into_iter().for_each(|(field, value)| line(3, format!("{field} = {value}")));
        }
    }
    grid
}
