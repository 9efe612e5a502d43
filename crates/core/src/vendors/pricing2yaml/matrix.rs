//! Features and usage limits, as the rows of a matrix.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::definition::{Bound, Definition, Value};
use super::labels::Labels;
use super::{keys, section};
use crate::json::Node;
use crate::limits::MAX_MATRIX_CELLS;
use crate::read::Reader;
use crate::{Error, Feature, FeatureValue, QuantityRange, sort};

/// The values that a plan or an add-on states, by the index of their definitions.
pub(super) type Stated = HashMap<usize, Value>;

pub(super) struct Matrix<'a> {
    /// The features, then the limits.
    definitions: Vec<Definition<'a>>,
    features: HashMap<Cow<'a, str>, usize>,
    limits: HashMap<Cow<'a, str>, usize>,
    rows: Vec<Row>,
    /// For each definition, the index of its row; `None` where it is hidden.
    row_of: Vec<Option<usize>>,
}

struct Row {
    /// All of a cell but its value.
    heading: Feature,
    /// The definition whose value the row shows.
    shown: usize,
    /// The features of which a plan needs one for that value to count; none for a feature's own row.
    needs: Vec<usize>,
    /// Whether it stands for a feature and that feature's only limit.
    is_merged: bool,
}

impl<'a> Matrix<'a> {
    pub(super) fn read(reader: &mut Reader, document: Node<'a>, labels: &Labels) -> Result<Self, Error> {
        let (features, limits) = (section(document.get("features"))?, section(document.get("usageLimits"))?);
        if features.len() + limits.len() > MAX_MATRIX_CELLS {
            return Err(document
                .error("limit-exceeded", "the pricing is past the limit of 20,000 features and limits"));
        }
        let indices = |entries: &[(Cow<'a, str>, Node<'a>)], first: usize| {
            entries.iter().map(|(key, _)| key.clone()).zip(first..).collect::<HashMap<_, _>>()
        };
        let mut matrix = Self {
            definitions: Vec::new(),
            features: indices(&features, 0),
            limits: indices(&limits, features.len()),
            rows: Vec::new(),
            row_of: vec![None; features.len() + limits.len()],
        };
        let renews_monthly = document.get("syntaxVersion").word().starts_with('3');
        for (key, record) in features.into_iter().chain(limits) {
            matrix.definitions.push(Definition::read(reader, key, record, labels, renews_monthly));
        }
        matrix.lay_out(reader, labels, document.get("tags"));
        Ok(matrix)
    }

    /// Limits of the plan as a whole come first. Each other limit follows, or shares a row with, its feature.
    fn lay_out(&mut self, reader: &mut Reader, labels: &Labels, tags: Node<'a>) {
        let feature_count = self.features.len();
        let mut limit_counts = vec![0; feature_count];
        let mut followers: Vec<Vec<Row>> = (0..feature_count).map(|_| Vec::new()).collect();
        let mut rows = Vec::new();
        let headings: Vec<_> =
            self.definitions[..feature_count].iter().map(|it| it.heading(labels)).collect();
        let taken: HashSet<_> = headings.iter().map(|heading| heading.label.clone()).collect();
        for limit in
            (feature_count..self.definitions.len()).filter(|&index| !self.definitions[index].is_hidden())
        {
            let linked = keys(self.definitions[limit].record.get("linkedFeatures"));
            let needs: Vec<_> =
                linked.iter().filter_map(|(key, at)| find(reader, &self.features, key, *at)).collect();
            needs.iter().for_each(|&feature| limit_counts[feature] += 1);
            let mut heading = self.definitions[limit].heading(labels);
            if let Some(label) = self.definitions[limit].count_label(labels).filter(|it| !taken.contains(it))
            {
                heading.label = label;
            }
            if self.features.contains_key(heading.key.as_str()) {
                heading.key.push_str("/limit");
            }
            let row = Row { heading, shown: limit, needs, is_merged: false };
            match row.needs.first() {
                Some(&feature) => followers[feature].push(row),
                None => rows.push(row),
            }
        }
        for (index, (heading, mut limits)) in headings.into_iter().zip(followers).enumerate() {
            let feature = &self.definitions[index];
            let mut own = Row { heading, shown: index, needs: Vec::new(), is_merged: false };
            if let [limit] = &limits[..]
                && (limit.needs.len(), limit_counts[index]) == (1, 1)
                && feature.shares_row_with(&self.definitions[limit.shown])
            {
                let mut texts: Vec<_> =
                    [&own, limit].iter().filter_map(|row| row.heading.description.clone()).collect();
                texts.dedup();
                own.heading.description = (!texts.is_empty()).then(|| texts.join("\n"));
                own = Row { shown: limit.shown, needs: vec![index], is_merged: true, ..own };
                limits.clear();
            }
            for limit in &mut limits {
                limit.heading.section = limit.heading.section.take().or_else(|| own.heading.section.clone());
            }
            rows.extend((!feature.is_hidden()).then_some(own));
            rows.append(&mut limits);
        }

        // Sections follow `tags`, then the order in which they are first used. Rows with none come first.
        let used = rows.iter().filter_map(|row| row.heading.section.clone());
        let mut places = HashMap::new();
        for (place, tag) in tags.items().filter_map(Node::string).chain(used).enumerate() {
            places.entry(tag).or_insert(place);
        }
        sort::by_cached_key(&mut rows, |row| row.heading.section.as_ref().map(|tag| places[tag]));
        for (index, row) in rows.iter().enumerate() {
            self.row_of[row.shown] = Some(index);
            if row.is_merged {
                self.row_of[row.needs[0]] = Some(index);
            }
        }
        self.rows = rows;
    }

    pub(super) fn len(&self) -> usize {
        self.definitions.len()
    }

    /// The values that replace the defaults in a plan, or the plan's in an add-on.
    pub(super) fn stated_by(&self, reader: &mut Reader, record: Node<'_>) -> Stated {
        let mut stated = self.values(reader, &self.features, record.get("features"));
        stated.extend(self.values(reader, &self.limits, record.get("usageLimits")));
        stated
    }

    /// The amounts that an add-on adds to limits.
    pub(super) fn extended_by(&self, reader: &mut Reader, record: Node<'_>) -> Stated {
        self.values(reader, &self.limits, record.get("usageLimitsExtensions"))
    }

    fn values(&self, reader: &mut Reader, indices: &HashMap<Cow<'a, str>, usize>, map: Node<'_>) -> Stated {
        if section(map).is_err() {
            reader.unreadable(map, "a map of keys and values");
            return indices.values().map(|&index| (index, Value::Unknown)).collect();
        }
        let entries = map.entries().into_iter().filter(|(_, entry)| !entry.is_absent());
        let read = entries.filter_map(|(key, entry)| {
            let index = find(reader, indices, &key, entry)?;
            let value = if entry.is_object() { entry.get("value") } else { entry };
            Some((index, self.definitions[index].value(reader, value)))
        });
        read.collect()
    }

    /// Every row, for a plan. Plans inherit from the defaults, never from each other.
    pub(super) fn features(&self, plan: &Stated) -> Vec<Feature> {
        self.rows.iter().map(|row| self.cell(row, &[plan])).collect()
    }

    /// The rows that an add-on changes on a plan.
    pub(super) fn granted(&self, plan: &Stated, add_on: &Stated, extensions: &Stated) -> Vec<Feature> {
        let touched =
            sort::distinct(add_on.keys().chain(extensions.keys()).filter_map(|&index| self.row_of[index]));
        let granted = touched.into_iter().map(|index| &self.rows[index]).filter_map(|row| {
            let mut cell = self.cell(row, &[add_on, plan]);
            if let Some(extension) = extensions.get(&row.shown) {
                cell = self.definitions[row.shown].extension(&row.heading, extension);
            }
            // The plan's own row has the description.
            cell.description = None;
            let lacks = |cell: &Feature| cell.value == FeatureValue::Flag(false) && !cell.unknown;
            (!lacks(&cell) || !lacks(&self.cell(row, &[plan]))).then_some(cell)
        });
        granted.collect()
    }

    /// The first of `layers` that states a value decides.
    fn value<'s>(&'s self, index: usize, layers: &[&'s Stated]) -> &'s Value {
        layers.iter().find_map(|stated| stated.get(&index)).unwrap_or(&self.definitions[index].default)
    }

    fn cell(&self, row: &Row, layers: &[&Stated]) -> Feature {
        let has = |&feature: &usize| *self.value(feature, layers) != Value::Flag(false);
        let value = match self.value(row.shown, layers) {
            // A limit on a feature that the plan lacks is only a leftover default.
            _ if !row.needs.is_empty() && !row.needs.iter().any(has) => &Value::Flag(false),
            _ if row.is_merged && *self.value(row.needs[0], layers) == Value::Unknown => &Value::Unknown,
            // The feature is stated to be included, and no allowance comes with it.
            Value::Number(amount) if amount.is_zero() && row.is_merged => &Value::Flag(true),
            Value::Number(amount) if amount.is_zero() && row.shown >= self.features.len() => {
                &Value::Flag(false)
            }
            value => value,
        };
        self.definitions[row.shown].cell(&row.heading, value)
    }

    /// The least and most seats, from limits such as `minUsers`. One that an add-on raises is no bound.
    pub(super) fn seat_range(
        &self,
        plan: &Stated,
        is_extended: impl Fn(usize) -> bool,
    ) -> Option<QuantityRange> {
        let mut range = QuantityRange { min: 1, max: None };
        for (index, limit) in self.definitions.iter().enumerate().skip(self.features.len()) {
            let Value::Number(amount) = self.value(index, &[plan]) else { continue };
            let Some(seats @ 1..) = amount.to_whole().and_then(|seats| u32::try_from(seats).ok()) else {
                continue;
            };
            match limit.seat_bound {
                Some(Bound::Least) => range.min = seats,
                Some(Bound::Most) if !is_extended(index) => range.max = Some(seats),
                _ => {}
            }
        }
        range.max = range.max.filter(|&max| max >= range.min);
        (range.min > 1 || range.max.is_some()).then_some(range)
    }
}

fn find(
    reader: &mut Reader,
    indices: &HashMap<Cow<'_, str>, usize>,
    key: &str,
    at: Node<'_>,
) -> Option<usize> {
    let index = indices.get(key).copied();
    if index.is_none() {
        reader.warn("unmatched-record", at, "it is left out: the pricing defines no such feature or limit");
    }
    index
}
