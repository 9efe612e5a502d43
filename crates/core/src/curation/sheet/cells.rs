//! What a cell says.

use crate::FeatureValue;

/// With what Excel, Numbers and Google Sheets write for TRUE in other languages.
#[rustfmt::skip]
const YES: &[&str] = &[
    "yes", "y", "x", "true", "included", "✓", "✔", "✅", "☑", "🗸", "√", "○", "◯", "〇",
    "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant", "sand", "sann", "tosi", "prawda",
    "pravda", "igaz", "doğru", "dogru", "истина",
    "ja", "oui", "sí", "si", "sì", "sim", "はい", "あり", "हाँ", "हां", "نعم",
];
#[rustfmt::skip]
const NO: &[&str] = &[
    "no", "n", "false", "not included", "n/a", "-", "--", "–", "—", "−", "ー", "✗", "✘", "✕", "✖", "×", "❌", "☐",
    "falsch", "faux", "falso", "onwaar", "falskt", "falsk", "usann", "epätosi", "fałsz", "nepravda", "hamis",
    "yanliş", "yanlış", "ложь",
    "nein", "non", "não", "nao", "nee", "nej", "いいえ", "なし", "नहीं", "لا",
];
const TICKS: [char; 6] = ['✓', '✔', '✅', '☑', '🗸', '√'];

/// `None` for an empty cell. The error says why the cell cannot be trusted.
pub(super) fn value(cell: &str) -> Result<Option<FeatureValue>, &'static str> {
    let word = folded(cell);
    match word.as_str() {
        "" => Ok(None),
        word if YES.contains(&word) => Ok(Some(FeatureValue::Flag(true))),
        word if NO.contains(&word) => Ok(Some(FeatureValue::Flag(false))),
        word if word.chars().all(|c| matches!(c, '?' | '_' | '\u{fffd}')) => Err(
            "is what a tick or a cross becomes in a file that is not Unicode; save it as CSV UTF-8, or write yes or no",
        ),
        "ü" | "û" | "þ" | "ý" => Err("is a tick or a cross only in the Wingdings font; write yes or no"),
        word if word.starts_with("âœ") => {
            Err("is a tick or a cross that was opened in the wrong encoding; write yes or no")
        }
        word if is_scientific(word) => Err(
            "is a number that the spreadsheet has shortened; format the cell as text, and write it in full",
        ),
        _ => text(cell).map(|text| Some(FeatureValue::Text(text.to_owned()))),
    }
}

/// In lower case and half width. An apostrophe keeps a spreadsheet from taking "-" for a formula, and
/// emoji end in a variation selector.
fn folded(cell: &str) -> String {
    let word = cell.trim_start_matches('\'').trim_end_matches(['\u{fe0e}', '\u{fe0f}', '.']);
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    word.chars().map(narrow).flat_map(char::to_lowercase).collect()
}

/// The cell, unless it holds a formula's error such as `#REF!`, `#NAME?` or `#N/A`.
pub(super) fn text(cell: &str) -> Result<&str, &'static str> {
    let is_error = cell.strip_prefix('#').is_some_and(|name| {
        matches!(name, "N/A" | "NV" | "N/D")
            || name.ends_with(['!', '?']) && !name.contains([' ']) && name == name.to_uppercase()
    });
    if is_error {
        Err("is a formula's error; mend the formula, or format the cell as text")
    } else {
        Ok(cell)
    }
}

/// `1e+06` or `1,5e+11`.
fn is_scientific(word: &str) -> bool {
    let is_number =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | ','));
    word.split_once("e+").is_some_and(|(digits, exponent)| is_number(digits) && is_number(exponent))
}

/// An `x` means yes. But where ticks say yes and nothing else says no, it was probably meant as a cross.
#[derive(Default)]
pub(super) struct Marks {
    first_x_row: Option<usize>,
    has_tick: bool,
    has_no: bool,
}

impl Marks {
    pub(super) fn note(&mut self, row: usize, cell: &str, value: Option<&FeatureValue>) {
        if cell.eq_ignore_ascii_case("x") {
            self.first_x_row.get_or_insert(row);
        }
        self.has_tick |= cell.starts_with(TICKS);
        self.has_no |= matches!(value, None | Some(FeatureValue::Flag(false)));
    }

    pub(super) fn ambiguous_row(&self) -> Option<usize> {
        self.first_x_row.filter(|_| self.has_tick && !self.has_no)
    }
}
