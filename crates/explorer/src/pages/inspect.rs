//! A plan's raw JSON beside its normalized form.

use std::ops::Range;
use std::rc::Rc;

use plancompare_core::describe::Wording;
use plancompare_core::{Explained, PhaseKind, Plan, Span, Topic};
use serde::Serialize;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::checks::diagnostic_row;
use crate::model::excerpt::{Excerpt, Kind, enclosing_object, line_of};
use crate::model::library::Place;
use crate::model::source::Source;
use crate::model::view::Page;
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::Icon;

/// Other records shown beside the plan's own, such as its product.
const MAX_RECORDS: usize = 4;
const MAX_DIAGNOSTICS: usize = 20;

type Fact = fn(&Wording<'_>) -> Option<String>;

const FACTS: [(Topic, &str, Fact); 5] = [
    (Topic::Price, "Price", |words| {
        Some(words.intro().map(|intro| intro + ", then ").unwrap_or_default() + &words.price())
    }),
    (Topic::Period, "Period", |words| {
        Some(words.billing() + &words.term().map(|term| format!(", {term}")).unwrap_or_default())
    }),
    (Topic::Trial, "Trial", |words| words.qualified_trial()),
    (Topic::SetupFee, "Setup fee", |words| words.setup_fee()),
    (Topic::Currency, "Currency", |words| {
        Some(words.terms.currency.map_or("not stated".into(), |code| code.to_string()))
    }),
];

/// The records that hold `marks`, each with its place; the plan's own comes first.
fn raw_records(
    source: &Source,
    explained: &Explained,
    own: Option<&Span>,
    marks: &[&Span],
) -> Vec<(String, Excerpt)> {
    let mut records: Vec<_> = own.map(|span| (span.input, span.range.clone())).into_iter().collect();
    for mark in marks {
        let is_shown =
            records.iter().any(|(input, range)| *input == mark.input && range.contains(&mark.range.start));
        if !is_shown && records.len() < MAX_RECORDS {
            records.push((mark.input, enclosing_object(&explained.texts[mark.input], mark.range.clone())));
        }
    }
    let describe = |(input, range): (usize, Range<usize>)| {
        let text = &explained.texts[input];
        let marks: Vec<_> =
            marks.iter().filter(|mark| mark.input == input).map(|mark| mark.range.clone()).collect();
        let place = format!("{}, line {}", source.draft.files[input].name, line_of(text, range.start));
        (place, Excerpt::new(text, range, &marks))
    };
    records.into_iter().map(describe).collect()
}

fn member(key: &str, value: &impl Serialize) -> String {
    format!("\"{key}\":{}", serde_json::to_string(value).unwrap_or_default())
}

/// The plan as JSON, with the members that state `topic` marked.
fn normalized(plan: &Plan, topic: Option<Topic>) -> Excerpt {
    let json = serde_json::to_string(plan).unwrap_or_default();
    // Each is a part of the JSON to look in, and the member to mark there.
    let mut wanted = Vec::new();
    for offer in plan.offers.iter().take(50) {
        for phase in offer.phases.iter().take(50) {
            let whole = serde_json::to_string(phase).unwrap_or_default();
            match (topic, phase.kind == PhaseKind::Trial) {
                (Some(Topic::Trial), true) => wanted.push((whole.clone(), whole)),
                (Some(Topic::Price), false) => wanted.push((whole, member("price", &phase.price))),
                (Some(Topic::Period), false) => {
                    wanted.push((
                        whole,
                        format!("{},{}", member("period", &phase.period), member("cycles", &phase.cycles)),
                    ));
                }
                _ => {}
            }
        }
        let own = match topic {
            Some(Topic::Currency) => member("currency", &offer.currency),
            Some(Topic::SetupFee) => member("setupFee", &offer.setup_fee),
            Some(Topic::Status) => member("status", &plan.status),
            _ => continue,
        };
        wanted.push((own.clone(), own));
    }
    let marks = wanted.iter().flat_map(|(whole, part)| {
        let within = whole.find(part.as_str()).unwrap_or(0);
        json.match_indices(whole.as_str()).take(50).map(move |(at, _)| at + within..at + within + part.len())
    });
    Excerpt::new(&json, 0..json.len(), &marks.collect::<Vec<_>>())
}

#[component]
pub(crate) fn Inspect(StoreProps { store }: &StoreProps) -> Html {
    let library = &store.library;
    let topic = use_state_eq(|| Topic::Price);
    let diagnostic =
        store.diagnostic.as_ref().and_then(|(label, index)| Some((library.source(label)?, *index)));
    let place = library.place(&store.view.inspected).or_else(|| {
        let chosen = || library.place(&library.chosen(&store.view.picked, 1).first()?.reference());
        diagnostic.is_none().then(|| chosen().or(library.all_places().next()))?
    });
    let Some(source) =
        diagnostic.map(|(source, _)| source).or(place.map(|(source, _)| &library.sources[source]))
    else {
        return Html::default();
    };
    let Ok(explained) = &source.reading else { return Html::default() };
    let origin = place.and_then(|(_, index)| explained.origins.get(index));
    let shown_topic = diagnostic.is_none().then_some(*topic);
    let marks: Vec<_> = match diagnostic {
        Some((_, index)) => explained.diagnostic_spans.get(index).into_iter().collect(),
        None => origin
            .iter()
            .flat_map(|origin| &origin.fields)
            .filter(|field| field.0 == *topic)
            .map(|field| &field.1)
            .collect(),
    };
    let raw = raw_records(source, explained, origin.map(|origin| &origin.record), &marks);

    let is_catalog = explained.texts.iter().all(|text| text.contains("\"schemaVersion\""));
    let plan = place.map(|place| library.plan(place));
    let listed = plan.and_then(|plan| words::listed(plan, None, library.today));
    let fact = |own: Topic, name: &str, text: Option<String>| {
        let (topic, store) = (topic.setter(), store.clone());
        let onclick = move |_| {
            topic.set(own);
            store.change(|state| state.diagnostic = None);
        };
        html! {
            <button class="fact" aria-pressed={(shown_topic == Some(own)).to_string()} {onclick}>
                <small>{name}</small>{" "}<b>{text.unwrap_or_else(|| "none".into())}</b>
            </button>
        }
    };
    let concerns_it = |&(index, note): &(usize, &plancompare_core::Diagnostic)| match plan {
        Some(plan) => note.plan_id.as_ref() == Some(&plan.id),
        None => diagnostic.is_some_and(|(_, shown)| shown == index),
    };
    let notes: Vec<_> =
        explained.catalog.diagnostics.iter().enumerate().filter(concerns_it).take(MAX_DIAGNOSTICS).collect();
    html! {
        <>
            if let Some((plan, place)) = plan.zip(place) {
                {heading(store, plan, place)}
                <div class="fact-list" role="group" aria-label="Facts">
                    for (own, name, wording) in FACTS { {fact(own, name, listed.as_ref().and_then(wording))} }
                    {fact(Topic::Status, "Status", Some(words::sale_status(plan, library.today).to_lowercase()))}
                </div>
            }
            if !notes.is_empty() {
                <ul class="card rows" aria-label="Diagnostics">{for notes.iter().map(|&(index, _)| diagnostic_row(store, source, index))}</ul>
            }
            <div class="panes">
                <Pane title={if is_catalog { "As the catalog has it" } else { "As the vendor sent it" }} parts={Rc::new(raw)}
                    remark={if marks.is_empty() { "No field states this" } else { "" }} />
                if let Some(plan) = plan {
                    <Pane title="As plancompare reads it" parts={Rc::new(vec![(String::new(), normalized(plan, shown_topic))])} remark="" />
                }
            </div>
        </>
    }
}

fn heading(store: &Store, plan: &Plan, (source, index): Place) -> Html {
    let plans = store.library.sources[source].plans();
    let step = |text: &str, to: usize| {
        let onclick = store.inspect(plans[to % plans.len()].reference());
        html! { <button class="button" {onclick}>{text}</button> }
    };
    html! {
        <div class="split">
            <div class="about">
                <h2 class="large">{&plan.name}</h2>
                <p class="facts">
                    <span>{plan.vendor.title()}</span><span>{&plan.id}</span>
                    if plan.offers.len() > 1 { <span>{format!("the first of {} offers", plan.offers.len())}</span> }
                </p>
            </div>
            <p class="actions">
                <button class="button quiet" onclick={store.go(Page::Plans)}>{Icon::List.draw()}{"All plans"}</button>
                if plans.len() > 1 { {step("Previous", index + plans.len() - 1)}{step("Next", index + 1)} }
            </p>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct PaneProps {
    title: &'static str,
    remark: &'static str,
    parts: Rc<Vec<(String, Excerpt)>>,
}

#[component]
fn Pane(PaneProps { title, remark, parts }: &PaneProps) -> Html {
    let code = use_node_ref();
    use_effect_with(parts.clone(), {
        let code = code.clone();
        move |_| {
            let Some(code) = code.cast::<HtmlElement>() else { return };
            let first = code.query_selector("mark").ok().flatten();
            let top =
                first.map_or(0.0, |mark| crate::browser::field(&mark, "offsetTop").as_f64().unwrap_or(0.0));
            code.set_scroll_top(top as i32 - code.client_height() / 3);
        }
    });
    let token = |(kind, text): &(Kind, String)| match kind {
        Kind::Key => html! { <span class="json-key">{text}</span> },
        Kind::Text => html! { <span class="json-text">{text}</span> },
        Kind::Literal => html! { <span class="json-literal">{text}</span> },
        Kind::Sign => html! { {text} },
    };
    html! {
        <section class="card pane" aria-label={*title}>
            <div class="split"><h2>{*title}</h2><small role="status">{*remark}</small></div>
            <div class="code json" ref={code} tabindex="0" role="group" aria-label="JSON">
                for (place, excerpt) in parts.iter() {
                    if !place.is_empty() { <p class="place">{place}</p> }
                    for line in &excerpt.lines {
                        <@{if line.is_marked { "mark" } else { "div" }} style={format!("--depth: {}", line.depth)}>
                            {for line.tokens.iter().map(token)}
                        </@>
                    }
                    if excerpt.is_cut { <p class="place">{"This record is too long to show whole."}</p> }
                }
            </div>
        </section>
    }
}
