//! All that a table says, as finished text. `wording` makes it and `view` draws it; the types that derive
//! `Properties` are the props of the component of the same name.

use std::rc::Rc;

use yew::{AttrValue, Classes, Properties};

use crate::Locale;
use crate::options::Layout;

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Table {
    pub locale: Locale,
    pub theme: Option<&'static str>,
    /// That prices may be out of date.
    pub notice: Option<AttrValue>,
    /// `None` where nothing is on sale.
    pub page: Option<Page>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Page {
    pub layout: Layout,
    /// The choices in force, as JSON: the detail of `plans-change`.
    pub settings: AttrValue,
    /// What a screen reader says when the prices change.
    pub summary: AttrValue,
    pub controls: Controls,
    pub meters: Vec<Meter>,
    pub plans: Rc<[Plan]>,
    pub add_ons: Option<AddOns>,
    pub matrix: Option<Matrix>,
}

/// An empty list stands for a control that offers no choice.
#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Controls {
    pub tabs: Vec<Choice>,
    pub periods: Vec<Choice>,
    pub countries: Vec<Choice>,
    pub currencies: Vec<Choice>,
    /// With the label for its unit, such as "Seats", where there is one.
    pub quantity: Option<(Count, Option<AttrValue>)>,
    pub layouts: Vec<Choice>,
    /// Whether only the rows that differ are shown, where that is chosen here.
    pub differences: Option<bool>,
}

/// A radio button, or an option of a menu.
#[derive(Clone, PartialEq)]
pub(crate) struct Choice {
    pub value: AttrValue,
    pub label: AttrValue,
    /// Such as "Save 20%".
    pub hint: Option<AttrValue>,
    pub chosen: bool,
}

/// A whole number that the shopper can type.
#[derive(Clone, PartialEq)]
pub(crate) struct Count {
    pub id: AttrValue,
    /// The attribute that it sets.
    pub name: &'static str,
    /// Its item in that attribute, where that is a list.
    pub item: Option<AttrValue>,
    /// Empty where none is set.
    pub text: AttrValue,
    pub min: u64,
    pub max: u64,
}

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Meter {
    pub label: AttrValue,
    pub unit: Option<AttrValue>,
    pub count: Count,
    /// The slider's stops, and the index of the one that it is at.
    pub steps: Vec<u64>,
    pub step: usize,
    /// The labels of its first and last stop.
    pub ends: (AttrValue, AttrValue),
}

/// One column, at the shopper's choices.
#[derive(Clone, PartialEq)]
pub(crate) struct Plan {
    pub id: AttrValue,
    pub name: AttrValue,
    pub description: Option<AttrValue>,
    pub badge: Option<AttrValue>,
    pub highlighted: bool,
    /// Whether it is the shopper's own product, at any period.
    pub is_own: bool,
    /// Whether it is the very plan that the shopper has.
    pub is_current: bool,
    pub saving: Option<AttrValue>,
    pub options: Option<PurchaseOptions>,
    pub headline: Headline,
    /// What the headline would mislead without, and so is shown wherever it is.
    pub qualifiers: Vec<Note>,
    pub terms: Terms,
    pub estimate: Option<Estimate>,
    pub action: Action,
    /// Under the button: renewal, and what is left to checkout.
    pub small_print: Vec<Note>,
    pub features: Features,
    pub schedule: Option<Schedule>,
}

/// What a shopper picks on a product's card. An empty list stands for no choice.
#[derive(Clone, PartialEq, Properties)]
pub(crate) struct PurchaseOptions {
    /// Unique on the page, and the same in each drawing.
    pub id: AttrValue,
    /// The product's name, which tells its controls from other cards'.
    pub product: AttrValue,
    pub variants: Vec<Choice>,
    /// Each with its price.
    pub frequencies: Vec<(Choice, AttrValue)>,
}

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Headline {
    /// The price without the promotion.
    pub former: Option<AttrValue>,
    pub figure: AttrValue,
    /// A code such as USDT after the figure. It is set small, so that the figure leads.
    pub code: Option<AttrValue>,
    pub period: AttrValue,
    /// In characters; `None` for what is set small, as words are.
    pub length: Option<usize>,
}

/// A sentence about a price.
#[derive(Clone, PartialEq)]
pub(crate) struct Note {
    pub part: &'static str,
    pub text: AttrValue,
    /// The address and label of a link that follows it.
    pub link: Option<(AttrValue, AttrValue)>,
}

/// A label, and the figure across from it.
#[derive(Clone, PartialEq)]
pub(crate) struct Line {
    pub label: AttrValue,
    pub figure: AttrValue,
}

#[derive(Clone, Default, PartialEq, Properties)]
pub(crate) struct Terms {
    /// What goes before the breakdown: the monthly equivalent, and any qualifiers.
    pub lead: Vec<Note>,
    pub breakdown: Vec<Line>,
    pub notes: Vec<Note>,
}

/// What usage and add-ons cost on top of a fee.
#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Estimate {
    /// Each with the sentences under it: a meter's allowance and rate, and how its cost comes about.
    pub lines: Vec<(Line, Vec<AttrValue>)>,
    pub total: Option<Line>,
    /// The total without the promotion.
    pub former: Option<AttrValue>,
    pub is_cheapest: bool,
}

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Action {
    /// Unique on the page, and the same in each drawing.
    pub id: AttrValue,
    pub label: AttrValue,
    /// `None` where there is nothing to press.
    pub button: Option<Button>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Button {
    /// The label with the plan's name.
    pub name: AttrValue,
    pub is_primary: bool,
    pub link: Option<AttrValue>,
    pub plan: AttrValue,
    pub source: AttrValue,
    pub quantity: u32,
    /// As JSON, for `plan-select`, which the shell sends before it has the catalog.
    pub offer: Option<AttrValue>,
    /// The rest of that event's detail, as JSON.
    pub selection: AttrValue,
    /// What the proxy's subscriptions route does for it.
    pub checkout: Option<&'static str>,
    /// What it posts there where no script runs.
    pub form: Option<Form>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Form {
    pub action: AttrValue,
    pub fields: Vec<(AttrValue, AttrValue)>,
}

/// A card's list.
#[derive(Clone, Default, PartialEq, Properties)]
pub(crate) struct Features {
    pub id: AttrValue,
    /// "Everything in Starter, plus".
    pub lead: Option<AttrValue>,
    pub shown: Vec<Feature>,
    /// The words that open the rest, or that point to the matrix where the rest is left to it.
    pub more: Option<AttrValue>,
    pub rest: Vec<Feature>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Feature {
    pub label: Label,
    pub value: Option<AttrValue>,
    pub is_included: bool,
}

/// A feature's name, which opens its description.
#[derive(Clone, PartialEq)]
pub(crate) struct Label {
    pub id: AttrValue,
    pub text: AttrValue,
    pub description: Option<AttrValue>,
}

/// "What you will pay".
#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Schedule {
    pub id: AttrValue,
    /// In the matrix the row's label has the title, and the totals can be compared without opening them.
    pub total: Option<AttrValue>,
    /// Whether the total is the whole, and not a first year's.
    pub is_paid_once: bool,
    /// Empty until it is opened, where the wasm draws.
    pub rows: Vec<ScheduleRow>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum ScheduleRow {
    Charge(Line),
    Total(Line),
    Remark(AttrValue),
}

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct AddOns {
    pub items: Vec<AddOn>,
    /// Each plan's name, with its total and any remarks on it. Empty while no add-on is chosen.
    pub totals: Vec<(Line, Vec<AttrValue>)>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct AddOn {
    pub id: AttrValue,
    pub name: AttrValue,
    pub description: Option<AttrValue>,
    /// Each price, with the plans that it is for unless those are all.
    pub prices: Vec<(AttrValue, Option<AttrValue>)>,
    /// The features that it brings.
    pub grants: Vec<AttrValue>,
    /// How many more of those the matrix has.
    pub more: Option<AttrValue>,
    pub rules: Vec<AttrValue>,
    pub is_chosen: bool,
    /// Whether a rule keeps it from being chosen now.
    pub is_blocked: bool,
    /// `None` where no plan with a price can have it.
    pub control: Option<AddOnControl>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum AddOnControl {
    /// With its id, and its item in `add-ons`.
    Checkbox(AttrValue, AttrValue),
    Stepper(Count),
}

#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Matrix {
    pub plans: Rc<[Plan]>,
    /// Whether the cards stand above it, and have said what the plans are and cost.
    pub is_below_cards: bool,
    /// Whether only the rows that differ are shown, where that is chosen here.
    pub differences: Option<bool>,
    /// The menus that pick two plans, or four, where there is no room for all.
    pub versus: Vec<Vec<Choice>>,
    pub rows: Rows,
}

/// The matrix's features. They are a component of their own, so that a change of price leaves them alone.
#[derive(Clone, PartialEq, Properties)]
pub(crate) struct Rows {
    /// The classes of each column's cells.
    pub columns: Rc<[Classes]>,
    /// Each with the class that hides it while the picked plans are alike in it.
    pub rows: Rc<[(Row, Option<&'static str>)]>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Row {
    Section(AttrValue),
    Feature(Label, Vec<Cell>),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Cell {
    Yes,
    No,
    Text(AttrValue),
    /// With what the plan has without the add-on, where that is something.
    AddOn(Option<AttrValue>),
    NotListed,
    Unknown,
}
