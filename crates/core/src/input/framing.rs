//! Steps over what surrounds JSON in a saved file: HTTP headers, code fences and the prose around them.

#[derive(Default)]
pub(crate) struct Framing {
    fence: Fence,
    /// From the headers before the next document.
    pub(crate) http_status: Option<u16>,
}

#[derive(Default, PartialEq, Clone, Copy)]
enum Fence {
    #[default]
    NoneSeen,
    Open,
    Closed,
}

/// White space, with the invisible characters that pasting and joining files leave behind.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\u{1e}' | '\0')
}

fn is_fence(line: &str) -> bool {
    line.starts_with("```") || line.starts_with("~~~")
}

fn after_line(text: &str) -> &str {
    let Some(end) = text.find(['\n', '\r']) else { return "" };
    let rest = &text[end..];
    rest.strip_prefix("\r\r\n").or(rest.strip_prefix("\r\n")).unwrap_or(&rest[1..])
}

fn next_fence(mut text: &str) -> Option<&str> {
    while !text.is_empty() {
        text = text.trim_start_matches(is_blank);
        if is_fence(text) {
            return Some(text);
        }
        text = after_line(text);
    }
    None
}

impl Framing {
    /// The text from where the next document should start; empty where there is none.
    pub(crate) fn skip<'a>(&mut self, mut text: &'a str) -> &'a str {
        self.http_status = None;
        loop {
            text = text.trim_start_matches(is_blank);
            if is_fence(text) {
                self.fence = if self.fence == Fence::Open { Fence::Closed } else { Fence::Open };
                text = text.trim_start_matches(['`', '~']);
                if self.fence == Fence::Open {
                    text =
                        text.trim_start_matches(' ').trim_start_matches(|c: char| c.is_ascii_alphanumeric());
                }
            } else if text.starts_with("HTTP/") {
                self.http_status =
                    text.split_ascii_whitespace().nth(1).and_then(|status| status.parse().ok());
                // Headers end at a blank line, or at the body where an editor has dropped that line.
                while !text.is_empty() && !text.starts_with(['\r', '\n', '{', '[']) {
                    text = after_line(text);
                }
            } else if text.starts_with('{') || self.fence == Fence::Open || starts_array(text) {
                return text;
            } else {
                match next_fence(text) {
                    Some(fence) => text = fence,
                    None if self.fence == Fence::Closed => return "",
                    None => return text,
                }
            }
        }
    }
}

/// Tells an array from a Markdown link.
fn starts_array(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}
