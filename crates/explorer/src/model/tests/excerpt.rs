use crate::model::excerpt::{Excerpt, around, enclosing_object};

fn lines(excerpt: &Excerpt) -> Vec<String> {
    let lines = excerpt.lines.iter().map(|line| {
        let text: String = line.tokens.iter().map(|(_, token)| token.as_str()).collect();
        format!("{}{text}{}", " ".repeat(line.depth), if line.is_marked { " <" } else { "" })
    });
    lines.collect()
}

#[test]
fn tokens_keep_their_spelling() {
    let text = r#"{"a\"{":1.50,"id":71002003004005001,"none":[]}"#;
    let mark = text.find("1.50").map(|at| at..at + 4);
    assert_eq!(
        lines(&Excerpt::new(text, 0..text.len(), mark.as_slice())),
        ["{", r#" "a\"{": 1.50, <"#, r#" "id": 71002003004005001,"#, r#" "none": []"#, "}"]
    );
}

#[test]
fn a_long_record_is_cut_around_its_mark() {
    let text = format!("[{}7,{}0]", "0,".repeat(5_000), "0,".repeat(5_000));
    let mark = text.find('7').map(|at| at..at + 1);
    let excerpt = Excerpt::new(&text, 0..text.len(), mark.as_slice());
    assert!(excerpt.is_cut && excerpt.lines.len() <= 600);
    assert!(lines(&excerpt).contains(&" 7, <".into()));
}

#[test]
fn a_field_is_shown_in_the_object_that_holds_it() {
    let text = r#"{"x":{"y":"}","z":5},"w":1}"#;
    let at = text.find('5').unwrap();
    assert_eq!(&text[enclosing_object(text, at..at + 1)], r#"{"y":"}","z":5}"#);
}

#[test]
fn a_fault_is_found_by_characters_whatever_the_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        assert_eq!(around(&format!("{{{ending}  \"é\": oops{ending}}}"), (2, 8)), ["\"é\": ", "o", "ops"]);
    }
}
