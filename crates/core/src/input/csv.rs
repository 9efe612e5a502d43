//! A spreadsheet to JSON: a list with an object for each row, keyed by the header.

use std::collections::HashSet;
use std::rc::Rc;

use super::format::Sheet;
use super::tree::Value;
use crate::error::quoted;
use crate::limits::{MAX_COLUMNS, MAX_INPUT_BYTES};
use crate::{Error, sort};

/// The parts of a column's name: `unit_price.amount` is a field inside a field.
type Path = Vec<Rc<str>>;

/// Deeper than any vendor's fields.
const MAX_PATH: usize = 8;

pub(super) fn to_json(text: &str, sheet: Sheet) -> Result<String, Error> {
    // In Markdown, the sheet ends with its code block.
    let fence =
        text[sheet.header_offset..].find("\n```").filter(|_| text[..sheet.header_offset].contains("```"));
    let text = fence.map_or(text, |end| &text[..sheet.header_offset + end]);
    let body = &text[sheet.header_offset..];
    let invalid = |offset: u64, cause: &str| {
        // A row's offset may be that of the line break before it.
        let row = body.get(offset as usize..).unwrap_or_default().trim_start_matches(['\r', '\n']);
        Error::new("invalid-csv", format!("not valid CSV: {cause}")).at_offset(text, text.len() - row.len())
    };
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(sheet.delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut rows = builder.from_reader(body.as_bytes()).into_records();
    let header = rows.next().and_then(Result::ok).unwrap_or_default();
    if header.len() > MAX_COLUMNS {
        return Err(Error::new("limit-exceeded", "the CSV is past the limit of 1,000 columns"));
    }
    let paths: Vec<Path> = header.iter().map(path).collect();
    let mut seen = HashSet::new();
    if let Some((name, _)) =
        header.iter().zip(&paths).find(|(name, path)| !name.is_empty() && !seen.insert(*path))
    {
        return Err(invalid(0, &format!("the column {} is given twice", quoted(name))));
    }
    let named = header.iter().enumerate().filter(|(_, name)| !name.is_empty());
    let width = named.last().map_or(0, |(index, _)| index + 1);
    let mut columns: Vec<_> = (0..width).filter(|&index| !header[index].is_empty()).collect();
    if paths.iter().any(|path| path.len() > 1) {
        sort::by_key(&mut columns, |&index| &paths[index]);
    }

    let mut json = String::from("[");
    for row in rows {
        let row = row.map_err(|error| invalid(0, &error.to_string()))?;
        let filled = row.iter().filter(|cell| !cell.is_empty()).count();
        // A lone cell is a note or a heading, and joined exports repeat their header.
        if filled == 0 || filled == 1 && row.len() >= width || row == header || is_sum(&row) {
            continue;
        }
        // An unquoted separator would move every later value into the wrong column.
        if row.len() < width || row.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
            let cause = format!("the row has {} cells, and the header {width}", row.len());
            return Err(invalid(row.position().map_or(0, csv::Position::byte), &cause));
        }
        let cells: Vec<_> =
            columns.iter().map(|&index| (&paths[index][..], cell(&row[index], sheet.delimiter))).collect();
        json.push_str(if json.len() == 1 { "" } else { ",\n" });
        if object(&cells).write(&mut json, MAX_INPUT_BYTES).is_err() {
            return Err(Error::new("limit-exceeded", "written as JSON, the CSV is past the limit of 64 MiB"));
        }
    }
    Ok(json + "]")
}

fn is_sum(row: &csv::StringRecord) -> bool {
    let label = row.iter().find(|cell| !cell.is_empty()).unwrap_or_default().trim_end_matches(':');
    let has_gaps = row.iter().filter(|cell| cell.is_empty()).count() > 1;
    has_gaps
        && ["total", "totals", "subtotal", "grand total", "sum"]
            .iter()
            .any(|it| label.eq_ignore_ascii_case(it))
}

/// `Price ID` becomes `price_id`. A name with no space is a vendor's own field, and keeps its spelling.
fn path(name: &str) -> Path {
    if name.contains(char::is_whitespace) {
        return vec![name.split_whitespace().collect::<Vec<_>>().join("_").to_lowercase().into()];
    }
    name.splitn(MAX_PATH, '.').map(Rc::from).collect()
}

/// The cells of one object, in which those with the same first key are neighbours.
fn object(cells: &[(&[Rc<str>], Value)]) -> Value {
    let field = |cells: &[(&[Rc<str>], Value)]| {
        let inner = cells.iter().filter(|(path, _)| path.len() > 1);
        let inner: Vec<_> = inner.map(|(path, value)| (&path[1..], value.clone())).collect();
        let is_filled = inner.iter().any(|(_, value)| !matches!(value, Value::Null));
        (cells[0].0[0].clone(), if is_filled { object(&inner) } else { cells[0].1.clone() })
    };
    Value::Map(Rc::new(cells.chunk_by(|one, other| one.0[0] == other.0[0]).map(field).collect()))
}

fn cell(text: &str, delimiter: u8) -> Value {
    match text {
        "" | "NULL" | "null" => Value::Null,
        "[]" => Value::List(Rc::default()),
        "{}" => Value::Map(Rc::default()),
        _ => Value::Text(plain_number(text, delimiter).as_deref().unwrap_or(text).into()),
    }
}

/// A number as a spreadsheet shows it (`1,299.50`, `1.299,50`, `17,5`), with a decimal point and nothing
/// else. One that could be read two ways keeps or gets a comma, which the reader reports as ambiguous.
fn plain_number(text: &str, delimiter: u8) -> Option<String> {
    const GROUP_MARKS: [char; 6] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\''];
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = text.rsplit_once([',', '.'])?;
    let mark = char::from(text.as_bytes()[whole.len()]);
    let mut groups = whole.split(GROUP_MARKS);
    let first = groups.next()?;
    let is_grouped = first.len() < whole.len();
    let is_number = is_digits(first)
        && is_digits(fraction)
        && !whole.contains(mark)
        && groups.all(|group| group.len() == 3 && is_digits(group));
    if !is_number {
        return None;
    }
    if !is_grouped && fraction.len() == 3 && first.len() <= 3 && first != "0" {
        // Where semicolons separate cells, a point usually groups thousands.
        return (delimiter == b';').then(|| format!("{whole},{fraction}"));
    }
    Some(format!("{}.{fraction}", whole.replace(GROUP_MARKS, "")))
}
