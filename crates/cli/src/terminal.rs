//! Output in which other people's text cannot move the cursor, recolour or reorder anything.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use plancompare_core::Diagnostic;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

/// Beyond this many diagnostics of one code, standard error gets only their number.
const NOTES_PER_CODE: usize = 20;
/// A longer cell does not widen its whole column.
const WIDEST_COLUMN: usize = 60;

fn is_hazard(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line of text, with control and direction codes made harmless.
pub(crate) fn safe(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hazard) {
        return text.into();
    }
    let harmless = |c| match c {
        '\n' | '\r' | '\t' => ' ',
        _ if is_hazard(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(harmless).collect::<String>().into()
}

/// A reader that stops early, such as `head`, is no failure.
fn unless_closed(result: io::Result<()>) -> anyhow::Result<()> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(anyhow::anyhow!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Writes to standard output. Other people's text must have been through [`safe`] or [`table`].
pub(crate) fn print(text: &str) -> anyhow::Result<()> {
    let mut output = io::stdout().lock();
    unless_closed(output.write_all(text.as_bytes()).and_then(|()| output.flush()))
}

/// As [`print`], for output that is written as it is made.
pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    unless_closed(write(&mut output).and_then(|()| output.flush()))
}

/// Writes indented JSON to standard output, escaping the hazards that JSON itself would let through.
pub(crate) fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    let mut output = Escaping(BufWriter::with_capacity(1 << 16, io::stdout().lock()));
    let written = serde_json::to_writer_pretty(&mut output, value).map_err(io::Error::from);
    unless_closed(written.and_then(|()| output.write_all(b"\n")).and_then(|()| output.flush()))
}

/// serde_json writes whole characters at a time, and all but ASCII only inside strings.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            self.0.write_all(bytes)?;
            return Ok(bytes.len());
        }
        for character in String::from_utf8_lossy(bytes).chars() {
            if is_hazard(character) {
                write!(self.0, "\\u{:04x}", u32::from(character))?;
            } else {
                self.0.write_all(character.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes one line to standard error.
pub(crate) fn note(line: &str) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{}", safe(line));
}

pub(crate) fn note_diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for diagnostic in diagnostics {
        let count = counts.entry(&diagnostic.code).or_default();
        *count += 1;
        if *count <= NOTES_PER_CODE {
            note(&diagnostic.to_string());
        }
    }
    for (code, count) in counts.into_iter().filter(|&(_, count)| count > NOTES_PER_CODE) {
        note(&format!("… and {} more of [{code}]; the catalog lists them all", count - NOTES_PER_CODE));
    }
}

/// Prints why a command failed.
pub(crate) fn report(error: &anyhow::Error) {
    let Some(cause) = error.downcast_ref::<plancompare_core::Error>() else {
        return format!("error: {error:#}").lines().for_each(note);
    };
    note(&format!("error[{}]: {error:#}", cause.code()));
    if cause.message().ends_with("name the vendor") {
        note("help: --vendor NAME names the vendor");
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Lines up rows under the first, which is the heading. A column with nothing under its heading is left out.
///
/// `rows` is called twice, to measure and to write, so that no row is kept.
pub(crate) fn table<const N: usize, Rows: Iterator<Item = [String; N]>>(
    output: &mut dyn Write,
    rows: impl Fn() -> Rows,
    aligns: [Align; N],
) -> io::Result<()> {
    let (mut widths, mut is_used) = ([0; N], [false; N]);
    for (index, row) in rows().enumerate() {
        for (column, cell) in row.iter().enumerate() {
            widths[column] = widths[column].max(safe(cell).width().min(WIDEST_COLUMN));
            is_used[column] |= index > 0 && !cell.is_empty();
        }
    }
    for row in rows() {
        let mut line = String::new();
        for column in (0..N).filter(|&column| is_used[column]) {
            let cell = safe(&row[column]);
            let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
            line.extend(match aligns[column] {
                Align::Left => [&*cell, &padding, "  "],
                Align::Right => [&padding, &*cell, "  "],
            });
        }
        writeln!(output, "{}", line.trim_end())?;
    }
    Ok(())
}
