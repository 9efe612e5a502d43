//! A description in Markdown, as plain text.

use super::html::html_to_text;
use crate::json::Node;

/// `None` where no text is left.
pub(crate) fn description(node: Node<'_>) -> Option<String> {
    let text = node.text()?;
    let lines: Vec<_> = text.lines().map(plain_line).filter(|line| !line.is_empty()).collect();
    Some(lines.join("\n")).filter(|text| !text.is_empty())
}

fn plain_line(line: &str) -> String {
    let line = line.trim().trim_start_matches(['>', ' ']);
    if line.starts_with("```") || line.chars().all(|c| matches!(c, '-' | '*' | '_' | '=' | ' ')) {
        return String::new();
    }
    let unmarked = line.trim_start_matches('#').strip_prefix(' ');
    let unmarked = unmarked.or_else(|| line.strip_prefix(['-', '*', '+'])?.strip_prefix(' '));
    html_to_text(&without_emphasis(&without_links(unmarked.unwrap_or(line))))
}

/// Keeps a link's words, and drops an image.
fn without_links(line: &str) -> String {
    let (mut text, mut rest) = (String::with_capacity(line.len()), line);
    while let Some((before, after)) = rest.split_once("](") {
        let Some(((lead, words), (_, tail))) = before.rsplit_once('[').zip(after.split_once(')')) else {
            break;
        };
        text.extend(lead.strip_suffix('!').map_or([lead, words], |lead| [lead, ""]));
        rest = tail;
    }
    text + rest
}

/// Drops the marks that open and close a stretch of words; one that stands alone, as in "5* rooms", is text.
fn without_emphasis(line: &str) -> String {
    let mut text = line.to_owned();
    for mark in ["**", "__", "~~", "`", "*", "_"] {
        let (mut plain, mut rest) = (String::with_capacity(text.len()), text.as_str());
        while let Some((before, after)) = rest.split_once(mark) {
            plain.push_str(before);
            let opens =
                !plain.ends_with(|c: char| c.is_alphanumeric() || c == '\\') && !after.starts_with(' ');
            rest = match after.split_once(mark).filter(|(inside, _)| opens && !inside.ends_with(' ')) {
                // Words that are struck out no longer hold.
                Some((inside, tail)) => {
                    plain.push_str(if mark == "~~" { "" } else { inside });
                    tail
                }
                None => {
                    plain.truncate(plain.trim_end_matches('\\').len());
                    plain.push_str(mark);
                    after
                }
            };
        }
        text = plain + rest;
    }
    text
}
