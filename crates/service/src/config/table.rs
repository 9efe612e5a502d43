//! `[tables.NAME]`

use std::sync::Arc;

use plancompare_core::Curation;

use super::features::FeaturesFile;
use super::reader::{Entry, Error, Result, Section, fail, suggest};
use super::secret::Secret;
use super::{Config, Context, Purpose, web_url};

const MIN_GRANT_SECRET_BYTES: usize = 32;
const WHOLE_NUMBER: &str = "expected a whole number from 0, without quotes";
const OWN_KEYS: [&str; 7] =
    ["sources", "features", "grant_secret", "return_url", "cancel_url", "checkout", "allow_partial"];

pub(crate) struct TableConfig {
    pub(crate) name: String,
    pub(crate) sources: Vec<String>,
    /// Without its spreadsheet, which can change while the config is in use.
    pub(crate) curation: Curation,
    pub(crate) features: Option<Arc<FeaturesFile>>,
    pub(crate) grant_secret: Option<Secret>,
    pub(crate) return_url: Option<String>,
    /// For a buyer who turns back. Unless it is set, the home page of the site of `return_url`.
    pub(crate) cancel_url: Option<String>,
    /// The page acts on `plan-select`, so a button needs no link.
    pub(crate) page_handles_checkout: bool,
    /// Serve the plans there are while a source has never been read.
    pub(crate) allow_partial: bool,
}

impl TableConfig {
    /// The table's coupon, where it may be this source's: `SOURCE:NAME` is that source's alone.
    pub(super) fn coupon_at(&self, source: &str) -> Option<&str> {
        let is_own = |name: &str| self.sources.iter().any(|own| own == name);
        let coupon = self.curation.coupon.as_deref().filter(|_| is_own(source))?;
        match coupon.split_once(':').filter(|(prefix, _)| is_own(prefix)) {
            Some((prefix, name)) => (prefix == source).then_some(name),
            None => Some(coupon),
        }
    }

    pub(super) fn read(
        name: String,
        mut section: Section,
        config: &Config,
        context: &Context,
    ) -> Result<Self> {
        section.allow_only(&[&OWN_KEYS[..], field_names::<Curation>()].concat())?;
        let example = format!(r#"["{}"]"#, config.sources[0].name);
        let secret = section.take("grant_secret").filter(|_| context.purpose != Purpose::Read);
        let sources = sources(section.require("sources", &example)?, config)?;
        let mut page = |key| section.optional(key, |entry| return_url(entry, &sources, config));
        let (return_url, cancel_url) = (page("return_url")?, page("cancel_url")?);
        let home_page = || Some(web_url(return_url.as_ref()?)?.join("/").ok()?.into());
        Ok(Self {
            name,
            grant_secret: secret.map(|entry| grant_secret(entry, context)).transpose()?,
            cancel_url: cancel_url.or_else(home_page),
            return_url,
            page_handles_checkout: section.optional("checkout", checkout)?.unwrap_or(false),
            allow_partial: section.optional("allow_partial", Entry::flag)?.unwrap_or(true),
            features: section
                .optional("features", |entry| FeaturesFile::read(entry, &*context.host.files))?
                .map(Arc::new),
            curation: curation(section)?,
            sources,
        })
    }
}

fn sources(entry: Entry, config: &Config) -> Result<Vec<String>> {
    let at = entry.at;
    let known: Vec<_> = config.sources.iter().map(|source| source.name.as_str()).collect();
    let mut names = Vec::new();
    for item in entry.items() {
        let name = item.text()?.to_owned();
        if !known.contains(&name.as_str()) {
            return fail(item.at, format!("no source is named {name:?}; {}", suggest(&name, &known)));
        }
        if names.contains(&name) {
            return fail(item.at, format!("the source {name:?} is listed twice; remove one"));
        }
        names.push(name);
    }
    if names.is_empty() {
        return fail(at, format!("`sources` must name at least one of: {}", known.join(", ")));
    }
    Ok(names)
}

fn checkout(entry: Entry) -> Result<bool> {
    match entry.text()? {
        "event" => Ok(true),
        _ => entry.must(r#"be "event" in a table; "session" belongs in the source's section"#),
    }
}

fn grant_secret(entry: Entry, context: &Context) -> Result<Secret> {
    let at = entry.at;
    let secret = Secret::read(entry, &*context.host.files)?;
    if secret.expose().len() < MIN_GRANT_SECRET_BYTES {
        return fail(at, "`grant_secret` must be 32 bytes or more; `openssl rand -hex 32` makes one");
    }
    if let Purpose::ServeWithoutGrants(fix) = context.purpose {
        return fail(at, format!("used grants must be remembered across restarts; {fix}"));
    }
    Ok(secret)
}

fn return_url(entry: Entry, sources: &[String], config: &Config) -> Result<String> {
    let Some(url) = web_url(entry.text()?).map(String::from) else {
        return entry.must("start with https://");
    };
    for client in sources.iter().filter_map(|name| config.source(name)?.client()) {
        if let Some(max) = client.max_return_url_bytes().filter(|max| url.len() > *max) {
            return entry.must(&format!(
                "be at most {max} bytes long, which is {}'s limit",
                client.profile().title()
            ));
        }
    }
    Ok(url)
}

fn curation(section: Section) -> Result<Curation> {
    let (place, whole) = (format!("[{}]", section.name), section.at);
    let curation: Curation = section.clone().rest().map_err(|error| {
        let (setting, error) = (error.path(), error.inner());
        // serde names Rust's types, which mean nothing to a merchant.
        let message =
            error.message().replace("expected u32", WHOLE_NUMBER).replace("expected u64", WHOLE_NUMBER);
        Error {
            at: Some(error.span().map_or(whole, |span| span.start)),
            message: format!("{place}: {setting}: {message}"),
        }
    })?;
    match curation.validate() {
        Ok(()) => Ok(curation),
        Err(error) => fail(section.locate(error.path().unwrap_or_default()), format!("{place}: {error}")),
    }
}

/// The keys that a derived `Deserialize` takes, so that the list is written once.
fn field_names<'de, T: serde::Deserialize<'de>>() -> &'static [&'static str] {
    use serde::de::value::Error;
    use serde::de::{Deserializer, Error as _, Visitor};

    struct Probe<'a>(&'a mut &'static [&'static str]);

    impl<'de> Deserializer<'de> for Probe<'_> {
        type Error = Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> std::result::Result<V::Value, Error> {
            Err(Error::custom("only the field names are wanted"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            fields: &'static [&'static str],
            visitor: V,
        ) -> std::result::Result<V::Value, Error> {
            *self.0 = fields;
            self.deserialize_any(visitor)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut fields: &[&str] = &[];
    T::deserialize(Probe(&mut fields)).ok();
    fields
}
