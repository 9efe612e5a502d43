//! Reduces a merchant's HTML to plain text.

use super::entities::entity;
use crate::grouping::is_among;
use crate::json::Node;

#[rustfmt::skip]
const BLOCK_TAGS: &[&str] = &[
    "p", "br", "div", "li", "ul", "ol", "h1", "h2", "h3", "h4", "h5", "h6", "tr", "table", "blockquote",
    "pre", "hr", "section", "dt", "dd",
];
const HIDDEN_TAGS: &[&str] = &["script", "style", "template", "title", "iframe", "object", "svg", "noscript"];

/// A description that may hold HTML; `None` where no text is left.
pub(crate) fn description(node: Node<'_>) -> Option<String> {
    Some(html_to_text(&node.text()?)).filter(|text| !text.is_empty())
}

/// Drops tags, scripts and comments, decodes entities, and gives each block a line.
pub fn html_to_text(html: &str) -> String {
    let mut text = PlainText { text: String::with_capacity(html.len()), gap: None };
    let mut rest = html;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match character {
            '<' if rest.starts_with("!--") => rest = rest.split_once("-->").map_or("", |(_, after)| after),
            '<' if rest.starts_with(|c: char| c.is_ascii_alphabetic() || matches!(c, '/' | '!' | '?')) => {
                rest = skip_tag(rest, &mut text);
            }
            '&' => {
                let (decoded, after) = entity(rest).unwrap_or(('&', rest));
                text.push(decoded);
                rest = after;
            }
            _ => {
                text.push(character);
                rest = text.push_plain_run(rest);
            }
        }
    }
    text.text
}

struct PlainText {
    text: String,
    /// The space or line break owed before the next visible character.
    gap: Option<char>,
}

impl PlainText {
    fn push(&mut self, character: char) {
        if character.is_whitespace() || character.is_control() {
            self.gap = self.gap.or(Some(' '));
            return;
        }
        self.text.extend(self.gap.take().filter(|_| !self.text.is_empty()));
        self.text.push(character);
    }

    /// Copies at once the ASCII words, with single spaces between them, that follow. Returns the rest.
    fn push_plain_run<'a>(&mut self, html: &'a str) -> &'a str {
        if self.gap.is_some() {
            return html;
        }
        let mut end = 0;
        for (index, &byte) in html.as_bytes().iter().enumerate() {
            match byte {
                b'<' | b'&' => break,
                b'!'..=b'~' => end = index + 1,
                b' ' if end == index => {}
                _ => break,
            }
        }
        let (run, rest) = html.split_at(end);
        self.text.push_str(run);
        rest
    }
}

/// `tag` starts after its `<`; returns what follows it, and for a script or the like, its content.
fn skip_tag<'a>(tag: &'a str, text: &mut PlainText) -> &'a str {
    let named = tag.strip_prefix('/').unwrap_or(tag);
    let name = &named[..named.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(named.len())];
    if is_among(BLOCK_TAGS, name) {
        text.gap = Some('\n');
    } else if is_among(&["td", "th"], name) {
        text.push(' ');
    }
    let (attributes, after) = split_at_tag_end(named);
    if tag.starts_with('/') || attributes.ends_with('/') || !is_among(HIDDEN_TAGS, name) {
        return after;
    }
    let closes = |rest: &&str| rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let closing = after.match_indices("</").map(|(index, _)| &after[index + 2..]).find(closes);
    closing.map_or("", |closing| split_at_tag_end(closing).1)
}

/// Splits at the first `>` outside a quoted attribute value.
fn split_at_tag_end(tag: &str) -> (&str, &str) {
    let (mut quote, mut follows_equals) = (None, false);
    for (index, byte) in tag.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (&tag[..index], &tag[index + 1..]),
            (None, b'"' | b'\'') if follows_equals => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        follows_equals = byte == b'=' || follows_equals && byte == b' ';
    }
    (tag, "")
}
