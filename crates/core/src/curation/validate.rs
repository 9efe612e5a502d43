use super::Curation;
use crate::error::quoted;
use crate::{Error, grouping, link};

const PLACEHOLDERS: [&str; 7] = ["id", "source", "group", "period", "quantity", "currency", "country"];

impl Curation {
    /// Finds what is wrong whatever the plans are. The error's path names the setting.
    pub fn validate(&self) -> Result<(), Error> {
        check_texts("", self.checkout_url.as_deref(), "checkout_url", None, &self.button_text)?;
        for (kind, entries) in [("group", &self.group), ("plan", &self.plan)] {
            for (name, settings) in entries {
                let place = format!("{kind}.{}.", quoted(name));
                let link = settings.checkout_url.as_deref();
                check_texts(&place, link, "checkout_url", settings.badge.as_deref(), &settings.button_text)?;
            }
        }
        for (index, column) in self.column.iter().enumerate() {
            let place = format!("column[{index}].");
            check_texts(&place, Some(&column.url), "url", column.badge.as_deref(), &column.button_text)?;
            let id = grouping::slug(&column.name);
            if id.is_empty() || self.column[..index].iter().any(|other| grouping::slug(&other.name) == id) {
                return Err(Error::new("invalid-setting", "each column needs a name of its own")
                    .at_path(place + "name"));
            }
        }
        Ok(())
    }
}

fn check_texts(
    place: &str,
    link: Option<&str>,
    link_key: &str,
    badge: Option<&str>,
    button_text: &Option<String>,
) -> Result<(), Error> {
    let refuse = |key: &str, message: String| {
        Err(Error::new("invalid-setting", message).at_path([place, key].concat()))
    };
    if let Some(template) = link {
        let filled = link::fill(template, &mut |name| PLACEHOLDERS.contains(&name).then(|| "x".to_owned()));
        if link::web_link(&filled).is_none() {
            return refuse(link_key, "a link must start with https:// or http://".into());
        }
        if filled.contains(['{', '}']) {
            return refuse(link_key, format!("the only placeholders are {{{}}}", PLACEHOLDERS.join("}, {")));
        }
    }
    for (key, text) in [("badge", badge), ("button_text", button_text.as_deref())] {
        if text.is_some_and(|text| text.contains(['%', '％', '٪']) && text.contains(char::is_numeric)) {
            return refuse(
                key,
                "a percentage cannot be typed here: savings are worked out from the prices".into(),
            );
        }
    }
    Ok(())
}
