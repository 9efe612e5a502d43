//! Descriptions in HTML become tidy text, and text survives being escaped.

#![no_main]

use libfuzzer_sys::fuzz_target;
use plancompare_core::html_to_text;

fuzz_target!(|html: &str| {
    let text = html_to_text(html);
    assert!(text.len() <= html.len());
    assert!(!text.contains(|character: char| character.is_control() && character != '\n'));
    assert!(text.lines().all(|line| !line.is_empty() && line.trim() == line && !line.contains("  ")));

    let words = html.split(|character: char| character.is_whitespace() || character.is_control());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    assert_eq!(html_to_text(&html.replace('&', "&amp;").replace('<', "&lt;")), words.join(" "));
});
