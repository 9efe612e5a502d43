//! Makes a vendor's words fit for a log.

const MAX_CHARS: usize = 400;
/// A word that shares this many characters in a row with a secret is taken for a piece of it.
const PIECE: usize = 8;
const REDACTED: &str = "[hidden]";

/// `text` on one line and cut short, without the secrets, their pieces or their masked forms.
pub(crate) fn redact(text: &str, secrets: &[&str]) -> String {
    let mut secrets = secrets.to_vec();
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    let whole = secrets.iter().filter(|secret| !secret.is_empty());
    let text = whole.fold(text.to_owned(), |text, secret| text.replace(secret, REDACTED));

    let mut clean = String::new();
    for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
        if clean.len() + word.len() > MAX_CHARS {
            clean.push('…');
            break;
        }
        let telling = word.contains("**") || secrets.iter().any(|secret| shares_a_piece(word, secret));
        clean.push_str(if telling { REDACTED } else { word });
        clean.push(' ');
    }
    clean.trim_end().to_owned()
}

fn shares_a_piece(word: &str, secret: &str) -> bool {
    let mut pieces = word.as_bytes().windows(PIECE);
    pieces.any(|piece| secret.as_bytes().windows(PIECE).any(|own| own.eq_ignore_ascii_case(piece)))
}

#[cfg(test)]
mod tests {
    use super::redact;

    #[test]
    fn hides_a_secret_whole_masked_cut_or_encoded() {
        let secrets = ["sk_live_51Habc/defGHI789", "two words"];
        for (said, expected) in [
            ("Bad key sk_live_51Habc/defGHI789.", "Bad key [hidden]."),
            ("Bad key sk_l****I789", "Bad key [hidden]"),
            ("Bad key sk_live_51H...", "Bad key [hidden]"),
            ("Bad key SK_LIVE_51HABC%2FDEFGHI789", "Bad key [hidden]"),
            ("two words is wrong", "[hidden] is wrong"),
            ("one\r\nline\u{1b}[2J", "one line [2J"),
        ] {
            assert_eq!(redact(said, &secrets), expected);
        }
    }

    #[test]
    fn cuts_long_text_between_words() {
        assert_eq!(redact(&"word ".repeat(1000), &[]), format!("{}…", "word ".repeat(80)));
        assert_eq!(redact(&format!("Bad {}", "é".repeat(1000)), &[]), "Bad …");
    }
}
