use plancompare_core::Error;
use serde::Serialize;
use wasm_bindgen::JsValue;

/// What `index.ts` makes a `PlanCompareError` of.
#[derive(Default, Serialize)]
pub struct Failure {
    code: &'static str,
    message: String,
    path: String,
    input: Option<String>,
    line: Option<u32>,
    column: Option<u32>,
}

impl Failure {
    pub(crate) fn in_option(name: &str, cause: &str) -> Self {
        let path = format!("options.{name}");
        Self { code: "invalid-argument", message: format!("{path}: {cause}"), path, ..Self::default() }
    }

    pub(crate) fn past_limit(self) -> Self {
        Self { code: "limit-exceeded", ..self }
    }

    pub(crate) fn unrepresentable() -> Self {
        let message = "the result holds a value that JavaScript cannot".to_owned();
        Self { code: "limit-exceeded", message, ..Self::default() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (line, column) = error.position().map(|(line, column)| (line as u32, column as u32)).unzip();
        Self {
            code: error.code(),
            message: error.to_string(),
            path: error.path().unwrap_or_default().to_owned(),
            input: error.input().map(str::to_owned),
            line,
            column,
        }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        failure.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).unwrap_or_else(Self::from)
    }
}
