//! The features spreadsheet: a row for each feature, and a column for each group.

#[cfg(feature = "spreadsheet")]
mod cells;
#[cfg(feature = "spreadsheet")]
mod grid;
#[cfg(feature = "spreadsheet")]
mod read;

use crate::{Feature, FeatureValue};

/// A table's feature matrix. With the crate's `spreadsheet` feature, `FeatureSheet::read` reads it from CSV.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FeatureSheet {
    headings: Vec<String>,
    rows: Vec<Row>,
    is_windows_1252: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Row {
    /// Not included, which is what an empty cell means.
    feature: Feature,
    /// One for each heading; `None` where the cell is empty.
    cells: Vec<Option<FeatureValue>>,
}

impl FeatureSheet {
    /// Whether the file was not Unicode and was taken for Windows-1252, which deserves a warning.
    pub fn is_windows_1252(&self) -> bool {
        self.is_windows_1252
    }

    /// What each column names: a group's key, product id or name.
    pub(super) fn headings(&self) -> &[String] {
        &self.headings
    }

    /// The cells of one column that are not empty.
    pub(super) fn column(&self, index: usize) -> Vec<Feature> {
        let feature = |row: &Row| Some(Feature { value: row.cells[index].clone()?, ..row.feature.clone() });
        self.rows.iter().filter_map(feature).collect()
    }

    pub(super) fn rows_as_excluded(&self) -> Vec<Feature> {
        self.rows.iter().map(|row| row.feature.clone()).collect()
    }
}
