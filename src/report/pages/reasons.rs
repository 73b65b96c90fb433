//! The reasons for a finding, as a block of a page.

use super::heading;
use crate::{
    heart::{
        Finding,
        review::reasoning::{Illustrated, Reasoning},
    },
    report::{
        drawing::{Area, Drawing},
        figures::reasons::{self, GAUGE_EM},
    },
    text,
};

const PICTURE_HEIGHT: f32 = 80.0;
/// The picture's share of the block's width.
const PICTURE_SHARE: f32 = 0.44;
/// With this much width, the gauge fits beside the picture.
const WIDE: f32 = 450.0;

/// The reasons about `finding`, or else for the verdict. Moves the top of `room` to below them.
pub fn block(page: &mut Drawing, room: &mut Area, reasoning: &Reasoning, finding: Option<Finding>) {
    let answer = reasoning.shown(finding);
    match answer {
        Some(answer) => heading(page, room, &format!("Why: {}", text::uncapitalised(&answer.explanation.answer))),
        None if reasoning.checks().is_empty() => return,
        None => heading(page, room, "Why: nothing heard"),
    }
    let is_wide = room.width() >= WIDE;
    if !is_wide && let Some(answer) = answer {
        gauge(page, room, answer);
    }
    let (picture, mut words) = reasons::split(*room, PICTURE_HEIGHT, PICTURE_SHARE * room.width());
    if is_wide && let Some(answer) = answer {
        gauge(page, &mut words, answer);
    }
    reasons::legend(page, &mut words, reasoning, finding);
    room.top = picture.bottom.max(words.top);
    match answer {
        Some(answer) => {
            reasons::picture(page, picture, answer);
            if answer.explanation.rests_on_normal_values() {
                page.paragraph(room, reasons::ALL_NORMAL, page.small().coloured(page.palette.warning));
            }
        }
        None => reasons::nothing_heard(page, picture, reasoning),
    }
    // Once on a page is enough.
    if finding.is_none()
        && let Some(answer) = answer
    {
        page.paragraph(room, &answer.explanation.arithmetic(), page.small());
    }
    room.top += 4.0;
}

fn gauge(page: &mut Drawing, room: &mut Area, answer: &Illustrated) {
    let area = Area::new(room.left, room.top - 2.0, room.width(), GAUGE_EM * page.em);
    reasons::gauge(page, area, &answer.explanation, None);
    room.top = area.bottom + 4.0;
}
