use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

/// Something in the input that was guessed, skipped or not understood.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// Stable and documented.
    pub code: Cow<'static, str>,
    /// The input's name, where there were several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<String>,
    /// The place in the input, such as `plans[3].interval`; empty for the whole of it.
    pub path: String,
    /// The plan that it concerns.
    pub plan_id: Option<String>,
    /// For people.
    pub message: Cow<'static, str>,
}

word_enum! {
    /// How much a diagnostic matters.
    Severity {
        /// Worth knowing.
        Info = "info",
        /// Something is assumed or unknown.
        Warning = "warning",
        /// A plan was left out.
        Error = "error",
    }
}

impl Diagnostic {
    /// A warning about a plan that has no place in the input, such as a call for it that failed.
    pub fn warning(code: &'static str, plan_id: &str, message: String) -> Self {
        let (severity, plan_id) = (Severity::Warning, Some(plan_id.into()));
        Self {
            severity,
            code: code.into(),
            input: None,
            path: String::new(),
            plan_id,
            message: message.into(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: ", self.severity, self.code)?;
        for place in [self.input.as_deref().unwrap_or_default(), &self.path] {
            if !place.is_empty() {
                write!(f, "{place}: ")?;
            }
        }
        f.write_str(&self.message)?;
        self.plan_id.as_ref().map_or(Ok(()), |id| write!(f, " (plan {id})"))
    }
}
