//! TypeScript for the part of JSON Schema that schemars writes. Anything else panics: no type may become `any`.

use serde_json::{Map, Value, json};

pub fn declarations(definitions: &Map<String, Value>) -> String {
    let declare = |(name, schema): (&String, &Value)| {
        let (name, body) = (type_name(name), type_of(schema, ""));
        let declaration = if body.starts_with('{') && body.ends_with('}') {
            format!("export interface {name} {body}")
        } else {
            format!("export type {name} = {body};").replace("= \n", "=\n")
        };
        format!("\n{}{declaration}\n", comment(schema, ""))
    };
    definitions.iter().map(declare).collect()
}

/// `Date` would hide JavaScript's own.
fn type_name(rust_name: &str) -> &str {
    if rust_name == "Date" { "Day" } else { rust_name }
}

fn comment(schema: &Value, indent: &str) -> String {
    let text = schema["description"].as_str().map(|text| text.replace('\n', " "));
    text.map(|text| format!("{indent}/** {text} */\n")).unwrap_or_default()
}

fn type_of(schema: &Value, indent: &str) -> String {
    if let Some(reference) = schema["$ref"].as_str() {
        return type_name(reference.trim_start_matches("#/$defs/")).to_owned();
    }
    if let Some(constant) = schema.get("const") {
        return constant.to_string();
    }
    if let Some(values) = schema["enum"].as_array() {
        return values.iter().map(Value::to_string).collect::<Vec<_>>().join(" | ");
    }
    if let Some(choices) = schema["oneOf"].as_array().or(schema["anyOf"].as_array()) {
        let union = union(choices, indent);
        // A struct with a flattened enum.
        let has_own_fields = schema.get("properties").is_some();
        return if has_own_fields { format!("{} & ({union})", object(schema, indent)) } else { union };
    }
    let named = |name: &Value| match name.as_str() {
        Some("integer") => "number".to_owned(),
        Some(name @ ("boolean" | "null" | "string")) => name.to_owned(),
        Some("object") if schema["additionalProperties"].is_object() => {
            format!("Record<string, {}>", type_of(&schema["additionalProperties"], indent))
        }
        Some("object") => object(schema, indent),
        Some("array") => match type_of(&schema["items"], indent) {
            item if item.contains('|') => format!("({item})[]"),
            item => format!("{item}[]"),
        },
        _ => panic!("no TypeScript type for {schema}"),
    };
    match &schema["type"] {
        Value::Array(names) => names.iter().map(named).collect::<Vec<_>>().join(" | "),
        name => named(name),
    }
}

fn union(choices: &[Value], indent: &str) -> String {
    if choices.iter().all(|choice| choice.get("description").is_none()) {
        return choices.iter().map(|choice| type_of(choice, indent)).collect::<Vec<_>>().join(" | ");
    }
    let (inner, deeper) = (format!("{indent}  "), format!("{indent}    "));
    choices
        .iter()
        .map(|choice| format!("\n{}{inner}| {}", comment(choice, &inner), type_of(choice, &deeper)))
        .collect()
}

fn object(schema: &Value, indent: &str) -> String {
    let properties = schema["properties"].as_object().unwrap_or_else(|| panic!("no fields in {schema}"));
    // This lists the fields in Rust's order, whereas `properties` is sorted by name.
    let required: Vec<&str> =
        schema["required"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let optional = properties.keys().map(String::as_str).filter(|name| !required.contains(name));
    let inner = format!("{indent}  ");
    let field = |name: &str| {
        let field_type = type_of(&properties[name], &inner);
        // A field that is left out when it is `None` is never null.
        let (mark, field_type) = if required.contains(&name) {
            ("", &*field_type)
        } else {
            ("?", field_type.trim_end_matches(" | null"))
        };
        format!("{}{inner}{name}{mark}: {field_type};\n", comment(&properties[name], &inner))
    };
    format!("{{\n{}{indent}}}", required.iter().copied().chain(optional).map(field).collect::<String>())
}

#[test]
fn a_nullable_field_differs_from_an_optional_one() {
    let schema = json!({
        "type": "object",
        "required": ["kept"],
        "properties": { "kept": { "type": ["string", "null"] }, "dropped": { "type": ["integer", "null"] } },
    });
    assert_eq!(type_of(&schema, ""), "{\n  kept: string | null;\n  dropped?: number;\n}");
}

#[test]
#[should_panic(expected = "no TypeScript type")]
fn an_untyped_value_is_refused() {
    type_of(&json!(true), "");
}
