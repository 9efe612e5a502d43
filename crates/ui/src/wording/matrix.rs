//! The matrix of features, and which of its plans are shown where there is no room for all.

use std::rc::Rc;

use plancompare_core::{self as core, Column, FeatureRow};
use yew::{AttrValue, classes};

use super::breakdown::labelled;
use super::controls::choice;
use super::{Writer, token};
use crate::content::{Cell, Matrix, Plan, Row, Rows};
use crate::options::Layout;

/// The class of each picked column. A phone shows the first two, and a wider page all four.
const PLACES: [&str; 4] = ["first", "second", "third", "fourth"];
/// The class of a row, by how many of the picked plans are alike in it: fewer than two, the first two, or all four.
const ALIKE: [Option<&str>; 3] = [None, Some("alike-in-two"), Some("alike-in-four")];

impl Writer<'_> {
    pub(super) fn matrix(&self, plans: &Rc<[Plan]>) -> Option<Matrix> {
        let is_below_cards = self.options.layout == Layout::Page && self.can_compare();
        if self.options.layout != Layout::Matrix && !is_below_cards {
            return None;
        }
        let picked = self.picked();
        let class = |(index, column): (usize, &Column<'_>)| {
            let place = picked.iter().position(|&it| it == index).map_or("aside", |place| PLACES[place]);
            classes!((!picked.is_empty()).then_some(place), column.highlighted.then_some("highlighted"))
        };
        let menu = |&chosen: &usize| {
            let columns = self.columns().iter().enumerate();
            let name = |column: &Column<'_>| token(&column.entries[0].plan.reference());
            columns
                .map(|(index, column)| choice(&name(column), self.title(column), index == chosen))
                .collect()
        };
        let rows = match self.choices.comparison.matrix() {
            Ok(rows) => self.rows(&rows, &picked),
            Err(_) => vec![(Row::Section(self.locale.say("matrix.tooLarge")), None)],
        };
        Some(Matrix {
            plans: plans.clone(),
            is_below_cards,
            differences: self.differences().filter(|_| is_below_cards),
            versus: picked.iter().map(menu).collect(),
            rows: Rows { columns: self.columns().iter().enumerate().map(class).collect(), rows: rows.into() },
        })
    }

    /// The columns that `versus` names, or else the highlighted one and its neighbours. None where all always fit.
    fn picked(&self) -> Vec<usize> {
        let columns = self.columns();
        let count = match columns.len() {
            0..=2 => 0,
            3..=4 => 2,
            _ => PLACES.len(),
        };
        let named = |place: usize| {
            let name = self.options.versus.get(place)?;
            let is_named = |plan: &core::Plan| [&plan.id, &plan.group, &plan.reference()].contains(&name);
            columns.iter().position(|column| column.entries.iter().any(|entry| is_named(entry.plan)))
        };
        let usual = columns.iter().position(|column| column.highlighted).unwrap_or(0).saturating_sub(1);
        let first = named(0).unwrap_or(usual);
        let mut picked = Vec::new();
        for place in 0..count {
            let neighbours = (first..columns.len()).chain((0..first).rev());
            // One that is named for a later place is kept for that.
            let spare = neighbours.filter(|&it| (place + 1..count).all(|later| named(later) != Some(it)));
            let next = named(place).into_iter().chain(spare).find(|it| !picked.contains(it));
            picked.extend(next);
        }
        picked
    }

    fn rows(&self, features: &[FeatureRow<'_>], picked: &[usize]) -> Vec<(Row, Option<&'static str>)> {
        let hides_same = self.differences() == Some(true);
        let lacks = |cell: &core::Cell<'_>| matches!(cell, core::Cell::NotIncluded | core::Cell::NotListed);
        let alike = |row: &FeatureRow<'_>| {
            // A row that all the picked plans lack is only about those out of sight.
            let is_hidden = |it: &[usize]| !row.differs_among(it) && (hides_same || lacks(&row.cells[it[0]]));
            [2, 4].into_iter().filter(|&count| picked.get(..count).is_some_and(is_hidden)).count()
        };
        // A feature that no plan of this tab has is another audience's.
        let has_tabs = self.choices.comparison.tabs.len() > 1;
        let is_shown =
            |row: &FeatureRow<'_>| row.differs() || !(hides_same || has_tabs && row.cells.iter().all(lacks));
        let shown: Vec<_> = features.iter().enumerate().filter(|(_, row)| is_shown(row)).collect();
        let mut rows = Vec::new();
        for section in shown.chunk_by(|(_, one), (_, next)| one.section == next.section) {
            if let Some(title) = section[0].1.section {
                // A title goes with the last of its rows.
                let least = section.iter().map(|(_, row)| alike(row)).min().unwrap_or(0);
                rows.push((Row::Section(self.locale.text(title)), ALIKE[least]));
            }
            for &(index, feature) in section {
                let mut label =
                    self.feature_label(format!("row-{index}"), feature.label, feature.description);
                if let Some(add_ons) = self.add_ons_in(feature) {
                    label.description = Some(match label.description {
                        Some(text) => format!("{text}\n{add_ons}").into(),
                        None => add_ons,
                    });
                }
                let cells = feature.cells.iter().map(|&cell| self.cell(cell)).collect();
                rows.push((Row::Feature(label, cells), ALIKE[alike(feature)]));
            }
        }
        rows
    }

    /// Names the add-ons behind a row's "Add-on" cells, unless the row has the add-on's own name.
    fn add_ons_in(&self, row: &FeatureRow<'_>) -> Option<AttrValue> {
        let (locale, mut names) = (self.locale, Vec::new());
        for cell in &row.cells {
            if let core::Cell::AddOn(add_on) | core::Cell::Text(_, Some(add_on)) = cell
                && !add_on.name.eq_ignore_ascii_case(row.label)
                && !names.contains(&locale.text(&add_on.name))
            {
                names.push(locale.text(&add_on.name));
            }
        }
        (!names.is_empty()).then(|| labelled(locale, &locale.say("feature.addOn"), &locale.list(names)))
    }

    fn cell(&self, cell: core::Cell<'_>) -> Cell {
        match cell {
            core::Cell::Included => Cell::Yes,
            core::Cell::NotIncluded => Cell::No,
            core::Cell::NotListed => Cell::NotListed,
            core::Cell::Text(text, None) => Cell::Text(self.value(text)),
            core::Cell::Text(text, Some(_)) => Cell::AddOn(Some(self.value(text))),
            core::Cell::AddOn(_) => Cell::AddOn(None),
            _ => Cell::Unknown,
        }
    }
}
