//! The pricing checks, and the diagnostics from reading.

use std::rc::Rc;

use plancompare_core::Check;
use yew::prelude::*;

use crate::model::source::Source;
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::{Icon, Paged, severity_icon};

const PAGE_SIZE: usize = 8;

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
            "A volume tier reprices every unit, so a buyer gains by adding units that they do not need.",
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
        let item = move |index: usize| {
            let finding = &store.library.findings()[found[index]];
            let reference = format!("{}:{}", finding.source, finding.plan_id);
            html! {
                <li class="finding">
                    {severity_icon(finding.severity)}
                    <p>{&finding.message}{" "}<small>{&reference}</small></p>
                    <button class="button quiet" onclick={store.inspect(reference.clone())}>{"Inspect"}</button>
                </li>
            }
        };
        html! {
            <section class="card" aria-label={title} key={check.code()}>
                <div class="split padded"><div><h2>{title}</h2><p class="muted">{why}</p></div><code>{check.code()}</code></div>
                <Paged {count} size={PAGE_SIZE} {item} />
            </section>
        }
    };
    let diagnostics = store.library.sources.iter().filter_map(|source| {
        let count = Some(source.catalog()?.diagnostics.len()).filter(|&count| count > 0)?;
        let title = format!("Reading {}", source.draft.label);
        let (store, source) = (store.clone(), source.clone());
        Some(html! {
            <section class="card" aria-label={title.clone()}>
                <div class="padded">
                    <h2>{title}</h2>
                    <p class="muted">{format!("{}: what was assumed, skipped or not understood.", words::count(count, "diagnostic"))}</p>
                </div>
                <Paged {count} size={PAGE_SIZE} item={move |index| diagnostic_row(&store, &source, index)} />
            </section>
        })
    });
    html! {
        <>
            if !passed.is_empty() {
                <ul class="passed" aria-label="Checks passed">
                    for (check, _) in passed { <li class="pill good">{Icon::Check.draw()}{wording(check)[2]}</li> }
                </ul>
            }
            <>{for failed.into_iter().map(section)}</>
            {for diagnostics}
        </>
    }
}

/// A diagnostic, with a button that leads to its place in the input.
pub(super) fn diagnostic_row(store: &Store, source: &Rc<Source>, index: usize) -> Html {
    let Some(note) = source.catalog().and_then(|catalog| catalog.diagnostics.get(index)) else {
        return Html::default();
    };
    let onclick = {
        let (source, id) = (source.clone(), note.plan_id.clone());
        store.on(move |state, _| {
            let plan = source.plans().iter().find(|plan| Some(&plan.id) == id.as_ref());
            state.inspect(plan.map(|plan| plan.reference()).unwrap_or_default());
            state.diagnostic = Some((source.draft.label.clone(), index));
        })
    };
    let mut letters = note.message.chars();
    let sentence: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let place = [&*note.code, note.input.as_deref().unwrap_or_default(), &note.path];
    html! {
        <li class="finding">
            {severity_icon(note.severity)}
            <p>{sentence}{" "}<small>{place.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")}</small></p>
            <button class="button quiet" {onclick}>{"Show the field"}</button>
        </li>
    }
}
