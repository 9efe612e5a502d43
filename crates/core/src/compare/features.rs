//! The matrix: each feature across all columns.

use foldhash::HashMap;

use super::Comparison;
use crate::limits::MAX_MATRIX_CELLS;
use crate::{AddOn, ChosenAddOn, Error, Feature, FeatureValue, grouping, sort};

/// One feature across all columns.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeatureRow<'a> {
    /// What lines the row up.
    pub key: &'a str,
    /// The first label given for it.
    pub label: &'a str,
    /// The first section given for it.
    pub section: Option<&'a str>,
    /// One for each column; `None` where the plan does not mention it.
    pub values: Vec<Option<&'a FeatureValue>>,
    /// The first description given for it.
    pub description: Option<&'a str>,
    /// What to show in each column.
    pub cells: Vec<Cell<'a>>,
}

/// What one plan has of one feature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// It is stated to have it.
    Included,
    /// How much it has, and any add-on that raises that.
    Text(&'a str, Option<&'a AddOn>),
    /// It has it with this add-on only.
    AddOn(&'a AddOn),
    /// It is stated not to have it.
    NotIncluded,
    /// Nothing is stated.
    NotListed,
    /// What is stated was not understood.
    Unknown,
}

impl<'a> Cell<'a> {
    fn new(feature: Option<&'a Feature>, add_on: Option<&'a AddOn>) -> Self {
        match (feature.map(|feature| &feature.value), add_on) {
            _ if feature.is_some_and(|feature| feature.unknown) => Self::Unknown,
            (Some(FeatureValue::Flag(true)), _) => Self::Included,
            (Some(FeatureValue::Text(text)), _) => Self::Text(text, add_on),
            (_, Some(add_on)) => Self::AddOn(add_on),
            (Some(FeatureValue::Flag(false)), None) => Self::NotIncluded,
            (None, None) => Self::NotListed,
        }
    }

    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Text(one, _), Self::Text(other, _)) => one == other,
            (Self::AddOn(_), Self::AddOn(_)) => true,
            (Self::NotIncluded | Self::NotListed, Self::NotIncluded | Self::NotListed) => true,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

impl FeatureRow<'_> {
    /// Whether the columns differ in it. Not listing a feature is no difference from not including it.
    pub fn differs(&self) -> bool {
        differ(self.cells.iter())
    }

    /// As [`differs`](Self::differs), for the columns with these indices.
    pub fn differs_among(&self, columns: &[usize]) -> bool {
        differ(columns.iter().filter_map(|&column| self.cells.get(column)))
    }
}

fn differ<'a>(mut cells: impl Iterator<Item = &'a Cell<'a>>) -> bool {
    cells.next().is_some_and(|first| cells.any(|other| !first.is_like(*other)))
}

/// A row with only the cells that are stated, so that its size can be checked before it is spread out.
struct SparseRow<'a> {
    first: &'a Feature,
    section: Option<&'a str>,
    description: Option<&'a str>,
    stated: Vec<(usize, &'a Feature)>,
    granted: Vec<(usize, &'a AddOn)>,
}

#[derive(Default)]
struct Rows<'a> {
    rows: Vec<SparseRow<'a>>,
    by_key: HashMap<&'a str, usize>,
    by_key_and_section: HashMap<(&'a str, Option<&'a str>), usize>,
}

impl<'a> Rows<'a> {
    /// One label under two sections is two features, unless the merchant gave them one key.
    fn row_for(&mut self, feature: &'a Feature, column: Option<usize>) -> &mut SparseRow<'a> {
        let section = feature.section.as_deref();
        let is_same = |&index: &usize| {
            let row = &self.rows[index];
            let is_free = row.stated.last().is_none_or(|&(last, _)| Some(last) != column);
            is_free
                && (section.is_none()
                    || row.section.is_none()
                    || feature.key != grouping::slug(&feature.label))
        };
        let exact = self.by_key_and_section.get(&(&*feature.key, section)).copied();
        let index =
            exact.or_else(|| self.by_key.get(&*feature.key).copied().filter(is_same)).unwrap_or_else(|| {
                let row = SparseRow {
                    first: feature,
                    section,
                    description: None,
                    stated: Vec::new(),
                    granted: Vec::new(),
                };
                self.by_key.entry(&feature.key).or_insert(self.rows.len());
                self.by_key_and_section.insert((&feature.key, section), self.rows.len());
                self.rows.push(row);
                self.rows.len() - 1
            });
        let row = &mut self.rows[index];
        row.section = row.section.or(section);
        row.description = row.description.or(feature.description.as_deref());
        row
    }
}

impl<'a> Comparison<'a> {
    /// The features of the plans shown and of their add-ons, in the order first met, with each section's rows together.
    pub fn feature_rows(&self) -> Vec<FeatureRow<'a>> {
        self.sparse_rows().into_iter().map(|row| self.spread(row)).collect()
    }

    /// As [`feature_rows`](Self::feature_rows), but refuses more than [`MAX_MATRIX_CELLS`] before it takes the room.
    pub fn matrix(&self) -> Result<Vec<FeatureRow<'a>>, Error> {
        let (rows, columns) = (self.sparse_rows(), self.columns.len());
        if rows.len().saturating_mul(columns) > MAX_MATRIX_CELLS {
            let message = format!(
                "a matrix of {} features and {columns} plans is past the limit of {MAX_MATRIX_CELLS} cells",
                rows.len()
            );
            return Err(Error::new("limit-exceeded", message));
        }
        Ok(rows.into_iter().map(|row| self.spread(row)).collect())
    }

    fn sparse_rows(&self) -> Vec<SparseRow<'a>> {
        let mut rows = Rows::default();
        let entries = || self.columns.iter().map(|column| column.entry()).enumerate();
        for (column, entry) in entries() {
            for feature in &entry.plan.features {
                rows.row_for(feature, Some(column)).stated.push((column, feature));
            }
        }
        for (column, entry) in entries() {
            let is_priced = |add_on: &&'a AddOn| {
                entry.selection.as_ref().is_none_or(|it| ChosenAddOn::nearest(it, add_on, None).is_some())
            };
            for add_on in entry.plan.add_ons.iter().filter(is_priced) {
                for feature in add_on.features.iter().filter(|it| it.value != FeatureValue::Flag(false)) {
                    rows.row_for(feature, None).granted.push((column, add_on));
                }
            }
        }
        // Rows without a section come first, so that they stand under no wrong heading.
        let mut places = HashMap::from_iter([(None, 0)]);
        for row in &rows.rows {
            let next = places.len();
            places.entry(row.section).or_insert(next);
        }
        sort::by_cached_key(&mut rows.rows, |row| places.get(&row.section).copied());
        rows.rows
    }

    fn spread(&self, row: SparseRow<'a>) -> FeatureRow<'a> {
        let (mut features, mut add_ons) = (vec![None; self.columns.len()], vec![None; self.columns.len()]);
        row.stated.into_iter().for_each(|(column, feature)| features[column] = Some(feature));
        row.granted.into_iter().rev().for_each(|(column, add_on)| add_ons[column] = Some(add_on));
        FeatureRow {
            key: &row.first.key,
            label: &row.first.label,
            section: row.section,
            description: row.description,
            values: features.iter().map(|it| it.filter(|it| !it.unknown).map(|it| &it.value)).collect(),
            cells: features
                .into_iter()
                .zip(add_ons)
                .map(|(feature, add_on)| Cell::new(feature, add_on))
                .collect(),
        }
    }
}
