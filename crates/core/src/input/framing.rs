//! Steps over what surrounds JSON in a saved file: HTTP headers, code fences and the prose around them,
//! the command that fetched it, a tool's status lines, and the label of a printed Python or Ruby object.

/// What stands between an SDK object's label and its fields: `<Price id=price_1 at 0x10a2> JSON: {`.
const PRINTED_OBJECT: &str = "> JSON: ";
const LONGEST_LABEL: usize = 500;

#[derive(Default)]
pub(crate) struct Framing {
    fence: Fence,
    /// Whether a document has been found.
    has_document: bool,
    has_printed_object: bool,
    /// Set once the rest of the text is known to hold no fence.
    has_no_more_fences: bool,
    /// From the headers before the next document.
    pub(crate) http_status: Option<u16>,
}

#[derive(Default, PartialEq, Clone, Copy)]
enum Fence {
    #[default]
    NoneSeen,
    /// A block that is marked as JSON, or not marked.
    Open,
    /// A block in another language, which may still hold a reply.
    OpenOther,
    Closed,
}

/// White space, with the invisible characters that pasting and joining files leave behind.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\u{1e}' | '\0')
}

pub(super) fn is_fence(line: &str) -> bool {
    line.starts_with("```") || line.starts_with("~~~")
}

fn first_line(text: &str) -> &str {
    &text[..text.find(['\n', '\r']).unwrap_or(text.len())]
}

fn after_line(text: &str) -> &str {
    let rest = &text[first_line(text).len()..];
    rest.strip_prefix("\r\r\n").or(rest.strip_prefix("\r\n")).unwrap_or(rest.get(1..).unwrap_or_default())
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
    /// The text from where the next document should start; empty where there is none. Text that is
    /// neither JSON nor a known surrounding is returned too, for the scanner to say what is wrong with it.
    pub(crate) fn skip<'a>(&mut self, mut text: &'a str) -> &'a str {
        self.http_status = None;
        let input = text;
        let mut first_skipped = None;
        loop {
            text = text.trim_start_matches(is_blank);
            if text.is_empty() {
                return first_skipped.filter(|_| !self.has_document).unwrap_or(text);
            } else if is_fence(text) {
                text = self.after_fence(text);
            } else if text.starts_with("HTTP/") {
                self.http_status =
                    text.split_ascii_whitespace().nth(1).and_then(|status| status.parse().ok());
                // Headers end at a blank line, or at the body where an editor has dropped that line.
                while !text.is_empty() && !text.starts_with(['\r', '\n', '{', '[']) {
                    text = after_line(text);
                }
            } else if text.starts_with('{') || starts_array(text) {
                self.has_document = true;
                return text;
            } else if let Some(fence) = self.after_prose(text) {
                text = fence;
            } else if let Some(fields) = printed_object(text) {
                self.has_printed_object = true;
                text = fields;
            } else if self.has_printed_object && first_line(text).trim_end() == "]" {
                text = after_line(text);
            } else {
                let skipped = &input[..input.len() - text.len()];
                let follows_document = self.has_document && !skipped.contains(['\n', '\r']);
                match after_remark(text).filter(|_| !follows_document) {
                    Some(rest) => (first_skipped, text) = (first_skipped.or(Some(text)), rest),
                    None if self.fence == Fence::OpenOther => text = next_fence(text).unwrap_or_default(),
                    None => return text,
                }
            }
        }
    }

    fn after_fence<'a>(&mut self, text: &'a str) -> &'a str {
        let text = text.trim_start_matches(['`', '~']);
        if matches!(self.fence, Fence::Open | Fence::OpenOther) {
            self.fence = Fence::Closed;
            return text;
        }
        let language = text.trim_start_matches(' ');
        let rest = language.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
        let is_json = rest.len() == language.len() || language.starts_with(['j', 'J']);
        self.fence = if is_json { Fence::Open } else { Fence::OpenOther };
        rest
    }

    /// In Markdown, all that is outside the fences is prose.
    fn after_prose<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        match self.fence {
            Fence::Closed => Some(next_fence(text).unwrap_or_default()),
            Fence::NoneSeen if !self.has_no_more_fences => {
                let fence = next_fence(text);
                self.has_no_more_fences = fence.is_none();
                fence
            }
            _ => None,
        }
    }
}

/// Tells an array from a Markdown link, a log's `[INFO]` and a list of printed objects.
fn starts_array(text: &str) -> bool {
    let is_other = |c: char| c.is_ascii_alphabetic() || matches!(c, '<' | '#');
    text.strip_prefix('[').is_some_and(|rest| !rest.starts_with(is_other) || rest.starts_with("null"))
}

/// The text from the fields of the printed object that this line starts.
fn printed_object(text: &str) -> Option<&str> {
    let start = first_line(&text[..text.floor_char_boundary(LONGEST_LABEL)]);
    let label = &start[..start.find(PRINTED_OBJECT)?];
    (!label.contains('{')).then(|| &text[label.len() + PRINTED_OBJECT.len()..])
}

/// The text after a line of prose or a command. `None` where the line may be a piece of damaged JSON or
/// an error page, since skipping those would lose plans without a word.
fn after_remark(text: &str) -> Option<&str> {
    let line = first_line(text).trim_end();
    let is_command = ["curl ", "$ ", "% ", "> ", "PS ", "-"].iter().any(|start| line.starts_with(start));
    let is_damaged = line.starts_with(['"', '}', ']', ',', '<']) || line.contains("\":");
    if is_damaged && !is_command {
        return None;
    }
    // As in `Response: {`.
    let opens = line.strip_suffix(['{', '[']).filter(|label| label.trim_end().ends_with(':'));
    Some(opens.map_or_else(|| after_line(text), |label| &text[label.len()..]))
}
