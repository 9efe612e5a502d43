//! Links that are safe to put behind a button.

use std::borrow::Cow;
use std::fmt::Write;

/// The link, if it is http(s) and has a host.
pub(crate) fn web_link(text: &str) -> Option<String> {
    // Nearly every link is like this, and needs no change.
    let host = text.strip_prefix("https://").unwrap_or_default().as_bytes();
    if host.first().is_some_and(u8::is_ascii_alphanumeric) && host.iter().all(u8::is_ascii_graphic) {
        return Some(text.to_owned());
    }
    let (scheme, rest) = text.trim().split_once(':')?;
    let is_web = scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http");
    let has_host =
        rest.strip_prefix("//")?.starts_with(|c: char| c > ' ' && !matches!(c, '/' | '\\' | '?' | '#'));
    if !is_web || !has_host || rest.contains(char::is_control) {
        return None;
    }
    let mut link = String::with_capacity(scheme.len() + 1 + rest.len());
    link.push_str(if scheme.len() == 5 { "https:" } else { "http:" });
    for (index, part) in rest.split(' ').enumerate() {
        link.push_str(if index == 0 { "" } else { "%20" });
        link.push_str(part);
    }
    Some(link)
}

/// A link that a merchant may write: http(s), `mailto:`, or relative to the page that shows the table.
pub(crate) fn merchant_link(text: &str) -> Option<String> {
    web_link(text).or_else(|| {
        let text = text.trim();
        // Browsers drop tabs and line breaks, and read a backslash as a slash, so either can hide a host.
        if text.contains(|c: char| c.is_control() || c == '\\') {
            return None;
        }
        let link = match text.split_once(':') {
            Some((scheme, address)) if scheme.eq_ignore_ascii_case("mailto") => {
                (address.contains('@') && !address.starts_with('/')).then(|| format!("mailto:{address}"))
            }
            _ => is_relative(text).then(|| text.to_owned()),
        };
        Some(link?.replace(' ', "%20"))
    })
}

fn is_relative(link: &str) -> bool {
    let first_segment = link.split(['/', '?', '#']).next().unwrap_or_default();
    if matches!(first_segment, "" | "." | "..") {
        return !link.is_empty() && !link.starts_with("//");
    }
    // "shop.example/buy" lacks its scheme, and "terms.html" is a page.
    let is_page = |extension| matches!(extension, "html" | "htm" | "php" | "aspx" | "pdf");
    first_segment.chars().all(|c| c.is_alphanumeric() || "-_.~%{}".contains(c))
        && first_segment.rsplit_once('.').is_none_or(|(_, extension)| is_page(extension))
}

/// Percent-encodes text for any place in a URL.
pub(crate) fn encode(text: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.' | b'~');
    if text.bytes().all(is_plain) {
        return text.into();
    }
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        if is_plain(byte) {
            encoded.push(char::from(byte));
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded.into()
}

/// Replaces each `{name}` for which `value` has an answer, percent-encoded, and keeps the others.
pub(crate) fn fill(template: &str, value: &mut dyn FnMut(&str) -> Option<String>) -> String {
    let mut parts = template.split('{');
    let mut link = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once('}').and_then(|(name, rest)| Some((value(name)?, rest))) {
            Some((value, rest)) => link.extend([&encode(&value), rest]),
            None => link.extend(["{", part]),
        }
    }
    link
}

fn split_fragment(link: &str) -> (&str, &str) {
    link.split_at(link.find('#').unwrap_or(link.len()))
}

/// The link with one more query parameter.
pub(crate) fn with_parameter(link: &str, name: &str, value: &str) -> String {
    let (address, fragment) = split_fragment(link);
    let separator = if address.contains('?') { '&' } else { '?' };
    format!("{address}{separator}{}={}{fragment}", encode(name), encode(value))
}

/// The link with one more item in a parameter that takes a list with commas.
pub(crate) fn with_list_item(link: &str, name: &str, item: &str) -> String {
    let (address, fragment) = split_fragment(link);
    let start = ['?', '&'].into_iter().find_map(|mark| address.find(&format!("{mark}{}=", encode(name))));
    let Some(start) = start.map(|mark| mark + 1) else { return with_parameter(link, name, item) };
    let (head, tail) = address.split_at(address[start..].find('&').map_or(address.len(), |end| start + end));
    format!("{head},{}{tail}{fragment}", encode(item))
}
