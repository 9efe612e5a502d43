//! From rows of cells to features.

use std::collections::{HashMap, HashSet};

use super::cells::{self, Marks};
use super::grid::{self, Record, invalid, is_heading};
use super::{FeatureSheet, Row};
use crate::error::quoted;
use crate::limits::{MAX_MATRIX_CELLS, MAX_SHEET_BYTES};
use crate::{Error, Feature, FeatureValue, Input, decode_text};

impl FeatureSheet {
    /// Reads CSV as spreadsheet programs save it: in any usual encoding, with any usual separator, and with
    /// a title or empty rows. Where a cell could mean two things, the error names its row.
    ///
    /// ```
    /// use plancompare_core::{Curation, FeatureSheet, Input};
    ///
    /// let csv = "section;feature;Starter;Pro\nSecurity;Single sign-on;;x\n;Audit log;7 days;1 year\n";
    /// let mut curation = Curation::default();
    /// curation.sheet = Some(FeatureSheet::read(Input { name: "features.csv", bytes: csv.as_bytes() })?);
    ///
    /// let error = FeatureSheet::read(Input { name: "", bytes: b"section,feature,Pro\n,Seats,1,000" }).unwrap_err();
    /// assert!(error.message().starts_with("row 2: "));
    /// # Ok::<(), plancompare_core::Error>(())
    /// ```
    pub fn read(input: Input<'_>) -> Result<Self, Error> {
        read(input.bytes).map_err(|error| error.in_input(input.name))
    }
}

fn read(bytes: &[u8]) -> Result<FeatureSheet, Error> {
    if bytes.len() > MAX_SHEET_BYTES {
        return Err(Error::new("limit-exceeded", "the spreadsheet is past the limit of 8 MiB"));
    }
    grid::refuse_other_formats(bytes)?;
    let text = decode_text(bytes)?;
    let mut sheet: Option<SheetReader> = None;
    grid::read(&text.content, |record| match &mut sheet {
        Some(sheet) => sheet.add(&record),
        None => SheetReader::new(record).map(|started| sheet = Some(started)),
    })?;
    let Some(sheet) = sheet.filter(|sheet| !sheet.rows.is_empty()) else {
        return Err(Error::new("invalid-spreadsheet", "there is no feature below the header"));
    };
    if let Some(row) = sheet.marks.ambiguous_row() {
        return Err(invalid(row, "\"x\" means yes, but beside ticks it looks like no; write yes or no"));
    }
    let headings = sheet.groups.iter().map(|&column| sheet.header[column].clone()).collect();
    Ok(FeatureSheet { headings, rows: sheet.rows, is_windows_1252: text.is_windows_1252 })
}

struct SheetReader {
    header: Vec<String>,
    /// The positions of the columns.
    section: Option<usize>,
    feature: Option<usize>,
    description: Option<usize>,
    groups: Vec<usize>,
    /// A section that is left blank is the one above.
    current_section: Option<String>,
    /// Each section as it was first written, by its lower case.
    spellings: HashMap<String, String>,
    rows: Vec<Row>,
    /// Where each section and key was first given.
    seen: HashMap<(Option<String>, String), usize>,
    marks: Marks,
}

impl SheetReader {
    fn new(Record { row, cells: header }: Record) -> Result<Self, Error> {
        let mut headings = HashSet::new();
        if let Some(twice) =
            header.iter().find(|cell| !cell.is_empty() && !headings.insert(cell.to_lowercase()))
        {
            return Err(invalid(
                row,
                format!("two columns are headed {}; remove or rename one", quoted(twice)),
            ));
        }
        let named = ["section", "feature", "description"]
            .map(|name| header.iter().position(|cell| is_heading(cell, name)));
        let groups: Vec<_> = (0..header.len())
            .filter(|&column| !header[column].is_empty() && !named.contains(&Some(column)))
            .collect();
        if groups.is_empty() {
            return Err(invalid(row, "the header needs a column for each group, headed by its key or name"));
        }
        let [section, feature, description] = named;
        let (spellings, rows, seen, marks) = Default::default();
        Ok(Self {
            header,
            section,
            feature,
            description,
            groups,
            current_section: None,
            spellings,
            rows,
            seen,
            marks,
        })
    }

    fn add(&mut self, Record { row, cells }: &Record) -> Result<(), Error> {
        let row = *row;
        // A header repeated for printing, or the rule under a Markdown table's.
        if *cells == self.header || cells.iter().all(|cell| cell.is_empty() || is_rule(cell)) {
            return Ok(());
        }
        self.check_width(row, cells)?;
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let refuse = |column: usize, cause| {
            invalid(row, format!("{} under {} {cause}", quoted(cell(column)), quoted(&self.header[column])))
        };
        let text = |column: Option<usize>| match column.filter(|&column| !cell(column).is_empty()) {
            Some(column) => cells::text(cell(column))
                .map(|text| Some(text.to_owned()))
                .map_err(|cause| refuse(column, cause)),
            None => Ok(None),
        };
        let (section, label, description) =
            (text(self.section)?, text(self.feature)?, text(self.description)?);
        if let Some(section) = section {
            self.current_section =
                Some(self.spellings.entry(section.to_lowercase()).or_insert(section).clone());
        }
        let Some(label) = label else {
            // Unticked checkboxes are saved as FALSE, in a section's own row too.
            let says_nothing = |&column: &usize| {
                matches!(cells::value(cell(column)), Ok(None | Some(FeatureValue::Flag(false))))
            };
            if self.groups.iter().all(says_nothing) {
                return Ok(());
            }
            return Err(invalid(row, "it has values, but no feature; name the feature, or remove the row"));
        };
        if (self.rows.len() + 1) * self.groups.len() > MAX_MATRIX_CELLS {
            let message = format!("row {row}: the matrix is past the limit of {MAX_MATRIX_CELLS} cells");
            return Err(Error::new("limit-exceeded", message));
        }
        let mut values = Vec::with_capacity(self.groups.len());
        for &column in &self.groups {
            let value = cells::value(cell(column)).map_err(|cause| refuse(column, cause))?;
            self.marks.note(row, cell(column), value.as_ref());
            values.push(value);
        }
        let section = self.current_section.clone();
        let feature = Feature { section, description, ..Feature::labelled(label, FeatureValue::Flag(false)) };
        if let Some(first) = self.seen.insert((feature.section.clone(), feature.key.clone()), row) {
            let label = quoted(&feature.label);
            return Err(invalid(
                row,
                format!("{label} is in row {first} too, in the same section; remove or rename one"),
            ));
        }
        self.rows.push(Row { feature, cells: values });
        Ok(())
    }

    /// A cell with no heading belongs to no group, and usually means that the others have shifted.
    fn check_width(&self, row: usize, cells: &[String]) -> Result<(), Error> {
        let has_heading = |column: usize| self.header.get(column).is_some_and(|heading| !heading.is_empty());
        match cells.iter().enumerate().find(|(column, cell)| !cell.is_empty() && !has_heading(*column)) {
            Some((column, cell)) => {
                let fix = "give the column a heading, or put quotes round a cell that holds the separator";
                Err(invalid(
                    row,
                    format!("{} is in column {}, which has no heading; {fix}", quoted(cell), column + 1),
                ))
            }
            None => Ok(()),
        }
    }
}

fn is_rule(cell: &str) -> bool {
    cell.len() >= 3 && cell.chars().all(|c| matches!(c, '-' | ':'))
}
