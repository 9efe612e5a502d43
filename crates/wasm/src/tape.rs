//! Carries a large result into JavaScript in one crossing.
//!
//! Building objects from wasm costs a call and a string decoding per field, and JSON text has to be
//! escaped here and scanned there. A tape is a list of words that spells the value, beside one string
//! that holds all its text and a list of its structs' [`Shapes`]. `npm/src/tape.ts` reads it.

mod shapes;

use std::fmt::{self, Display, Write};

use serde::ser::{Impossible, SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};
use wasm_bindgen::prelude::*;

use self::shapes::Shapes;
use crate::failure::Failure;

#[wasm_bindgen(raw_module = "#tape")]
extern "C" {
    #[wasm_bindgen(js_name = readTape)]
    fn read_tape(words: &[u32], text: &str, parents: &[u32], names: &str) -> JsValue;
}

pub(crate) fn to_js(value: &impl Serialize) -> Result<JsValue, Failure> {
    let mut tape = Tape { words: Vec::new(), text: String::new(), shapes: Shapes::new() };
    value.serialize(&mut tape).map_err(|_| Failure::unrepresentable())?;
    let (parents, names) = tape.shapes.listed();
    Ok(read_tape(&tape.words, &tape.text, &parents, &names))
}

/// A word's low bits. The others hold a number, whose meaning is given here.
#[derive(Clone, Copy)]
enum Tag {
    /// 0 for null, 1 for false, 2 for true.
    Constant,
    /// The value.
    Number,
    /// The length of its digits, which come next in the text.
    LargeNumber,
    /// Its length in UTF-16 units; it comes next in the text.
    Text,
    /// The shape whose last name it is.
    Name,
    /// How many items follow.
    Array,
    /// Its shape; a value follows for each name.
    Struct,
    /// How many keys follow, each with its value.
    Map,
}

const TAG_BITS: u32 = 3;

struct Tape {
    words: Vec<u32>,
    text: String,
    shapes: Shapes,
}

impl Tape {
    #[inline(always)]
    fn push(&mut self, tag: Tag, number: usize) -> fmt::Result {
        self.words.push((number as u32) << TAG_BITS | tag as u32);
        Ok(())
    }

    fn push_display(&mut self, tag: Tag, value: &dyn Display) -> fmt::Result {
        let start = self.text.len();
        write!(self.text, "{value}")?;
        self.push(tag, utf16_length(&self.text[start..]))
    }

    fn open(&mut self, tag: Tag) -> Result<Container<'_>, fmt::Error> {
        let head = self.words.len();
        self.push(tag, 0)?;
        Ok(Container { tape: self, head, number: 0 })
    }
}

fn utf16_length(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().map(char::len_utf16).sum() }
}

/// An array or object being written.
struct Container<'a> {
    tape: &'a mut Tape,
    head: usize,
    /// For the word at `head`.
    number: usize,
}

impl Container<'_> {
    #[inline(always)]
    fn add<T: Serialize + ?Sized>(&mut self, member: &T) -> fmt::Result {
        self.number += 1;
        member.serialize(&mut *self.tape)
    }

    fn close(self) -> fmt::Result {
        self.tape.words[self.head] |= (self.number as u32) << TAG_BITS;
        Ok(())
    }
}

/// Forms that the model does not use.
macro_rules! unsupported {
    ($($method:ident($($argument:ty),*) -> $result:ty;)*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<$result, fmt::Error> {
            Err(fmt::Error)
        }
    )*};
}

type Never = Impossible<(), fmt::Error>;
type Name = &'static str;

impl<'a> Serializer for &'a mut Tape {
    type Ok = ();
    type Error = fmt::Error;
    type SerializeSeq = Container<'a>;
    type SerializeMap = Container<'a>;
    type SerializeStruct = Container<'a>;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeStructVariant = Never;

    fn serialize_none(self) -> fmt::Result {
        self.push(Tag::Constant, 0)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> fmt::Result {
        value.serialize(self)
    }

    fn serialize_bool(self, value: bool) -> fmt::Result {
        self.push(Tag::Constant, 1 + usize::from(value))
    }

    fn serialize_u32(self, value: u32) -> fmt::Result {
        self.serialize_u64(value.into())
    }

    fn serialize_u64(self, value: u64) -> fmt::Result {
        if value >> (u32::BITS - TAG_BITS) == 0 {
            self.push(Tag::Number, value as usize)
        } else {
            self.push_display(Tag::LargeNumber, &value)
        }
    }

    fn serialize_str(self, value: &str) -> fmt::Result {
        self.text.push_str(value);
        self.push(Tag::Text, utf16_length(value))
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> fmt::Result {
        self.push_display(Tag::Text, &value)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> fmt::Result {
        let shape = self.shapes.extend(0, variant);
        self.push(Tag::Name, shape)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> fmt::Result {
        value.serialize(self)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Container<'a>, fmt::Error> {
        self.open(Tag::Array)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Container<'a>, fmt::Error> {
        self.open(Tag::Map)
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Container<'a>, fmt::Error> {
        self.open(Tag::Struct)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        _: &T,
    ) -> fmt::Result {
        Err(fmt::Error)
    }

    unsupported! {
        serialize_i8(i8) -> ();
        serialize_i16(i16) -> ();
        serialize_i32(i32) -> ();
        serialize_i64(i64) -> ();
        serialize_u8(u8) -> ();
        serialize_u16(u16) -> ();
        serialize_f32(f32) -> ();
        serialize_f64(f64) -> ();
        serialize_char(char) -> ();
        serialize_bytes(&[u8]) -> ();
        serialize_unit() -> ();
        serialize_unit_struct(Name) -> ();
        serialize_tuple(usize) -> Never;
        serialize_tuple_struct(Name, usize) -> Never;
        serialize_tuple_variant(Name, u32, Name, usize) -> Never;
        serialize_struct_variant(Name, u32, Name, usize) -> Never;
    }
}

impl SerializeSeq for Container<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> fmt::Result {
        self.add(value)
    }

    fn end(self) -> fmt::Result {
        self.close()
    }
}

impl SerializeMap for Container<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> fmt::Result {
        key.serialize(&mut *self.tape)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> fmt::Result {
        self.add(value)
    }

    fn end(self) -> fmt::Result {
        self.close()
    }
}

impl SerializeStruct for Container<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: Name, value: &T) -> fmt::Result {
        self.number = self.tape.shapes.extend(self.number, key);
        value.serialize(&mut *self.tape)
    }

    fn end(self) -> fmt::Result {
        self.close()
    }
}
