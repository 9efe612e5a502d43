//! Two sources, as a buyer would feel the difference.

use plancompare_core::{Change, ChangeKind, Direction, diff};
use yew::prelude::*;

use crate::model::examples::{EXAMPLES, REPRICED};
use crate::model::view::Page;
use crate::model::words;
use crate::store::StoreProps;
use crate::widgets::{Icon, Menu, Paged, empty};

const PAGE_SIZE: usize = 25;

#[component]
pub(crate) fn Diff(StoreProps { store }: &StoreProps) -> Html {
    let (library, view) = (&store.library, &store.view);
    let readable = library.sources.iter().filter(|source| source.reading.is_ok());
    let labels: Vec<_> = readable.map(|source| source.draft.label.clone()).collect();
    // Unless chosen, the two that came last.
    let label = |chosen: &String, from_end| {
        labels.iter().find(|label| *label == chosen).or(labels.iter().nth_back(from_end)).cloned()
    };
    let (old, new) = (label(&view.diff_old, 1), label(&view.diff_new, 0));
    let changes = use_memo((library.clone(), old.clone(), new.clone()), |(library, old, new)| {
        let [old, new] = [old, new].map(|label| Some(library.source(label.as_ref()?)?.as_read()));
        old.zip(new).map(|(old, new)| diff(&old, &new, library.today).changes).unwrap_or_default()
    });
    let (Some(old), Some(new), 2..) = (old, new, labels.len()) else {
        let example = {
            let store = store.clone();
            move |_| {
                store.change(|state| {
                    (state.view.diff_old, state.view.diff_new) = (EXAMPLES[0].label(), REPRICED.label())
                });
                store.bring_examples(vec![EXAMPLES[0], REPRICED], None);
            }
        };
        let actions = html! {
            <p class="actions">
                <button class="button primary" onclick={store.go(Page::Sources)}>{"Bring plans"}</button>
                <button class="button" onclick={example}>{"Try an example"}</button>
            </p>
        };
        let text = "Bring yesterday's catalog and today's, or the plans at your old vendor and your new one.";
        return empty(Icon::Swap, "A diff takes two sources", text, actions);
    };

    let choices: Vec<_> = labels.iter().map(|label| (label.clone(), label.clone())).collect();
    let swap = {
        let swapped = (new.clone(), old.clone());
        store.on(move |state, _| (state.view.diff_old, state.view.diff_new) = swapped.clone())
    };
    let tally = |name: &str, counts: fn(&Change) -> bool| {
        html! { <div class="card"><dt>{name}</dt><dd>{changes.iter().filter(|change| counts(change)).count()}</dd></div> }
    };
    let is_same_plan = |a: &Change, b: &Change| (&a.source, &a.plan_id) == (&b.source, &b.plan_id);
    let mut bounds = vec![0];
    changes.chunk_by(is_same_plan).for_each(|of_plan| bounds.push(bounds[bounds.len() - 1] + of_plan.len()));
    let count = bounds.len() - 1;
    let item = {
        let (changes, sides) = (changes.clone(), [&new, &old].map(|label| library.source(label).cloned()));
        move |index: usize| {
            let of_plan = &changes[bounds[index]..bounds[index + 1]];
            let mut plans = sides.iter().flatten().flat_map(|source| source.plans());
            plan_changes(of_plan, plans.find(|plan| plan.id == of_plan[0].plan_id).and_then(words::billing))
        }
    };
    html! {
        <>
            <div class="controls versions">
                <Menu label="Before" value={old} choices={choices.clone()} onchange={store.bind(|view| &mut view.diff_old)} />
                <button class="button" aria-label="Swap" onclick={swap}>{Icon::Swap.draw()}</button>
                <Menu label="After" value={new} {choices} onchange={store.bind(|view| &mut view.diff_new)} />
            </div>
            if changes.is_empty() {
                {empty(Icon::Check, "Nothing changed for a buyer", "The plans on sale have the same prices and terms.", Html::default())}
            } else {
                <dl class="tallies">
                    {tally("Prices up", |change| change.direction == Some(Direction::Up))}
                    {tally("Prices down", |change| change.direction == Some(Direction::Down))}
                    {tally("Plans added", |change| change.kind == ChangeKind::Added)}
                    {tally("Plans withdrawn", |change| change.kind == ChangeKind::Withdrawn)}
                    {tally("Other changes", |change| {
                        change.direction.is_none() && !matches!(change.kind, ChangeKind::Added | ChangeKind::Withdrawn)
                    })}
                </dl>
                <section class="card" aria-label="Changes">
                    <h2 class="padded">{format!("{} in {}", words::count(changes.len(), "change"), words::count(count, "plan"))}</h2>
                    <Paged {count} size={PAGE_SIZE} {item} />
                </section>
            }
        </>
    }
}

fn plan_changes(changes: &[Change], billing: Option<String>) -> Html {
    let line = |change: &Change| {
        let countries: Vec<_> = change.countries.iter().map(|country| country.as_str()).collect();
        let (tone, is_one_sided) = match change.kind {
            ChangeKind::Added | ChangeKind::OfferAdded => ("good", true),
            ChangeKind::Withdrawn | ChangeKind::OfferWithdrawn => ("bad", true),
            _ => ("", false),
        };
        let [before, after] =
            [&change.before, &change.after].map(|side| side.as_deref().or((!is_one_sided).then_some("none")));
        let percent = change.percent.map(|percent| format!(" {percent}%")).unwrap_or_default();
        html! {
            <p class="change">
                <span class={classes!("pill", tone)}>{change.kind.title()}</span>
                <span>
                    if !countries.is_empty() { {format!("in {}: ", countries.join(", "))} }
                    if let Some(before) = before { <del>{before}</del> }
                    if !is_one_sided { {" "}<span role="img" aria-label="becomes">{Icon::Arrow.draw()}</span>{" "} }
                    if let Some(after) = after { <ins>{after}</ins> }
                    {match change.direction {
                        Some(Direction::Up) => html! { <>{" "}<b class="bad">{format!("up{percent}")}</b></> },
                        Some(Direction::Down) => html! { <>{" "}<b class="good">{format!("down{percent}")}</b></> },
                        None => Html::default(),
                    }}
                </span>
            </p>
        }
    };
    html! {
        <li class="changed">
            <div class="about"><h3>{&changes[0].name}{" "}<span class="muted">{billing.unwrap_or_default()}</span></h3><small>{&changes[0].plan_id}</small></div>
            <div>{for changes.iter().map(line)}</div>
        </li>
    }
}
