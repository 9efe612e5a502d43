//! From a saved file to rows of cells, starting at the header.

use crate::Error;

const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', b':'];
/// How far down the header is looked for.
const MAX_TITLE_LINES: usize = 100;
/// Added as a last line. A quote that is never closed swallows it, which the CSV reader lets pass.
const END: &str = "\u{0}";

/// A row that has something in it.
pub(super) struct Record {
    /// As a spreadsheet counts it, from 1.
    pub(super) row: usize,
    /// Without the empty ones at the end.
    pub(super) cells: Vec<String>,
}

pub(super) fn invalid(row: usize, message: impl AsRef<str>) -> Error {
    Error::new("invalid-spreadsheet", format!("row {row}: {}", message.as_ref()))
}

/// Tells how to export a file that is a spreadsheet program's own.
pub(super) fn refuse_other_formats(bytes: &[u8]) -> Result<(), Error> {
    const EXCEL: &str = "an Excel workbook; in Excel choose File > Save As > CSV UTF-8, or in Google Sheets File > Download > Comma-separated values";
    let holds = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(64)]).to_lowercase();
    let start = start.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let what = match bytes {
        [b'P', b'K', 3, 4, ..] if holds(b".iwa") || holds(b"Index.zip") => {
            "a Numbers document; in Numbers choose File > Export To > CSV"
        }
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument") => {
            "an OpenDocument spreadsheet; in LibreOffice choose File > Save As > Text CSV"
        }
        [b'P', b'K', 3, 4, ..] if holds(b"xl/") => EXCEL,
        [b'P', b'K', 3, 4, ..] => {
            "a workbook or a zip file; save one sheet as CSV (Excel: File > Save As; Numbers: File > Export To)"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => EXCEL,
        _ if start.starts_with("%pdf-") => "a PDF; export the spreadsheet as CSV",
        _ if ["<!doctype", "<html", "<?xml", "<table"].iter().any(|tag| start.starts_with(tag)) => {
            "a web page or XML; export the spreadsheet as CSV (Google Sheets: File > Download)"
        }
        _ => return Ok(()),
    };
    Err(Error::new("invalid-spreadsheet", format!("this is not CSV but {what}")))
}

/// Whether a header's cell is `name`, in any letter case or in the plural.
pub(super) fn is_heading(cell: &str, name: &str) -> bool {
    cell.eq_ignore_ascii_case(name)
        || cell.strip_suffix(['s', 'S']).is_some_and(|cell| cell.eq_ignore_ascii_case(name))
}

/// Calls `each` with the header, and then with every row below it that is not empty.
pub(super) fn read(text: &str, mut each: impl FnMut(Record) -> Result<(), Error>) -> Result<(), Error> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(END, "") + "\n" + END;
    let (text, stated) = split_separator_line(&text);
    let (start, separator) = find_header(text, stated).ok_or_else(|| {
        let message = "no row is a header; start one with the English words section, feature and optionally description, and then name a group in each column";
        Error::new("invalid-spreadsheet", message)
    })?;

    let mut row = text[..start].matches('\n').count();
    let text = &text.as_bytes()[start..];
    let mut reader = reader(text, separator);
    let mut record = csv::StringRecord::new();
    let mut header_width = None;
    loop {
        let offset = usize::try_from(reader.position().byte()).unwrap_or(text.len());
        let empty_lines = text.iter().skip(offset).take_while(|&&byte| byte == b'\n').count();
        row += empty_lines + 1;
        let has_record = reader.read_record(&mut record).map_err(|error| invalid(row, error.to_string()))?;
        if !has_record || record.as_slice() == END {
            return Ok(());
        }
        // A quote that is closed only by a later one swallows whole rows, with their separators.
        let width = *header_width.get_or_insert(record.len());
        let is_prose =
            |cell: &str| cell.split(char::from(separator)).skip(1).all(|rest| rest.starts_with([' ', '\n']));
        let has_swallowed_rows = |cell: &str| {
            cell.contains('\n') && !is_prose(cell) && cell.matches(char::from(separator)).count() + 1 >= width
        };
        if record.as_slice().ends_with(END) || record.iter().any(has_swallowed_rows) {
            return Err(invalid(row, "a quotation mark (\") opens a cell, and none closes it"));
        }
        let mut cells: Vec<_> = record.iter().map(tidy).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !cells.is_empty() {
            each(Record { row, cells })?;
        }
    }
}

fn reader(text: &[u8], separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text)
}

/// Excel takes a first line such as `sep=;` for the separator, and does not count it as a row.
fn split_separator_line(text: &str) -> (&str, Option<u8>) {
    let (first, rest) = text.split_once('\n').unwrap_or_default();
    match first.trim_start_matches('"').to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() => (rest, Some(*separator)),
        _ => (text, None),
    }
}

/// Where the header starts, and the separator that makes it one. A title can say "Features" too, so the
/// line with the most of the header's words wins, and then the one with the most cells.
fn find_header(text: &str, stated: Option<u8>) -> Option<(usize, u8)> {
    let mut best = None;
    let mut start = 0;
    for line in text.split_inclusive('\n').take(MAX_TITLE_LINES) {
        for separator in
            stated.into_iter().chain(SEPARATORS).filter(|&separator| line.contains(char::from(separator)))
        {
            let Some(Ok(record)) = reader(line.as_bytes(), separator).into_records().next() else { continue };
            let cells: Vec<_> = record.iter().map(tidy).filter(|cell| !cell.is_empty()).collect();
            let has = |name| cells.iter().any(|cell| is_heading(cell, name));
            let score = (has("section"), cells.len());
            if has("feature") && cells.len() > 1 && best.is_none_or(|(best, _)| score > best) {
                best = Some((score, (start, separator)));
            }
        }
        if best.is_some_and(|((has_section, _), _)| has_section) {
            break;
        }
        start += line.len();
    }
    best.map(|(_, header)| header)
}

/// One line of text, without invisible characters, or the quotes that a space after a separator leaves.
fn tidy(cell: &str) -> String {
    let quoted = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
    let cell = quoted.map_or_else(|| cell.to_owned(), |inner| inner.replace("\"\"", "\""));
    let cell = cell.replace(['\u{200b}', '\u{feff}', '\u{2060}'], "");
    let words = cell.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}
