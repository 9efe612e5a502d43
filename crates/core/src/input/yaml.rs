//! YAML to JSON. Scalars keep their text, so that no amount passes through a float.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput};

use super::tree::Value;
use crate::Error;
use crate::error::{excerpt, quoted};
use crate::limits::{MAX_ALIAS_BYTES, MAX_NESTING, MAX_YAML_BYTES};

/// One JSON document for each YAML document that is not empty.
pub(super) fn to_json(yaml: &str) -> Result<String, Error> {
    if yaml.len() > MAX_YAML_BYTES {
        return Err(Error::new("limit-exceeded", "the YAML is past the limit of 8 MiB; convert it to JSON"));
    }
    let yaml = &with_plain_spaces(yaml);
    let mut loader = Loader {
        parser: Parser::new_from_str(yaml),
        anchors: HashMap::new(),
        place: Marker::default(),
        repeated_bytes: 0,
    };
    let mut json = String::new();
    loop {
        match loader.next_event()? {
            Event::StreamEnd => return Ok(json),
            Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd | Event::Nothing => {}
            event => match loader.node(event, 0)?.value {
                Value::Null => {}
                Value::Bool(_) | Value::Text(_) => return Err(loader.invalid("expected a list or a map")),
                // The loader has bounded what aliases add.
                document => _ = document.write(&mut json, usize::MAX),
            },
        }
    }
}

/// Text copied from a web page is indented with no-break spaces, which YAML would take as part of a key.
fn with_plain_spaces(yaml: &str) -> Cow<'_, str> {
    const NO_BREAK: char = '\u{a0}';
    if !yaml.contains(NO_BREAK) {
        return yaml.into();
    }
    let mut plain = String::with_capacity(yaml.len());
    for line in yaml.split_inclusive(['\n', '\r']) {
        let (indent, rest) = line.split_at(line.len() - line.trim_start_matches([' ', '-', NO_BREAK]).len());
        plain.push_str(&indent.replace(NO_BREAK, " "));
        match rest.split_once(':') {
            Some((key, value)) if value.starts_with(NO_BREAK) && !key.contains(' ') => {
                plain.extend([key, ": ", value.trim_start_matches(NO_BREAK)]);
            }
            _ => plain.push_str(rest),
        }
    }
    plain.into()
}

/// A value, with its size once every alias in it is expanded.
#[derive(Clone)]
struct Node {
    value: Value,
    bytes: usize,
    depth: usize,
}

struct Loader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    /// Where the last event starts.
    place: Marker,
    repeated_bytes: usize,
}

impl<'a> Loader<'a> {
    fn next_event(&mut self) -> Result<Event<'a>, Error> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                self.place = span.start;
                Ok(event)
            }
            Some(Err(error)) => {
                self.place = *error.marker();
                Err(self.invalid(&excerpt(error.info(), 200)))
            }
            None => Ok(Event::StreamEnd),
        }
    }

    /// The value that starts with `event`, inside `depth` others.
    fn node(&mut self, event: Event<'a>, depth: usize) -> Result<Node, Error> {
        self.check_depth(depth)?;
        let (anchor, node) = match event {
            Event::Alias(anchor) => return self.alias(anchor, depth),
            Event::Scalar(text, style, anchor, _) => {
                (anchor, Node { value: scalar(&text, style), bytes: text.len() + 4, depth: 0 })
            }
            Event::SequenceStart(anchor, _) => (anchor, self.list(depth)?),
            Event::MappingStart(anchor, _) => (anchor, self.map(depth)?),
            _ => return Err(self.invalid("expected a value")),
        };
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn alias(&mut self, anchor: usize, depth: usize) -> Result<Node, Error> {
        let node = self.anchors.get(&anchor).cloned();
        let node = node.ok_or_else(|| self.invalid("an alias stands inside the value that it names"))?;
        self.check_depth(depth + node.depth)?;
        self.repeated_bytes += node.bytes;
        if self.repeated_bytes > MAX_ALIAS_BYTES {
            return Err(self.at_place(Error::new(
                "limit-exceeded",
                "what the YAML's aliases repeat is past the limit of 8 MiB",
            )));
        }
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Node, Error> {
        let (mut items, mut bytes, mut deepest) = (Vec::new(), 2, 0);
        loop {
            let item = match self.next_event()? {
                Event::SequenceEnd => break,
                event => self.node(event, depth + 1)?,
            };
            (bytes, deepest) = (bytes + item.bytes, deepest.max(item.depth));
            items.push(item.value);
        }
        Ok(Node { value: Value::List(items.into()), bytes, depth: deepest + 1 })
    }

    fn map(&mut self, depth: usize) -> Result<Node, Error> {
        let (mut fields, mut bytes, mut deepest) = (Vec::new(), 2, 0);
        let (mut keys, mut merged) = (HashSet::new(), Vec::new());
        loop {
            let key: Rc<str> = match self.next_event()? {
                Event::MappingEnd => break,
                Event::Scalar(key, ..) => key.into(),
                _ => return Err(self.invalid("a key must be plain text")),
            };
            if !keys.insert(key.clone()) {
                return Err(self.invalid(&format!("the key {} is given twice", quoted(&key))));
            }
            let event = self.next_event()?;
            let field = self.node(event, depth + 1)?;
            (bytes, deepest) = (bytes + key.len() + field.bytes, deepest.max(field.depth));
            match field.value {
                Value::List(maps) if &*key == "<<" => merged.extend(maps.iter().cloned()),
                map if &*key == "<<" => merged.push(map),
                value => fields.push((key, value)),
            }
        }
        // A map's own fields win over those that `<<` merges in, and earlier maps over later ones.
        let mut all = Vec::new();
        for map in merged {
            let Value::Map(inherited) = map else { return Err(self.invalid("<< merges only maps")) };
            all.extend(inherited.iter().filter(|(key, _)| keys.insert(key.clone())).cloned());
        }
        all.append(&mut fields);
        Ok(Node { value: Value::Map(all.into()), bytes, depth: deepest + 1 })
    }

    fn check_depth(&self, depth: usize) -> Result<(), Error> {
        if depth > MAX_NESTING {
            return Err(
                self.at_place(Error::new("limit-exceeded", "the YAML is past the nesting limit of 128"))
            );
        }
        Ok(())
    }

    fn invalid(&self, cause: &str) -> Error {
        self.at_place(Error::new("invalid-yaml", format!("not valid YAML: {cause}")))
    }

    fn at_place(&self, error: Error) -> Error {
        error.at_position(self.place.line(), self.place.col() + 1)
    }
}

/// By YAML 1.2, in which `NO` is Norway and not `false`.
fn scalar(text: &str, style: ScalarStyle) -> Value {
    match text {
        _ if style != ScalarStyle::Plain => Value::Text(text.into()),
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => Value::Bool(true),
        "false" | "False" | "FALSE" => Value::Bool(false),
        _ => Value::Text(text.into()),
    }
}
