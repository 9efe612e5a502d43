//! A line chart with a tooltip, keyboard access and a table. Its floats place things; every figure
//! that it prints arrives as exact text.

use std::fmt::Write;
use std::rc::Rc;

use plancompare_core::describe;
use web_sys::Element;
use yew::prelude::*;

use super::{letter, series_key};
use crate::browser::{self, Listener};

const KEY_SPACING: f64 = 21.0;
const MAX_TABLE_ROWS: usize = 130;

#[derive(PartialEq)]
pub(crate) struct Figure {
    pub title: &'static str,
    /// What the stops are, as the table's first heading.
    pub across: &'static str,
    pub x_range: (f64, f64),
    pub x_ticks: Vec<(f64, String)>,
    pub lines: Vec<Line>,
    pub stops: Vec<Stop>,
    pub markers: Vec<Marker>,
}

#[derive(PartialEq)]
pub(crate) struct Line {
    /// Decides the colour and the letter.
    pub key: usize,
    pub name: String,
    /// The stretches that are known.
    pub runs: Vec<Vec<(f64, f64)>>,
    /// The stretches that are not, which are drawn above the scale.
    pub unknown: Vec<(f64, f64)>,
}

/// A place where the cursor can rest, and a row of the table.
#[derive(PartialEq)]
pub(crate) struct Stop {
    pub x: f64,
    pub title: String,
    /// For each line, the figure and its height.
    pub values: Vec<(String, Option<f64>)>,
}

/// A numbered point, which the text beside the chart explains.
#[derive(PartialEq)]
pub(crate) struct Marker {
    pub x: f64,
    pub y: f64,
}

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
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    x_range: (f64, f64),
    y_ticks: Vec<f64>,
}

impl Frame {
    fn new(figure: &Figure, width: f64) -> Self {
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

    fn x(&self, value: f64) -> f64 {
        let (from, to) = self.x_range;
        self.left + (value - from) / (to - from).max(1.0) * (self.right - self.left)
    }

    fn y(&self, value: f64) -> f64 {
        self.bottom - value / self.y_ticks.last().unwrap_or(&1.0) * (self.bottom - self.top)
    }
}

fn px(value: f64) -> String {
    format!("{value:.1}")
}

fn axes(figure: &Figure, frame: &Frame) -> Html {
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

fn lines(figure: &Figure, frame: &Frame) -> Html {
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
    keys.sort_by(|a, b| b.2.total_cmp(&a.2));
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
fn markers(figure: &Figure, frame: &Frame) -> Html {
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

fn table(figure: &Figure) -> Html {
    let every = figure.stops.len().div_ceil(MAX_TABLE_ROWS).max(1);
    let rows = figure.stops.iter().enumerate().filter(|(index, stop)| {
        (index + 1) % every == 0
            || index + 1 == figure.stops.len()
            || figure.markers.iter().any(|at| at.x == stop.x)
    });
    html! {
        <div class="scroller" tabindex="0" role="group" aria-label={format!("{}, as a table", figure.title)}>
            <table>
                <thead><tr>
                    <th scope="col">{figure.across}</th>
                    for line in &figure.lines { <th scope="col">{&line.name}</th> }
                </tr></thead>
                <tbody>
                    for (_, stop) in rows {
                        <tr><th scope="row">{&stop.title}</th>for (text, _) in &stop.values { <td>{text}</td> }</tr>
                    }
                </tbody>
            </table>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub(crate) struct ChartProps {
    pub figure: Rc<Figure>,
}

#[component]
pub(crate) fn Chart(ChartProps { figure }: &ChartProps) -> Html {
    let (plot, width) = (use_node_ref(), use_state_eq(|| 640));
    let cursor = use_state_eq(|| None::<usize>);
    let has_table = use_state_eq(|| false);
    use_effect_with((), {
        let (plot, width) = (plot.clone(), width.setter());
        move |()| {
            let measure =
                move || plot.cast::<Element>().into_iter().for_each(|plot| width.set(plot.client_width()));
            measure();
            let listener = Listener::new(&browser::window(), "resize", move |_| measure());
            move || drop(listener)
        }
    });
    let drawing = use_memo((figure.clone(), *width), |(figure, width)| {
        let frame = Frame::new(figure, f64::from(*width));
        let picture = html! { <>{axes(figure, &frame)}{lines(figure, &frame)}{markers(figure, &frame)}</> };
        (frame, picture)
    });
    let (frame, picture) = &*drawing;
    let last = figure.stops.len().saturating_sub(1);
    let index = cursor.unwrap_or(last).min(last);
    let Some(stop) = figure.stops.get(index) else { return Html::default() };

    let point = {
        let (figure, drawing, plot, cursor) =
            (figure.clone(), drawing.clone(), plot.clone(), cursor.setter());
        Callback::from(move |event: PointerEvent| {
            let left = plot.cast::<Element>().map_or(0.0, |plot| plot.get_bounding_client_rect().left());
            let distance = |stop: &Stop| (left + drawing.0.x(stop.x) - f64::from(event.client_x())).abs();
            let nearest =
                figure.stops.iter().enumerate().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
            cursor.set(nearest.map(|(index, _)| index));
        })
    };
    let onkeydown = {
        let cursor = cursor.setter();
        move |event: KeyboardEvent| {
            cursor.set(match event.key().as_str() {
                "ArrowLeft" | "ArrowDown" => Some(index.saturating_sub(1)),
                "ArrowRight" | "ArrowUp" => Some(last.min(index + 1)),
                "PageDown" => Some(index.saturating_sub(12)),
                "PageUp" => Some(last.min(index + 12)),
                "Home" => Some(0),
                "End" => Some(last),
                "Escape" => None,
                _ => return,
            });
            event.prevent_default();
        }
    };
    let rest = {
        let cursor = cursor.setter();
        Callback::from(move |at| cursor.set(at))
    };
    // A finger leaves as soon as it is lifted, and its tooltip should stay.
    let onpointerleave =
        rest.reform(move |event: PointerEvent| (event.pointer_type() != "mouse").then_some(index));
    let ontoggle = {
        let has_table = has_table.setter();
        move |event: Event| {
            has_table.set(event.target().is_some_and(|at| browser::field(&at, "open").is_truthy()))
        }
    };
    let figures = || figure.lines.iter().zip(&stop.values);
    let spoken: Vec<_> = figures().map(|(line, (text, _))| format!("{}: {text}", line.name)).collect();
    let x = frame.x(stop.x);
    let side = if x > f64::from(*width) / 2.0 { ("right", f64::from(*width) - x) } else { ("left", x) };
    html! {
        <div class="chart">
            <div class="plot" ref={plot} tabindex="0" role="slider" aria-label={figure.title} aria-valuemin="0"
                aria-valuemax={last.to_string()} aria-valuenow={index.to_string()}
                aria-valuetext={format!("{}. {}", stop.title, spoken.join("; "))}
                onpointermove={&point} onpointerdown={point} {onpointerleave}
                {onkeydown} onfocus={rest.reform(move |_| Some(index))} onblur={rest.reform(|_| None)}>
                <svg width={width.to_string()} height={px(frame.bottom + 28.0)} aria-hidden="true">
                    {picture.clone()}
                    if cursor.is_some() {
                        <path class="cursor" d={format!("M{} {}V{}", px(x), px(frame.top), px(frame.bottom))} />
                        for (line, y) in figures().filter_map(|(line, (_, y))| Some((line, (*y)?))) {
                            <circle class={format!("dot series-{}", line.key)} r="4.5" cx={px(x)} cy={px(frame.y(y))} />
                        }
                    }
                </svg>
                if cursor.is_some() {
                    <div class="tooltip" style={format!("{}: clamp(0px, {}px, 100% - 17.5rem)", side.0, px(side.1 + 14.0))}>
                        <b>{&stop.title}</b>
                        for (line, (text, _)) in figures() {
                            <p>{series_key(line.key)}<span class="clip">{&line.name}</span><b>{text}</b></p>
                        }
                    </div>
                }
            </div>
            <details {ontoggle}>
                <summary>{"Show the data"}</summary>
                if *has_table { {table(figure)} }
            </details>
        </div>
    }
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
