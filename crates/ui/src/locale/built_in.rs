//! The interface text of every language, for a server. A browser fetches only its own.

use std::collections::BTreeMap;

const LANGUAGES: [(&str, &str); 8] = [
    ("en", include_str!("../../locales/en.json")),
    ("ar", include_str!("../../locales/ar.json")),
    ("de", include_str!("../../locales/de.json")),
    ("es", include_str!("../../locales/es.json")),
    ("fr", include_str!("../../locales/fr.json")),
    ("hi", include_str!("../../locales/hi.json")),
    ("ja", include_str!("../../locales/ja.json")),
    ("pt", include_str!("../../locales/pt.json")),
];

/// The built-in text for a language tag, over the English.
pub(super) fn messages(tag: &str) -> BTreeMap<String, String> {
    let language = tag.split('-').next().unwrap_or_default();
    let files = LANGUAGES.iter().filter(|(name, _)| *name == "en" || *name == language);
    files.flat_map(|(_, file)| serde_json::from_str::<BTreeMap<_, _>>(file).unwrap_or_default()).collect()
}
