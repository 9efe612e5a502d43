use std::fmt;

/// Why a call gave no result: a stable [`code`](Self::code), a message, and the place where known.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    code: &'static str,
    message: String,
    input: Option<String>,
    path: Option<String>,
    position: Option<(usize, usize)>,
}

impl Error {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details { code, message: message.into(), input: None, path: None, position: None }))
    }

    pub(crate) fn in_input(mut self, name: &str) -> Self {
        self.0.input = (!name.is_empty()).then(|| name.to_owned());
        self
    }

    pub(crate) fn with_advice(mut self, advice: &str) -> Self {
        self.0.message.push_str(advice);
        self
    }

    pub(crate) fn at_path(mut self, path: String) -> Self {
        self.0.path = (!path.is_empty()).then_some(path);
        self
    }

    pub(crate) fn at_offset(mut self, text: &str, offset: usize) -> Self {
        let before = text.get(..text.floor_char_boundary(offset)).unwrap_or_default();
        let (mut line, mut column, mut previous) = (1, 1, '\0');
        for character in before.chars() {
            match character {
                '\n' if previous == '\r' => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
            previous = character;
        }
        self.0.position = Some((line, column));
        self
    }

    #[cfg(feature = "yaml")]
    pub(crate) fn at_position(mut self, line: usize, column: usize) -> Self {
        self.0.position = Some((line, column));
        self
    }

    /// A stable, documented name for the cause, such as `invalid-json` or `vendor-error`.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// The cause in a sentence, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the input at fault.
    pub fn input(&self) -> Option<&str> {
        self.0.input.as_deref()
    }

    /// The field at fault, such as `plans[3].offers`.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The line and column at fault, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(input) = self.input() {
            write!(f, "{input}: ")?;
        }
        if let Some((line, column)) = self.position() {
            write!(f, "line {line}, column {column}: ")?;
        }
        if let Some(path) = self.path() {
            write!(f, "{path}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

/// Other people's text, made short and harmless enough to stand in a message.
pub(crate) fn excerpt(text: &str, max_chars: usize) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = characters.by_ref().take(max_chars).collect();
    if characters.next().is_some() {
        short.push('…');
    }
    short
}

/// A value from the input, in quotation marks.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text, 60))
}

/// For a choice that no plan offers, with the first of those that are offered.
pub(crate) fn not_among<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<_> = known.take(20).map(quoted).collect();
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Error::new("not-offered", format!("no plan has the {kind} {}; they have {known}", quoted(name)))
}
