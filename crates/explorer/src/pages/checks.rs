//! The pricing checks, and the diagnostics from reading.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use plancompare_core::{Check, Severity, describe, sort};
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::model::source::Source;
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::{Icon, Paged, severity_icon};

const PAGE_SIZE: usize = 5;

/// The heading where it finds something, why that matters, and the line where it finds nothing.
fn wording(check: Check) -> [&'static str; 3] {
    match check {
        Check::LongerPeriodDearer => [
            "A longer period costs more",
            "Buyers expect to save by committing for longer.",
            "No longer period costs more",
        ],
        Check::MoreCostsLess => [
            "Buying more costs less",
            "A buyer gains by paying for units that they do not need.",
            "Buying more never costs less",
        ],
        Check::MissingPeriod => [
            "A period is missing",
            "This column will not follow the table's period switch.",
            "Products share their periods",
        ],
        Check::MissingCurrency => [
            "A currency is missing",
            "This plan will stand in another currency than its neighbours.",
            "Plans share their currencies",
        ],
        Check::DuplicatePlan => ["Duplicates", "A buyer cannot tell these apart.", "No duplicates"],
        Check::PastEndDate => [
            "Past the end date",
            "Archive the plan, or give it a later date.",
            "No plan is past its end date",
        ],
        Check::LeftOut => [
            "Prices that tables leave out",
            "The vendor would sell these, but they are superseded or meant for some buyers only.",
            "No price is left out",
        ],
        Check::ZeroPlaceholder => [
            "Free, or a price on request?",
            "A zero that stands for a negotiated price would be shown as free.",
            "No zero looks like a placeholder",
        ],
        Check::UnstatedDuration => [
            "How long does it last?",
            "A table says only that these are paid once.",
            "No purchase is of unstated length",
        ],
        Check::UnpromisedTrial => [
            "Trials that tables do not promise",
            "The vendor gives these only where your checkout asks for them.",
            "No trial depends on the checkout",
        ],
        Check::ImpossibleAddOn => [
            "An add-on cannot be bought",
            "It needs another that is missing, or that it excludes.",
            "Add-ons' rules can be met",
        ],
        Check::AddOnPriceGap => [
            "An add-on lacks a price",
            "It goes missing when the shopper switches to this period or currency.",
            "No add-on lacks a price",
        ],
        Check::UnlabelledMeter => {
            ["A meter has no label", "Shoppers see no name for it.", "No meter lacks a label"]
        }
        Check::UncoveredUsage => [
            "How much usage is covered?",
            "A flat plan beside metered ones looks cheapest at any high usage.",
            "No flat plan leaves usage open",
        ],
        Check::StepGap => [
            "A volume step lacks a period",
            "The slider will jump to another step at that period.",
            "No volume step lacks a period",
        ],
        Check::PromotionEnded => {
            ["A promotion has ended", "Full prices are shown.", "No promotion has ended"]
        }
        Check::MatrixTooLarge => [
            "The matrix is too large",
            "Split the plans into tabs or tables, or list fewer features.",
            "The matrix is within its limit",
        ],
        _ => [
            "No way to check out",
            "Set checkout_url in the table's config, or handle the plan-select event on your page.",
            "Every plan has a checkout",
        ],
    }
}

#[component]
pub(crate) fn Checks(StoreProps { store }: &StoreProps) -> Html {
    let findings = store.library.findings();
    let of_check =
        |check| (0..findings.len()).filter(|&index| findings[index].check == check).collect::<Vec<_>>();
    let (failed, mut passed): (Vec<_>, Vec<_>) =
        Check::ALL.iter().map(|&check| (check, of_check(check))).partition(|(_, found)| !found.is_empty());
    // Plans from a link have no checkout, and were not checked for one.
    passed.retain(|(check, _)| *check != Check::NoCheckout || !store.library.has_linked_source());
    let section = |(check, found): (Check, Vec<usize>)| {
        let ([title, why, _], count, store) = (wording(check), found.len(), store.clone());
        let severity = found.iter().map(|&index| findings[index].severity).max().unwrap_or(Severity::Info);
        let item = move |index: usize| {
            let finding = &store.library.findings()[found[index]];
            let reference = format!("{}:{}", finding.source, finding.plan_id);
            html! {
                <li class="finding">
                    <p>{&finding.message}{" "}<small>{&reference}</small></p>
                    <button class="button quiet" onclick={store.inspect(reference.clone())}>{"Inspect"}</button>
                    if let Some(setting) = finding.setting("main") {
                        <pre class="code setting" aria-label="The setting that decides it" role="group">{setting}</pre>
                    }
                </li>
            }
        };
        html! {
            <section class="card" aria-label={title} key={check.code()}>
                <details class="group" open={severity != Severity::Info}>
                    {summary(severity, title, html! { <>{why}{" "}<code>{check.code()}</code></> }, count)}
                    <Paged {count} size={PAGE_SIZE} {item} />
                </details>
            </section>
        }
    };
    let sources = store.library.sources.iter();
    let noted: Vec<_> =
        sources.filter(|source| source.catalog().is_some_and(|all| !all.diagnostics.is_empty())).collect();
    html! {
        <>
            if !passed.is_empty() {
                <ul class="passed" aria-label="Checks passed">
                    for (check, _) in passed { <li class="pill good">{Icon::Check.draw()}{wording(check)[2]}</li> }
                </ul>
            }
            <div class="stack">{for failed.into_iter().map(section)}</div>
            if !noted.is_empty() {
                <div class="part-head">
                    <h2 class="large">{"Diagnostics"}</h2>
                    <p class="muted">{"What was assumed, skipped or not understood in reading each source."}</p>
                </div>
                <div class="stack">
                    for label in noted.iter().map(|source| &source.draft.label) {
                        <Diagnostics key={label.clone()} store={store.clone()} label={label.clone()} />
                    }
                </div>
            }
        </>
    }
}

fn summary(severity: Severity, title: &str, about: Html, count: usize) -> Html {
    html! {
        <summary>
            {severity_icon(severity)}
            <span class="about"><b>{title}</b>{" "}<span class="muted">{about}</span></span>
            <span class="pill">{describe::number(count as u64)}</span>
        </summary>
    }
}

#[derive(PartialEq, Properties)]
struct DiagnosticsProps {
    store: Store,
    label: String,
}

#[component]
fn Diagnostics(DiagnosticsProps { store, label }: &DiagnosticsProps) -> Html {
    let heading = use_node_ref();
    use_effect_with(store.sought_source.as_ref() == Some(label), {
        let (heading, store) = (heading.clone(), store.clone());
        move |&is_sought| {
            if let Some(section) = heading.cast::<HtmlElement>().filter(|_| is_sought) {
                // After the frame has moved the focus to the top of the new page.
                spawn_local(async move {
                    let _ = section.focus();
                    section.scroll_into_view();
                    store.change(|state| state.sought_source = None);
                });
            }
        }
    });
    let Some(source) = store.library.source(label).cloned() else { return Html::default() };
    let notes = source.catalog().map_or(&[][..], |catalog| &catalog.diagnostics);
    let mut counts = BTreeMap::<&str, usize>::new();
    notes.iter().for_each(|note| *counts.entry(&note.code).or_default() += 1);
    // The grave and the rare come first, so that thousands of one kind bury nothing.
    let mut order: Vec<_> = (0..notes.len()).collect();
    sort::by_cached_key(&mut order, |&index| (Reverse(notes[index].severity), counts[&*notes[index].code]));
    let severity = order.first().map_or(Severity::Info, |&index| notes[index].severity);
    let codes: Vec<_> = counts.into_keys().take(PAGE_SIZE).collect();
    let (count, head) = (notes.len(), summary(severity, label, codes.join(", ").into(), notes.len()));
    let item = {
        let store = store.clone();
        move |index: usize| diagnostic_row(&store, &source, order[index])
    };
    html! {
        <section class="card" ref={heading} tabindex="-1" aria-label={format!("Diagnostics of {label}")}>
            <details class="group" open=true>{head}<Paged {count} size={PAGE_SIZE} {item} /></details>
        </section>
    }
}

/// A diagnostic, with a button that leads to its place in the input.
pub(super) fn diagnostic_row(store: &Store, source: &Rc<Source>, index: usize) -> Html {
    let Some(note) = source.catalog().and_then(|catalog| catalog.diagnostics.get(index)) else {
        return Html::default();
    };
    let plan = source.plans().iter().find(|plan| Some(&plan.id) == note.plan_id.as_ref());
    let onclick = {
        let (label, reference) =
            (source.draft.label.clone(), plan.map(|plan| plan.reference()).unwrap_or_default());
        store.on(move |state, _| {
            state.inspect(reference.clone());
            state.diagnostic = Some((label.clone(), index));
        })
    };
    let sentence = words::capitalized(&note.message);
    let name = plan.map_or("", |plan| &plan.name);
    let place = [name, &*note.code, note.input.as_deref().unwrap_or_default(), &note.path];
    html! {
        <li class="finding">
            {severity_icon(note.severity)}
            <p>{sentence}{" "}<small>{place.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")}</small></p>
            <button class="button quiet" {onclick}>{"Show the field"}</button>
        </li>
    }
}
