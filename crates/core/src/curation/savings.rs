//! Tells a typed saving, which would outlast the prices that it came from, from any other percentage.

/// The starts of words that make a percentage a saving, in the interface's languages, Italian and Dutch.
#[rustfmt::skip]
const SAVING_STEMS: &[&str] = &[
    "save", "saving", "discount", "cheaper", "rebate", "reduc", "promo",
    "spar", "gespart", "ersparnis", "rabatt", "günstiger", "nachlass", "reduziert", "weniger",
    "économi", "economi", "réduc", "remise", "rabais", "moins",
    "ahorr", "descuento", "dto", "rebaja", "menos", "barato", "desconto", "poup",
    "risparmi", "sconto", "bespa", "korting", "goedkoper",
];
const SAVING_WORDS: &[&str] = &["off", "less", "lower", "sale", "deal", "meno"];
/// For scripts whose words are not found by their start.
const SAVING_SIGNS: &[&str] =
    &["割引", "引き", "オフ", "得", "節約", "छूट", "बच", "خصم", "وفر", "وفّر", "توفير", "تخفيض"];

/// "Save 20%", "-20%" and "20%" do; "99.9% uptime" and "0% commission" do not.
pub(super) fn states_saving(text: &str) -> bool {
    if !text.contains(['%', '％', '٪']) || !text.contains(char::is_numeric) {
        return false;
    }
    let text = text.to_lowercase();
    let is_saving =
        |word: &str| SAVING_WORDS.contains(&word) || SAVING_STEMS.iter().any(|stem| word.starts_with(stem));
    let is_negative = |piece: &str| {
        let digits = piece.trim_start_matches('(').strip_prefix(['-', '−', '–', '－']);
        digits.is_some_and(|digits| digits.starts_with(char::is_numeric))
    };
    !text.contains(char::is_alphabetic)
        || text.split_whitespace().any(is_negative)
        || text.split(|c: char| !c.is_alphabetic()).any(is_saving)
        || SAVING_SIGNS.iter().any(|sign| text.contains(sign))
}
