//! The parts of a chart that stay still: its scale, axes, lines and markers.

use std::fmt::Write;

use plancompare_core::describe;
use plancompare_core::sort;
use yew::prelude::*;

use super::{Figure, Marker};
use crate::widgets::letter;

const KEY_SPACING: f64 = 21.0;

/// About `wanted` round values from zero, the last of them at or above `most`.
pub(crate) fn round_ticks(most: f64, wanted: f64) -> Vec<f64> {
    let rough = if most > 0.0 { most / wanted } else { 1.0 };
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power);
    (0..=((most / step).ceil() as u32).max(1)).map(|index| f64::from(index) * step).collect()
}

fn tick_label(value: f64) -> String {
    let (value, suffix) = match value {
        1e15.. | f64::MIN_POSITIVE..1e-7 => return format!("{value:.1e}"),
        1e9.. => (value / 1e9, "bn"),
        1e6.. => (value / 1e6, "m"),
        1e3.. => return describe::number(value.round() as u64),
        _ => (value, ""),
    };
    format!("{}{suffix}", format!("{value:.9}").trim_end_matches('0').trim_end_matches('.'))
}

/// From the figure's values to pixels.
pub(super) struct Frame {
    left: f64,
    right: f64,
    pub top: f64,
    pub bottom: f64,
    x_range: (f64, f64),
    y_ticks: Vec<f64>,
}

impl Frame {
    pub(super) fn new(figure: &Figure, width: f64) -> Self {
        let highest = figure
            .lines
            .iter()
            .flat_map(|line| line.runs.iter().flatten())
            .fold(0.0, |most, at| at.1.max(most));
        let y_ticks = round_ticks(highest, 5.0);
        let lanes = figure.lines.iter().filter(|line| !line.unknown.is_empty()).count() as f64;
        let widest = y_ticks.iter().map(|&tick| tick_label(tick).len()).max().unwrap_or(1);
        let top = 16.0 + lanes * KEY_SPACING + lanes.min(1.0) * 10.0;
        let left = 14.0 + 7.0 * widest.max(if lanes > 0.0 { 7 } else { 2 }) as f64;
        let height = if width < 560.0 { 220.0 } else { 300.0 };
        Self {
            left,
            right: (width - 30.0).max(left + 1.0),
            top,
            bottom: top + height,
            x_range: figure.x_range,
            y_ticks,
        }
    }

    pub(super) fn x(&self, value: f64) -> f64 {
        let (from, to) = self.x_range;
        self.left + (value - from) / (to - from).max(1.0) * (self.right - self.left)
    }

    pub(super) fn y(&self, value: f64) -> f64 {
        self.bottom - value / self.y_ticks.last().unwrap_or(&1.0) * (self.bottom - self.top)
    }
}

pub(super) fn px(value: f64) -> String {
    format!("{value:.1}")
}

pub(super) fn axes(figure: &Figure, frame: &Frame) -> Html {
    let every = (figure.x_ticks.len() as f64 * 76.0 / (frame.right - frame.left)).ceil().max(1.0) as usize;
    // A slightly wider step may reach the last tick.
    let gaps = figure.x_ticks.len().saturating_sub(1);
    let every = (every..=every + 1).find(|&step| gaps.is_multiple_of(step)).unwrap_or(every);
    html! {
        <g class="axes">
            for &tick in &frame.y_ticks {
                <path d={format!("M{} {}H{}", px(frame.left), px(frame.y(tick)), px(frame.right))} />
                <text x={px(frame.left - 8.0)} y={px(frame.y(tick) + 4.0)} text-anchor="end">{tick_label(tick)}</text>
            }
            for (x, label) in figure.x_ticks.iter().step_by(every) {
                <path d={format!("M{} {}v5", px(frame.x(*x)), px(frame.bottom))} />
                <text x={px(frame.x(*x))} y={px(frame.bottom + 20.0)} text-anchor="middle">{label}</text>
            }
        </g>
    }
}

pub(super) fn lines(figure: &Figure, frame: &Frame) -> Html {
    let mut lane = 0.0;
    let mut drawn = Vec::new();
    let mut keys = Vec::new();
    for line in &figure.lines {
        let mut known = String::new();
        for run in &line.runs {
            for (index, &(x, y)) in run.iter().take(1).chain(run).enumerate() {
                let _ = write!(
                    known,
                    "{}{:.1} {:.1}",
                    if index == 0 { 'M' } else { 'L' },
                    frame.x(x),
                    frame.y(y)
                );
            }
        }
        let mut end = line.runs.last().and_then(|run| run.last()).map(|&(x, y)| (frame.x(x), frame.y(y)));
        let mut unknown = String::new();
        if let Some(&(_, last)) = line.unknown.last() {
            let y = 14.0 + lane * KEY_SPACING;
            lane += 1.0;
            unknown = line
                .unknown
                .iter()
                .map(|&(from, to)| format!("M{:.1} {y}H{:.1}", frame.x(from), frame.x(to)))
                .collect();
            end = end.filter(|end| end.0 > frame.x(last)).or(Some((frame.x(last), y)));
        }
        keys.extend(end.map(|(x, y)| (line.key, x, y)));
        drawn.push(html! {
            <g class={format!("series-{}", line.key)}>
                <path class="line" d={known} />
                if !unknown.is_empty() { <path class="line unknown" d={unknown} /> }
            </g>
        });
    }
    // Letters that would overlap are stacked upwards from the lowest, then pushed back below the top edge.
    sort::by(&mut keys, |a, b| b.2.total_cmp(&a.2));
    for index in 1..keys.len() {
        if (keys[index].1 - keys[index - 1].1).abs() < KEY_SPACING {
            keys[index].2 = keys[index].2.min(keys[index - 1].2 - KEY_SPACING);
        }
    }
    let mut ceiling = 10.0;
    for key in keys.iter_mut().rev().filter(|key| key.1 > frame.right - KEY_SPACING) {
        key.2 = key.2.max(ceiling);
        ceiling = key.2 + KEY_SPACING;
    }
    html! {
        <>
            if lane > 0.0 {
                <g class="axes">
                    <rect x={px(frame.left)} y="2" rx="6" width={px(frame.right - frame.left)} height={px(lane * KEY_SPACING + 3.0)} />
                    <text x={px(frame.left - 8.0)} y="18" text-anchor="end">{"unknown"}</text>
                </g>
            }
            {for drawn}
            for (key, x, y) in keys {
                <g class={format!("end series-{key}")} transform={format!("translate({} {})", px(x + 16.0), px(y))}>
                    <rect x="-9" y="-9" width="18" height="18" rx="5" /><text y="4">{letter(key)}</text>
                </g>
            }

        </>
    }
}

/// Each number stands off its point, on a stem long enough to clear the numbers before it.
pub(super) fn markers(figure: &Figure, frame: &Frame) -> Html {
    let mut placed: Vec<(f64, f64)> = Vec::new();
    let marker = |(index, marker): (usize, &Marker)| {
        let (x, y) = (frame.x(marker.x), frame.y(marker.y));
        let above =
            (1..).map(|step| y - f64::from(step) * KEY_SPACING).take_while(|&at| at > frame.top - 8.0);
        let mut heights = above.chain((1..=20).map(|step| y + f64::from(step) * KEY_SPACING));
        let is_clear =
            |at: &f64| placed.iter().all(|other| (other.0 - x).hypot(other.1 - at) >= KEY_SPACING - 1.0);
        let label = heights.find(is_clear).unwrap_or(y);
        placed.push((x, label));
        let stem = html! {
            <g class="stem"><path d={format!("M{x:.1} {y:.1}V{label:.1}")} /><circle cx={px(x)} cy={px(y)} r="3.5" /></g>
        };
        let number = html! {
            <g class="marker" transform={format!("translate({x:.1} {label:.1})")}><circle r="9.5" /><text y="4">{index + 1}</text></g>
        };
        (stem, number)
    };
    let (stems, numbers): (Vec<_>, Vec<_>) = figure.markers.iter().enumerate().map(marker).unzip();
    html! { <>{for stems}{for numbers}</> }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_reach_the_highest_value() {
        let labels = |most| round_ticks(most, 5.0).into_iter().map(tick_label).collect::<Vec<_>>();
        assert_eq!(labels(7_176.0), ["0", "2,000", "4,000", "6,000", "8,000"]);
        assert_eq!(labels(0.0003), ["0", "0.0001", "0.0002", "0.0003"]);
        assert_eq!(labels(0.0), ["0", "1"]);
    }
}
