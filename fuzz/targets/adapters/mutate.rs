//! Changes one value of a reply and leaves it JSON, since flipped bytes seldom get past the scanner.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;
use serde_json::{Deserializer, Value};

const EXTREMES: &str = r#"null true false 0 1 -1 2 12 0.5 1e30 1e-30 4294967295 4294967296 18446744073709551615
    "" "0" "-0" "1,299" "999999999999999999999999999999" "0.000000000000000000000001" "inf" "9999-12-31" [] {}"#;

/// `None` asks for a plain change of bytes.
pub(crate) fn json(bytes: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut rng = Rng::with_seed(seed.into());
    if rng.u8(..8) == 0 {
        return None;
    }
    let mut replies = Value::Array(documents(bytes)?);
    let donor = pick(&mut replies, &mut rng).clone();
    let target = pick(&mut replies, &mut rng);
    match (rng.u8(..6), &mut *target) {
        (0, _) => *target = donor,
        (1, _) => *target = rng.choice(documents(EXTREMES.as_bytes())?)?,
        (2, Value::Object(fields)) => drop(fields.remove(&rng.choice(fields.keys())?.clone())),
        (2, Value::Array(items)) if !items.is_empty() => drop(items.remove(rng.usize(..items.len()))),
        (_, Value::Array(items)) => items.push(rng.choice(items.iter()).cloned().unwrap_or(donor)),
        (_, Value::Object(fields)) => drop(fields.insert(mutated(""), donor)),
        (_, Value::String(text)) => *text = mutated(text),
        (_, other) => *other = mutated(&other.to_string()).parse().unwrap_or(donor),
    }
    Some(replies.as_array()?.iter().flat_map(|reply| reply.to_string().into_bytes()).collect())
}

fn documents(bytes: &[u8]) -> Option<Vec<Value>> {
    Deserializer::from_slice(bytes).into_iter().collect::<Result<_, _>>().ok()
}

/// Walks down at random, mostly to a leaf.
fn pick<'a>(value: &'a mut Value, rng: &mut Rng) -> &'a mut Value {
    let children = value.as_array().map(Vec::len).or(value.as_object().map(serde_json::Map::len));
    let Some(count @ 1..) = children.filter(|_| rng.u8(..12) != 0) else { return value };
    let index = rng.usize(..count);
    let child = match value {
        Value::Array(items) => &mut items[index],
        Value::Object(fields) => fields.values_mut().nth(index).unwrap(),
        _ => unreachable!("only these two have children"),
    };
    pick(child, rng)
}

/// libFuzzer's own mutation knows the words that the adapters compare with.
fn mutated(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let room = text.len() + 32;
    bytes.resize(room, 0);
    let size = fuzzer_mutate(&mut bytes, text.len(), room);
    String::from_utf8_lossy(&bytes[..size]).into_owned()
}
