//! The cost charts, and the buyer that they are drawn for.

mod extras;
mod figures;
mod units;

use std::collections::BTreeSet;
use std::rc::Rc;

use figures::{Drawn, Subject, Total};
use plancompare_core::curves::{LeftOut, MAX_SERIES, Scenario};
use plancompare_core::limits::{MAX_MONTHS, MAX_QUANTITY};
use plancompare_core::{Amount, Currency, Date, Plan, sort};
use yew::prelude::*;

use crate::model::extras::{self as typed, Extras};
use crate::model::view::{CostSettings, Page};
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::{Chart, Field, Icon, Menu, choices, empty, plan_chips, series_key};

/// Charted until the user picks some.
const SUGGESTED_PLANS: usize = 4;

fn whole(text: &str, what: &str, most: u32) -> Result<u32, String> {
    typed::whole(text, what, 1, most.into())
}

fn currencies(plans: &[&Plan]) -> Vec<Currency> {
    let mut seen = BTreeSet::new();
    let offers = plans.iter().flat_map(|plan| &plan.offers);
    offers.filter_map(|offer| offer.currency).filter(|&code| seen.insert(code)).collect()
}

fn pair(from: Currency, to: Option<Currency>) -> String {
    format!("{from}/{}", to.as_ref().map_or("", Currency::as_str))
}

fn typed_rate(
    settings: &CostSettings,
    from: Currency,
    to: Option<Currency>,
) -> Option<Result<Amount, String>> {
    let text = settings.rates.get(&pair(from, to)).filter(|text| !text.trim().is_empty())?;
    Some(match text.parse::<Amount>() {
        Ok(rate) if rate.is_zero() => Err("A rate must be above zero.".into()),
        parsed => parsed.map_err(|error| format!("The rate {error}.")),
    })
}

/// The buyer, with the rates that the plans need. Time and quantity are filled in once they are checked.
fn market(settings: &CostSettings, plans: &[&Plan], today: Date) -> (Scenario, Vec<Currency>) {
    let sold_in =
        |country| plans.iter().flat_map(|plan| &plan.offers).any(|offer| offer.countries.contains(country));
    let country = settings.country.parse().ok();
    let country = country.as_ref().filter(|country| sold_in(country)).copied();
    let usual = plans.iter().find_map(|plan| plan.offer_for(None, country)?.currency);
    let chosen = settings.currency.parse().ok().filter(|code| currencies(plans).contains(code));
    let mut scenario = Scenario::new(today, 1, chosen.or(usual));
    scenario.country = country;
    let foreign = sort::distinct(plans.iter().flat_map(|plan| scenario.foreign_currencies(plan)));
    let rates =
        foreign.iter().filter_map(|&from| Some((from, typed_rate(settings, from, scenario.currency)?.ok()?)));
    scenario.rates.extend(rates);
    (scenario, foreign)
}

struct Charts {
    over_time: Drawn,
    /// Missing where no price depends on the quantity.
    by_quantity: Option<Result<Drawn, String>>,
    /// Missing where no plan has a meter.
    by_usage: Option<Result<Drawn, String>>,
}

fn draw(
    settings: &CostSettings,
    plans: &[&Plan],
    extras: &Extras<'_>,
    mut scenario: Scenario,
) -> Result<Charts, String> {
    extras.apply(settings, &mut scenario)?;
    scenario.months = whole(&settings.months, "The horizon", MAX_MONTHS)?;
    scenario.quantity = whole(&settings.quantity, "The quantity", MAX_QUANTITY)?;
    if !settings.start.is_empty() {
        scenario.start = settings.start.parse().map_err(|error| format!("The start {error}."))?;
    }
    let over_time = Subject { plans, scenario: &scenario }.over_time()?;
    let by_usage = extras.charted(settings).map(|meter| {
        let most = whole(&meter.typed_most(settings), "The highest usage", MAX_QUANTITY)?;
        // One meter that is not given would leave every line unknown.
        let mut scenario = scenario.clone();
        let unset: Vec<_> = extras
            .meters
            .iter()
            .filter(|it| it.id != meter.id && !scenario.usage.contains_key(it.id))
            .collect();
        scenario.usage.extend(unset.iter().map(|other| (other.id.to_owned(), 0)));
        let mut drawn = Subject { plans, scenario: &scenario }.by_usage(meter, most)?;
        let names: Vec<_> = unset.iter().map(|other| other.label).collect();
        drawn
            .remarks
            .extend((!names.is_empty()).then(|| format!("This counts no use of {}.", names.join(" or "))));
        Ok(drawn)
    });
    let by_quantity = plans.iter().any(|plan| plan.is_sold_by_quantity()).then(|| {
        scenario.quantity = whole(&settings.most_units, "The highest quantity", MAX_QUANTITY)?;
        Subject { plans, scenario: &scenario }.by_quantity()
    });
    Ok(Charts { over_time, by_quantity, by_usage })
}

#[component]
pub(crate) fn Cost(StoreProps { store }: &StoreProps) -> Html {
    let settings = &store.view.cost;
    let chosen = store.library.chosen(&store.view.picked, SUGGESTED_PLANS);
    let plans = &chosen[..chosen.len().min(MAX_SERIES)];
    let (scenario, foreign) = market(settings, plans, store.library.today);
    let extras = Extras::of(plans, settings, store.library.today);
    let drawn = use_memo((store.library.clone(), store.view.picked.clone(), settings.clone()), |_| {
        draw(settings, plans, &extras, scenario.clone())
    });
    if plans.is_empty() {
        let action = html! { <button class="button primary" onclick={store.go(Page::Plans)}>{"Choose plans"}</button> };
        return empty(
            Icon::Chart,
            "No plan is on sale",
            "You can still pick any plan to see its cost.",
            action,
        );
    }
    let currency = scenario.currency.map(|code| code.to_string()).unwrap_or_default();
    let codes: Vec<_> = currencies(plans).iter().map(|code| (code.to_string(), code.to_string())).collect();
    let countries =
        sort::distinct(plans.iter().flat_map(|plan| &plan.offers).flat_map(|offer| &offer.countries));
    let countries = [
        choices(&[("", "Default")]),
        countries.iter().map(|code| (code.to_string(), code.to_string())).collect(),
    ]
    .concat();
    let start =
        if settings.start.is_empty() { store.library.today.to_string() } else { settings.start.clone() };
    let unit = if currency.is_empty() {
        "In a currency that is not stated".into()
    } else {
        format!("In {currency}")
    };
    let rates: Vec<_> =
        scenario.rates.iter().map(|(from, rate)| format!("1 {from} = {rate} {currency}")).collect();
    let lead = if rates.is_empty() { "" } else { ", at your rate of " };
    let horizon = words::count(settings.months.trim().parse().unwrap_or(0), "month");
    let basis = format!("{unit}, over {horizon}{lead}{}.", rates.join(" and "));
    html! {
        <>
            {plan_chips(store, plans, true)}
            if chosen.len() > plans.len() {
                <p class="note">{Icon::Info.draw()}{format!("A chart holds {MAX_SERIES} plans; these are the first of {}.", chosen.len())}</p>
            }
            <div class="controls">
                <Field label="Horizon in months" inputmode="numeric" value={settings.months.clone()}
                    invalid={whole(&settings.months, "", MAX_MONTHS).is_err()} onchange={store.bind(|view| &mut view.cost.months)} />
                <Field label="Starting on" kind="date" value={start} onchange={store.bind(|view| &mut view.cost.start)} />
                <Field label="Quantity" inputmode="numeric" value={settings.quantity.clone()}
                    invalid={whole(&settings.quantity, "", MAX_QUANTITY).is_err()} onchange={store.bind(|view| &mut view.cost.quantity)} />
                if codes.len() > 1 {
                    <Menu label="Currency" value={currency.clone()} choices={codes} onchange={store.bind(|view| &mut view.cost.currency)} />
                }
                if countries.len() > 1 {
                    <Menu label="Country" value={settings.country.clone()} choices={countries} onchange={store.bind(|view| &mut view.cost.country)} />
                }
                {for foreign.iter().map(|&from| rate_field(store, from, scenario.currency))}
            </div>
            {extras::controls(store, &extras)}
            for why in foreign.iter().filter_map(|&from| typed_rate(settings, from, scenario.currency)?.err()) { {refusal(&why)} }
            {match &*drawn {
                Err(why) => refusal(why),
                Ok(Charts { over_time, by_quantity, by_usage }) => html! {
                    <>
                        if !over_time.left_out.is_empty() {
                            <ul class="note left-out">for &(index, why) in &over_time.left_out { {left_out(plans, index, why)} }</ul>
                        }
                        <section class="card padded stack" aria-labelledby="over-time">
                            <div><h2 id="over-time">{"Total paid over time"}</h2><p class="muted">{&basis}</p></div>
                            {result(over_time, "No ranked plan overtakes another within this horizon.")}
                        </section>
                        {for by_usage.iter().map(|drawn| usage_section(store, &extras, &basis, drawn))}
                        <section class="card padded stack" aria-labelledby="by-quantity">
                            <div class="split">
                                <div>
                                    <h2 id="by-quantity">{"Cost against quantity"}</h2>
                                    <p class="muted">
                                        if by_quantity.is_some() { {&basis} }
                                        else { {"None of these plans is sold by quantity."} }
                                    </p>
                                </div>
                                if by_quantity.is_some() {
                                    <Field label="Highest quantity" inputmode="numeric" value={settings.most_units.clone()}
                                        onchange={store.bind(|view| &mut view.cost.most_units)} />
                                }
                            </div>
                            {for by_quantity.iter().map(|drawn| match drawn {
                                Ok(drawn) => result(drawn, "No ranked plan overtakes another within these quantities."),
                                Err(why) => refusal(why),
                            })}
                        </section>
                    </>
                },
            }}
        </>
    }
}

fn usage_section(store: &Store, extras: &Extras<'_>, basis: &str, drawn: &Result<Drawn, String>) -> Html {
    let settings = &store.view.cost;
    let Some(meter) = extras.charted(settings) else { return Html::default() };
    let meters: Vec<_> = extras.meters.iter().map(|meter| (meter.id.to_owned(), meter.title())).collect();
    let id = meter.id.to_owned();
    let set_most = store.on(move |state, text| drop(state.view.cost.most_usage.insert(id.clone(), text)));
    html! {
        <section class="card padded stack" aria-labelledby="by-usage">
            <div class="split">
                <div><h2 id="by-usage">{"Cost against usage"}</h2><p class="muted">{format!("{} in each period. {basis}", meter.title())}</p></div>
                if meters.len() > 1 {
                    <Menu label="Meter" value={meter.id.to_owned()} choices={meters} onchange={store.bind(|view| &mut view.cost.meter)} />
                }
                <Field label="Highest usage" inputmode="numeric" value={meter.typed_most(settings)} onchange={set_most} />
            </div>
            {match drawn {
                Ok(drawn) => result(drawn, "No ranked plan overtakes another within this usage."),
                Err(why) => refusal(why),
            }}
        </section>
    }
}

fn refusal(why: &str) -> Html {
    html! { <p class="note warning" role="alert">{Icon::Alert.draw()}{why}</p> }
}

fn rate_field(store: &Store, from: Currency, to: Option<Currency>) -> Html {
    let settings = &store.view.cost;
    let label = format!("1 {from} in {}", to.as_ref().map_or("", Currency::as_str));
    let value = settings.rates.get(&pair(from, to)).cloned().unwrap_or_default();
    let invalid = typed_rate(settings, from, to).is_some_and(|rate| rate.is_err());
    let onchange = store.on(move |state, text| drop(state.view.cost.rates.insert(pair(from, to), text)));
    html! { <Field {label} inputmode="decimal" placeholder="Your rate" {value} {invalid} {onchange} /> }
}

fn left_out(plans: &[&Plan], index: usize, why: LeftOut) -> Html {
    let why = match why {
        LeftOut::NoRate(code) => format!("it is charged in {code}. Type a rate above to compare it."),
        LeftOut::NoCurrency => "its currency is not stated. Assume one under Sources.".into(),
        _ => "it has no price for this buyer.".into(),
    };
    let name = words::distinct_name(plans[index], plans);
    html! { <li>{series_key(index)}<span><b>{name}</b>{format!(" is not charted: {why}")}</span></li> }
}

fn total(Total { plan, name, amount, rank }: &Total) -> Html {
    html! {
        <div>
            <dt>{series_key(*plan)}<span class="clip">{name}</span></dt>
            <dd><b>{amount}</b>if let Some(rank) = rank { {" "}<span class="pill good">{*rank}</span> }</dd>
        </div>
    }
}

fn result(drawn: &Drawn, without_events: &str) -> Html {
    let is_uneventful = drawn.events.is_empty() && drawn.figure.lines.len() > 1;
    html! {
        <>
            if !drawn.totals.is_empty() { <dl class="totals">{for drawn.totals.iter().map(total)}</dl> }
            if !drawn.figure.lines.is_empty() { <Chart figure={Rc::clone(&drawn.figure)} /> }
            if !drawn.events.is_empty() {
                <ol class="events">
                    for (gist, detail) in &drawn.events { <li><span><b>{gist}</b>{" "}<small>{detail}</small></span></li> }
                </ol>
            }
            if is_uneventful || !drawn.remarks.is_empty() {
                <ul class="remarks">
                    if is_uneventful { <li>{without_events}</li> }
                    for remark in &drawn.remarks { <li>{remark}</li> }
                </ul>
            }
        </>
    }
}
