//! Lays out a stretch of JSON one value to a line, keeping each token's spelling and its place in the input.

use std::ops::Range;

const MAX_LINES: usize = 600;
const MAX_TOKEN_CHARS: usize = 400;
/// Lines kept above the first mark, in a record too long to show whole.
const LEAD_LINES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Key,
    Text,
    Literal,
    Sign,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Line {
    pub depth: usize,
    pub tokens: Vec<(Kind, String)>,
    pub is_marked: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Excerpt {
    pub lines: Vec<Line>,
    /// Whether lines are left out.
    pub is_cut: bool,
}

fn tokens(text: &str, within: Range<usize>) -> impl Iterator<Item = (Kind, Range<usize>)> {
    let bytes = text.as_bytes().get(..within.end).unwrap_or_default();
    let mut at = within.start;
    std::iter::from_fn(move || {
        at += bytes.get(at..)?.iter().position(|byte| !byte.is_ascii_whitespace())?;
        let start = at;
        at += 1;
        let kind = match bytes[start] {
            b'{' | b'}' | b'[' | b']' | b',' | b':' => Kind::Sign,
            b'"' => {
                // A line's end closes a stray quotation mark, as in HTTP headers above the JSON.
                while bytes.get(at).is_some_and(|byte| !b"\"\n".contains(byte)) {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                at = (at + 1).min(bytes.len());
                let next = bytes[at..].iter().find(|byte| !byte.is_ascii_whitespace());
                if next == Some(&b':') { Kind::Key } else { Kind::Text }
            }
            _ => {
                at += bytes[at..].iter().take_while(|byte| !b"{}[],:\" \t\r\n".contains(byte)).count();
                Kind::Literal
            }
        };
        Some((kind, start..at))
    })
}

/// The innermost object around `span`, or the span itself where it is an object or stands in none.
pub(crate) fn enclosing_object(text: &str, span: Range<usize>) -> Range<usize> {
    let mut open = Vec::new();
    for (_, token) in tokens(text, 0..text.len()).filter(|(kind, _)| *kind == Kind::Sign) {
        match text.as_bytes()[token.start] {
            b'{' => open.push(token.start),
            b'}' => match open.pop() {
                Some(start) if start <= span.start && span.end <= token.end => return start..token.end,
                _ => {}
            },
            _ => {}
        }
    }
    span
}

/// The line on which `offset` stands, from 1.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

impl Excerpt {
    /// Marks each line that has a token inside one of `marks`.
    pub(crate) fn new(text: &str, within: Range<usize>, marks: &[Range<usize>]) -> Self {
        let mut excerpt = Self::default();
        let (mut depth, mut previous, mut has_mark) = (0usize, "", false);
        let awaits_mark = marks.iter().any(|mark| within.contains(&mark.start));
        for (kind, range) in tokens(text, within) {
            let token = text.get(range.clone()).unwrap_or_default();
            let (follows_opening, is_closing) = (matches!(previous, "{" | "["), matches!(token, "}" | "]"));
            depth = depth.saturating_sub(usize::from(is_closing));
            if previous.is_empty() || previous == "," || follows_opening != is_closing {
                if excerpt.lines.len() == MAX_LINES {
                    excerpt.is_cut = true;
                    if has_mark || !awaits_mark {
                        break;
                    }
                    excerpt.lines.drain(..MAX_LINES - LEAD_LINES);
                }
                excerpt.lines.push(Line { depth, ..Line::default() });
            }
            depth += usize::from(matches!(token, "{" | "["));
            previous = token;
            let Some(line) = excerpt.lines.last_mut() else { break };
            line.is_marked |= marks.iter().any(|mark| mark.contains(&range.start));
            has_mark |= line.is_marked;
            let shown = match token.char_indices().nth(MAX_TOKEN_CHARS) {
                Some((end, _)) => format!("{}…", &token[..end]),
                None if token == ":" => ": ".into(),
                None => token.into(),
            };
            line.tokens.push((kind, shown));
        }
        excerpt
    }
}

/// The text before a line and column, the character there, and the text after, all from that line.
pub(crate) fn around(text: &str, (line, column): (usize, usize)) -> [String; 3] {
    const REACH: usize = 48;
    let mut lines = text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    let skipped = column.saturating_sub(REACH + 1);
    let mut rest = lines.nth(line.saturating_sub(1)).unwrap_or_default().chars().skip(skipped);
    let before: String = rest.by_ref().take(column.saturating_sub(1) - skipped).collect();
    let at = rest.next().unwrap_or(' ').to_string();
    [format!("{}{}", if skipped > 0 { "…" } else { "" }, before.trim_start()), at, rest.take(REACH).collect()]
}
