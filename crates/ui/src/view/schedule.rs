use yew::prelude::*;

use super::{line, unseen, use_locale};
use crate::content::{self, ScheduleRow};

/// "What you will pay": the dated charges of the first year.
#[component]
pub(super) fn Schedule(content::Schedule { id, total, rows, .. }: &content::Schedule) -> Html {
    let locale = use_locale();
    let row = |row: &ScheduleRow| {
        let (class, content) = match row {
            ScheduleRow::Charge(charge) => (Some("line"), line(charge)),
            ScheduleRow::Total(total) => (Some("line total"), line(total)),
            ScheduleRow::Remark(remark) => (None, remark.into()),
        };
        html! { <li {class}>{content}</li> }
    };
    html! {
        <details class="schedule" part="schedule" {id}>
            <summary id={format!("{id}-summary")}>
                if let Some(total) = total {
                    {unseen(locale.say("schedule.title"))}{" "}{total}
                } else {
                    {locale.say("schedule.title")}
                }
            </summary>
            if !rows.is_empty() {
                <p>{locale.say("schedule.start")}</p>
                <ul>{for rows.iter().map(row)}</ul>
            }
        </details>
    }
}
