//! A line chart with a tooltip, keyboard access and a table. Its floats place things; every figure
//! that it prints arrives as exact text.

mod drawing;

use std::rc::Rc;

pub(crate) use drawing::round_ticks;
use drawing::{Frame, axes, lines, markers, px};
use web_sys::Element;
use yew::prelude::*;

use super::series_key;
use crate::browser::{self, Listener};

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
