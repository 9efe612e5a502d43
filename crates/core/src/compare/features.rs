use super::Comparison;
use crate::FeatureValue;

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
}

impl FeatureRow<'_> {
    /// Whether the columns differ in it. Not mentioning a feature counts as not having it.
    pub fn differs(&self) -> bool {
        let mut values = self.values.iter().map(|value| value.unwrap_or(&FeatureValue::Flag(false)));
        values.next().is_some_and(|first| values.any(|value| value != first))
    }
}

impl<'a> Comparison<'a> {
    /// The features of the plans shown, in the order first met, with each section's rows together.
    pub fn feature_rows(&self) -> Vec<FeatureRow<'a>> {
        let mut rows: Vec<FeatureRow<'a>> = Vec::new();
        for (column_index, column) in self.columns.iter().enumerate() {
            for feature in &column.entry().plan.features {
                let index = rows.iter().position(|row| row.key == feature.key).unwrap_or_else(|| {
                    let section = feature.section.as_deref();
                    let end_of_section =
                        rows.iter().rposition(|row| row.section == section).map(|last| last + 1);
                    // Rows without a section come first, so that they stand under no wrong heading.
                    let index = end_of_section.unwrap_or(if section.is_none() { 0 } else { rows.len() });
                    let values = vec![None; self.columns.len()];
                    rows.insert(
                        index,
                        FeatureRow { key: &feature.key, label: &feature.label, section, values },
                    );
                    index
                });
                rows[index].values[column_index] = Some(&feature.value);
            }
        }
        rows
    }
}
