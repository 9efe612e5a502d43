//! The snippet, config and files that put chosen plans on a page. Every setting is checked here, since
//! a link can hold any text.

use plancompare_clients::profile;
use plancompare_core::{Catalog, Error, LinkTemplate, Plan, Vendor, sort};

use super::library::Library;
use super::view::EmbedSettings;
use super::words;

/// The most plans in one table.
pub(crate) const MAX_EMBEDDED: usize = 40;
const TABLE: &str = "pricing";
/// Not the usual port, which the proxy or demo that serves the explorer may have.
pub(crate) const TRIAL_PROXY: &str = "http://127.0.0.1:8081";

/// One `[sources.NAME]`.
pub(crate) struct Feed<'a> {
    pub name: String,
    pub plans: Vec<&'a Plan>,
    /// The vendor to read from, or `None` for a saved file.
    pub vendor: Option<Vendor>,
    assumed_currency: &'a str,
}

pub(crate) struct Embed<'a> {
    pub plans: Vec<&'a Plan>,
    pub feeds: Vec<Feed<'a>>,
    settings: &'a EmbedSettings,
}

impl Feed<'_> {
    pub(crate) fn file(&self) -> (String, String) {
        let mut catalog = Catalog::new(self.plans.iter().copied().cloned().collect());
        // A proxy that reads a file has no vendor to take an order.
        catalog
            .plans
            .iter_mut()
            .flat_map(|plan| &mut plan.presentation)
            .for_each(|shown| shown.checkout = None);
        (format!("{}-plans.json", self.name), serde_json::to_string_pretty(&catalog).unwrap_or_default())
    }

    /// An example address, for the vendors at which each merchant has their own.
    pub(crate) fn own_host(&self) -> Option<&'static str> {
        let profile = profile(self.vendor?)?;
        profile.default_base_url.is_none().then_some(profile.example_base_url)
    }

    /// Whether the vendor's client must be told to read one-time prices, to find all of these plans.
    fn needs_one_time(&self) -> bool {
        let settings = self.vendor.and_then(profile).map_or(&[][..], |profile| profile.settings);
        let mut offers = self.plans.iter().flat_map(|plan| &plan.offers);
        settings.iter().any(|setting| setting.name == "one_time")
            && offers.any(|offer| offer.regular().is_some_and(|phase| phase.period.is_none()))
    }

    /// The keys of these plans' products, where the vendor's client reads only the products that it is given.
    fn required_products(&self) -> Option<String> {
        self.vendor.and_then(profile)?.settings.iter().find(|it| it.name == "product" && it.is_required())?;
        let keys = sort::distinct(self.plans.iter().filter_map(|plan| plan.group.split('/').next()));
        Some(keys.join(","))
    }

    /// Each credential's key, and the environment variable that holds it.
    pub(crate) fn credentials(&self) -> Vec<(&'static str, String)> {
        let sets = self.vendor.and_then(profile).map_or(&[][..], |profile| profile.credentials);
        let keys = sets.first().copied().unwrap_or_default();
        keys.iter()
            .map(|&key| (key, format!("{}_{key}", self.name).replace('-', "_").to_uppercase()))
            .collect()
    }
}

impl<'a> Embed<'a> {
    pub(crate) fn new(library: &'a Library, chosen: &[&'a Plan], settings: &'a EmbedSettings) -> Self {
        let on_sale = chosen.iter().copied().filter(|plan| plan.is_listed(library.today));
        let plans: Vec<_> = on_sale.take(MAX_EMBEDDED).collect();
        let mut feeds: Vec<Feed<'a>> = Vec::new();
        for &plan in &plans {
            let vendor =
                Some(plan.vendor).filter(|&vendor| settings.delivery == "live" && profile(vendor).is_some());
            if let Some(feed) =
                feeds.iter_mut().find(|f| f.plans[0].source == plan.source && f.vendor == vendor)
            {
                feed.plans.push(plan);
                continue;
            }
            let is_plain = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
            let plain: String = plan.source.chars().filter(is_plain).take(60).collect();
            let name = words::unique(if plain.is_empty() { "shop" } else { &plain }, |name| {
                feeds.iter().any(|feed| feed.name.eq_ignore_ascii_case(name))
            });
            let draft = library.place(&plan.reference()).map(|(source, _)| &library.sources[source].draft);
            let assumed_currency = draft.map_or("", |draft| draft.assumed_currency.trim());
            feeds.push(Feed { name, plans: vec![plan], vendor, assumed_currency });
        }
        Self { plans, feeds, settings }
    }

    pub(crate) fn is_inline(&self) -> bool {
        !matches!(&*self.settings.delivery, "files" | "live")
    }

    fn highlighted(&self) -> Option<&'a Plan> {
        self.plans.iter().copied().find(|plan| plan.reference() == self.settings.highlight)
    }

    /// The checkout link that was typed, if any.
    pub(crate) fn checkout(&self) -> Result<Option<LinkTemplate<'a>>, Error> {
        let typed = Some(self.settings.checkout_url.trim()).filter(|url| !url.is_empty());
        typed.map(LinkTemplate::new).transpose()
    }

    /// The plans as a page of their own would hold them, where no proxy takes an order.
    pub(crate) fn catalog(&self) -> Catalog {
        let mut plans: Vec<_> = self.plans.iter().copied().cloned().collect();
        let (highlighted, link) = (self.highlighted().map(Plan::reference), self.checkout().ok().flatten());
        for plan in &mut plans {
            let is_highlighted = highlighted.as_ref().map(|chosen| *chosen == plan.reference());
            if is_highlighted == Some(true) {
                plan.presentation.get_or_insert_default();
            }
            if let Some(shown) = &mut plan.presentation {
                (shown.checkout, shown.highlighted) = (None, is_highlighted.unwrap_or(shown.highlighted));
            }
            if let Some(link) = &link {
                link.apply(plan);
            }
            plan.presentation.take_if(|shown| **shown == Default::default());
        }
        Catalog::new(plans)
    }

    pub(crate) fn layout(&self) -> Option<&'static str> {
        ["matrix", "page"].into_iter().find(|&layout| self.settings.layout == layout)
    }

    pub(crate) fn theme(&self) -> Option<&'static str> {
        ["light", "dark"].into_iter().find(|theme| *theme == self.settings.theme)
    }

    /// The custom properties that were chosen.
    pub(crate) fn declarations(&self) -> Vec<String> {
        let mut all = Vec::new();
        if let Some(colour) = hex_colour(&self.settings.accent) {
            // Lightened for dark pages, where the accent is also the colour of text.
            let lighter = colour.map(|channel| channel / 2 + 128);
            let [light, dark] =
                [colour, lighter].map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
            all.push(format!("--plan-compare-accent: light-dark({light}, {dark})"));
            all.push(format!("--plan-compare-on-accent: light-dark({}, #000)", ink_on(colour)));
        }
        all.extend(
            self.settings.radius.parse::<u8>().map(|pixels| format!("--plan-compare-radius: {pixels}px")),
        );
        all
    }

    /// `host` is where `plancompare.js` is served from, without a final slash.
    pub(crate) fn snippet(&self, host: &str) -> String {
        let host = host.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;");
        let mut text = format!("<script type=\"module\" src=\"{host}/plancompare.js\"></script>\n");
        let style: String = self.declarations().iter().map(|line| format!("    {line};\n")).collect();
        if !style.is_empty() {
            text += &format!("<style>\n  plan-compare {{\n{style}  }}\n</style>\n");
        }
        let src = (!self.is_inline()).then(|| format!("{host}/v1/tables/{TABLE}"));
        text += "<plan-compare";
        for (name, value) in [("src", src.as_deref()), ("layout", self.layout()), ("theme", self.theme())] {
            text.extend(value.map(|value| format!(" {name}=\"{value}\"")));
        }
        text += ">";
        if self.is_inline() {
            // No plan's text can end the script.
            let json = serde_json::to_string(&self.catalog()).unwrap_or_default().replace('<', "\\u003c");
            // A line for each plan: nothing else in a catalog starts so.
            let json = json.replace("{\"id\":", "\n    {\"id\":");
            text += &format!("\n  <script type=\"application/json\">{json}\n  </script>\n");
        }
        text + "</plan-compare>\n"
    }

    pub(crate) fn config(&self) -> String {
        let mut text = String::new();
        for feed in &self.feeds {
            text += &format!("[sources.{}]\n", feed.name);
            let Some(vendor) = feed.vendor else {
                text += &format!("file = \"{}-plans.json\"\n\n", feed.name);
                continue;
            };
            text += &format!("vendor = \"{vendor}\"\n");
            let typed =
                self.settings.base_urls.get(&feed.name).map(|url| url.trim()).filter(|url| !url.is_empty());
            text.extend(typed.or(feed.own_host()).map(|url| format!("base_url = {}\n", toml_string(url))));
            text.extend(
                feed.credentials()
                    .iter()
                    .map(|(key, variable)| format!("{key} = {{ env = \"{variable}\" }}\n")),
            );
            text.extend(feed.required_products().map(|keys| format!("product = {}\n", toml_string(&keys))));
            if feed.needs_one_time() {
                text += "one_time = true\n";
            }
            if !feed.assumed_currency.is_empty() {
                text += &format!("assume_currency = {}\n", toml_string(feed.assumed_currency));
            }
            text += "\n";
        }
        let reference = |plan: &Plan| {
            let feed = self.feeds.iter().find(|feed| feed.plans.iter().any(|own| std::ptr::eq(*own, plan)));
            toml_string(&format!("{}:{}", feed.map_or("", |feed| &feed.name), plan.id))
        };
        let sources: Vec<_> = self.feeds.iter().map(|feed| toml_string(&feed.name)).collect();
        let plans: String = self.plans.iter().map(|plan| format!("  {},\n", reference(plan))).collect();
        text += &format!("[tables.{TABLE}]\nsources = [{}]\nplans = [\n{plans}]\n", sources.join(", "));
        let link = self.checkout().unwrap_or_default();
        text.extend(link.map(|url| format!("checkout_url = {}\n", toml_string(url.as_str()))));
        text.extend(self.highlighted().map(|plan| format!("highlight = {}\n", reference(plan))));
        text
    }
}

/// The command that starts a proxy for `host`. One that is not on this machine has a web server in front.
pub(crate) fn serve_command(host: &str) -> String {
    let port = ["http://127.0.0.1:", "http://localhost:"]
        .iter()
        .find_map(|start| host.strip_prefix(start)?.parse::<u16>().ok());
    let listen = port.map(|port| format!(" --listen 127.0.0.1:{port}")).unwrap_or_default();
    format!("plancompare serve --config plancompare.toml{listen}")
}

/// JSON's escapes are all TOML's too; TOML also forbids a bare DEL.
fn toml_string(text: &str) -> String {
    serde_json::to_string(text).unwrap_or_default().replace('\u{7f}', "\\u007f")
}

pub(crate) fn hex_colour(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
    let [_, channels @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(channels)
}

/// White or black, whichever has the greater contrast by WCAG's measure.
fn ink_on(colour: [u8; 3]) -> &'static str {
    let [red, green, blue] = colour.map(|channel| ((f64::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4));
    if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 { "#000" } else { "#fff" }
}
