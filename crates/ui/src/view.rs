//! The components. They arrange finished text, and decide nothing about prices.

mod add_ons;
mod cards;
mod checkout;
mod controls;
mod features;
mod fields;
mod matrix;
mod meters;
mod plan;
mod purchase_options;
mod schedule;

use yew::prelude::*;

use self::add_ons::AddOns;
use self::cards::Cards;
use self::controls::Controls;
use self::matrix::Matrix;
use self::meters::Meter;
use crate::options::Layout;
use crate::{Locale, content};

#[component]
pub(crate) fn Table(content::Table { locale, theme, notice, page }: &content::Table) -> Html {
    // The shell reads the data attributes, so that it needs neither the catalog nor the text.
    html! {
        <div
            class="root"
            lang={locale.say("language")}
            dir={locale.say("direction")}
            data-theme={*theme}
            data-locale={locale.intl_tag()}
            data-failed={locale.say("checkout.reload")}
            data-settings={page.as_ref().map(|page| page.settings.clone())}
            data-summary={page.as_ref().map(|page| page.summary.clone()).unwrap_or_default()}
        >
            <ContextProvider<Locale> context={locale.clone()}>
                if let Some(page) = page {
                    if let Some(notice) = notice {
                        <p class="notice" part="notice">{notice}</p>
                    }
                    <Controls ..page.controls.clone() />
                    if !page.meters.is_empty() {
                        <div class="meters live" role="group" aria-label={locale.say("usage.title")}>
                            for meter in &page.meters {
                                <Meter ..meter.clone() />
                            }
                        </div>
                    }
                    if page.layout != Layout::Matrix {
                        <Cards plans={page.plans.clone()} />
                    } else if let Some(matrix) = &page.matrix {
                        <Matrix ..matrix.clone() />
                    }
                    if let Some(add_ons) = &page.add_ons {
                        <AddOns ..add_ons.clone() />
                    }
                    if let Some(matrix) = page.matrix.as_ref().filter(|matrix| matrix.is_below_cards) {
                        <Matrix ..matrix.clone() />
                    }
                } else {
                    <p class="state" part="empty">{locale.say("empty")}</p>
                }
            </ContextProvider<Locale>>
        </div>
    }
}

#[hook]
fn use_locale() -> Locale {
    use_context().expect("Table provides the locale")
}

/// A merchant's or vendor's words, which may run the other way from the interface.
fn foreign(text: &AttrValue) -> Html {
    html! { <bdi>{text}</bdi> }
}

/// Text for screen readers alone.
fn unseen(text: AttrValue) -> Html {
    html! { <span class="unseen">{text}</span> }
}

fn line(content::Line { label, figure }: &content::Line) -> Html {
    html! { <><span>{label}</span><span>{figure}</span></> }
}

/// An item of a list: a line, with the sentences under it.
fn remarked_line((row, remarks): &(content::Line, Vec<AttrValue>)) -> Html {
    html! {
        <li>
            <p class="line">{line(row)}</p>
            for remark in remarks {
                <p class="remark">{remark}</p>
            }
        </li>
    }
}
