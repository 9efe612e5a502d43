//! The result of a fetch, and the catalog that it makes.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use plancompare_core::{
    AddOnParameters, Catalog, Diagnostic, Input, Options, Plan, Price, Vendor, normalize,
};
use url::{Url, form_urlencoded};

use crate::coupons::has_name;
use crate::list::rows;
use crate::{Error, ErrorKind};

/// One raw reply. It holds the merchant's private data, so it is never served, stored or logged.
#[derive(Clone)]
pub struct Reply {
    /// The call that gave it.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reply({}, {} bytes)", self.name, self.bytes.len())
    }
}

/// A plan whose detail call kept failing.
#[derive(Clone, Debug)]
pub struct FailedDetail {
    pub plan_id: String,
    pub error: Error,
}

/// Everything that one fetch read.
#[derive(Clone, Debug)]
pub struct Fetched {
    pub replies: Vec<Reply>,
    pub failed_details: Vec<FailedDetail>,
    /// How many calls it took.
    pub calls: u64,
    vendor: Vendor,
    /// Links that take a setting or a further call, by plan id.
    pub(crate) checkout_urls: BTreeMap<String, String>,
    pub(crate) link_choices: LinkChoices,
    /// For plans whose link takes its quantity in a parameter of its own, by plan id.
    pub(crate) quantity_parameters: BTreeMap<String, &'static str>,
    /// For plans whose link takes add-ons, by plan id.
    pub(crate) add_on_parameters: BTreeMap<String, AddOnParameters>,
    /// Replies about checkout links, which are for `amend` and not for the adapter.
    pub(crate) link_replies: Vec<Reply>,
    /// The page to which `amend` sends every link.
    pub(crate) checkout_page: Option<Url>,
    /// What the vendor's client still does to the catalog, where that depends on how the plans were read.
    pub(crate) amend: Option<fn(&Self, &mut Catalog)>,
    coupons: BTreeSet<String>,
    warnings: Vec<Diagnostic>,
}

/// The query parameters through which those links take the shopper's choices, so that the
/// checkout charges what the table showed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LinkChoices {
    pub quantity: Option<&'static str>,
    pub currency: Option<&'static str>,
    pub coupon: Option<&'static str>,
    /// Set where no link takes a quantity, and no checkout page asks for one.
    pub is_single_unit: bool,
}

impl LinkChoices {
    /// `None` where no choice bears on the plan.
    fn template(self, link: &Url, plan: &Plan) -> Option<String> {
        let mut phases = plan.offers.iter().flat_map(|offer| &offer.phases);
        let quantity = self.quantity.filter(|_| phases.any(|phase| phase.price.depends_on_quantity()));
        let currency = self.currency.filter(|_| plan.offers.iter().all(|offer| offer.currency.is_some()));
        quantity.or(currency)?;
        let encoded = |text: &str| String::from_iter(form_urlencoded::byte_serialize(text.as_bytes()));
        let fixed = link.query_pairs().filter(|(name, _)| ![quantity, currency].contains(&Some(name)));
        let mut pairs: Vec<_> = fixed.map(|(name, value)| encoded(&name) + "=" + &encoded(&value)).collect();
        pairs.extend(quantity.map(|name| encoded(name) + "={quantity}"));
        pairs.extend(currency.map(|name| encoded(name) + "={currency}"));
        // A query's braces are left as they are.
        let mut template = link.clone();
        template.set_query(Some(&pairs.join("&")));
        Some(template.into())
    }
}

impl Fetched {
    pub(crate) fn new(vendor: Vendor, coupons: BTreeSet<String>) -> Self {
        Self {
            replies: Vec::new(),
            failed_details: Vec::new(),
            calls: 0,
            vendor,
            checkout_urls: BTreeMap::new(),
            link_choices: LinkChoices::default(),
            quantity_parameters: BTreeMap::new(),
            add_on_parameters: BTreeMap::new(),
            link_replies: Vec::new(),
            checkout_page: None,
            amend: None,
            coupons,
            warnings: Vec::new(),
        }
    }

    /// Says in the catalog what it lacks. No price that it shows may depend on that.
    pub(crate) fn go_without(&mut self, loss: &str, cause: &dyn fmt::Display) {
        tracing::warn!(%cause, "{loss}");
        let mut warning = Diagnostic::warning("call-skipped", "", format!("{loss}: {cause}"));
        warning.plan_id = None;
        self.warnings.push(warning);
    }

    /// Records that only add to plans are an error without any, so an empty list is left to stand alone.
    pub(crate) fn has_rows(&self, path: &str) -> bool {
        rows(&self.replies, path).next().is_some()
    }

    /// Gives every row read so far a checkout link, formed from its id.
    pub(crate) fn link_rows(&mut self, path: &str, id: &str, link: impl Fn(&str) -> Url) {
        for id in rows(&self.replies, path).filter_map(|row| row.at(id).text()) {
            let url = link(&id).into();
            self.checkout_urls.insert(id, url);
        }
    }

    /// Normalizes the replies and adds the checkout links. A plan whose detail call failed has an
    /// unknown price, since the list alone may understate it.
    pub fn catalog(&self, options: &Options) -> Result<Catalog, Error> {
        let inputs: Vec<_> =
            self.replies.iter().map(|reply| Input { name: &reply.name, bytes: &reply.bytes }).collect();
        let mut options = options.clone();
        options.vendor = Some(self.vendor);
        let mut catalog = normalize(&inputs, &options)
            .map_err(|error| Error::new(ErrorKind::Malformed, error.to_string()))?;

        catalog.diagnostics.extend_from_slice(&self.warnings);
        catalog.coupons.retain(|coupon| self.coupons.iter().any(|name| has_name(coupon, name)));
        if let Some(parameter) = self.link_choices.coupon {
            catalog.coupons.iter_mut().for_each(|coupon| coupon.link_parameter = Some(parameter.into()));
        }
        if let Some(amend) = self.amend {
            amend(self, &mut catalog);
        }

        let failed: HashMap<_, _> =
            self.failed_details.iter().map(|failed| (&failed.plan_id, &failed.error)).collect();
        for plan in &mut catalog.plans {
            let link = self.checkout_urls.get(&plan.id).and_then(|link| web_url(link));
            let quantity = self.quantity_parameters.get(&plan.id).copied().or(self.link_choices.quantity);
            let choices = LinkChoices { quantity, ..self.link_choices };
            if let Some(template) = link.as_ref().and_then(|link| choices.template(link, plan)) {
                plan.presentation.get_or_insert_default().checkout_template = Some(template);
            }
            plan.checkout_url = link.map(String::from).or(plan.checkout_url.take());
            if let Some(parameters) =
                self.add_on_parameters.get(&plan.id).filter(|_| !plan.add_ons.is_empty())
            {
                plan.presentation.get_or_insert_default().add_on_parameters = Some(parameters.clone());
            }
            if choices.is_single_unit {
                mark_single_unit(plan);
            }
            if let Some(error) = failed.get(&plan.id) {
                forget_prices(plan);
                let message =
                    format!("the price is unknown, because a call for this plan kept failing: {error}");
                catalog.diagnostics.push(Diagnostic::warning("detail-failed", &plan.id, message));
            }
        }
        Ok(catalog)
    }
}

pub(crate) fn web_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

/// Says that the plan's link sells one unit, where more would cost more.
pub(crate) fn mark_single_unit(plan: &mut Plan) {
    let mut phases = plan.offers.iter().flat_map(|offer| &offer.phases);
    if plan.checkout_url.is_some() && phases.any(|phase| phase.price.depends_on_quantity()) {
        plan.presentation.get_or_insert_default().single_unit_link = true;
    }
}

fn forget_prices(plan: &mut Plan) {
    for offer in &mut plan.offers {
        offer.phases.drain(..offer.phases.len().saturating_sub(1));
        offer.phases.iter_mut().for_each(|phase| phase.price = Price::Unknown);
        offer.setup_fee.iter_mut().for_each(|fee| *fee = Price::Unknown);
    }
    forget_add_on_prices(plan);
}

pub(crate) fn forget_add_on_prices(plan: &mut Plan) {
    plan.add_ons.iter_mut().flat_map(|add_on| &mut add_on.prices).for_each(|it| it.price = Price::Unknown);
}
