//! The shop's settings, since a product states neither its currency nor its tax.

use crate::json::Node;
use crate::read::{Reader, Topic};
use crate::{Currency, Tax};

/// A row of `/settings`, or the reply of `/data/currencies/current`.
pub(super) fn is_setting(record: Node<'_>) -> bool {
    record.get("id").word().starts_with("woocommerce_") && record.has("value") || is_currency(record)
}

fn is_currency(record: Node<'_>) -> bool {
    ["code", "name", "symbol"].into_iter().all(|key| record.has(key)) && !record.has("id")
}

#[derive(Default)]
pub(super) struct Shop<'a> {
    currency: Option<Node<'a>>,
    decimals: Option<u32>,
    calculates_tax: bool,
    includes_tax: Option<Node<'a>>,
    never_ships: bool,
}

impl<'a> Shop<'a> {
    pub(super) fn read(settings: &[Node<'a>]) -> Self {
        let mut shop = Self::default();
        for &record in settings {
            let value = record.get("value");
            match &*record.get("id").word() {
                "" => shop.currency = Some(record.get("code")),
                "woocommerce_currency" => shop.currency = Some(value),
                "woocommerce_price_num_decimals" => {
                    shop.decimals = value.whole().and_then(|it| it.try_into().ok())
                }
                "woocommerce_calc_taxes" => shop.calculates_tax = value.word() == "yes",
                "woocommerce_prices_include_tax" => shop.includes_tax = Some(value),
                "woocommerce_ship_to_countries" => shop.never_ships = value.word() == "disabled",
                _ => {}
            }
        }
        shop
    }

    pub(super) fn currency(&self, reader: &mut Reader, product: Node<'_>) -> Option<Currency> {
        if let Some(code) = self.currency {
            return reader.currency(code);
        }
        let assumed = reader.assumed.anywhere();
        if assumed.is_none() {
            let message =
                "a product states no currency; pass the reply of /settings/general too, or assume one";
            reader.warn("missing-currency", product.get("price"), message);
        }
        assumed
    }

    /// The places to which a discounted price is rounded; 2 is WooCommerce's default in any currency.
    pub(super) fn decimals(&self) -> u32 {
        self.decimals.filter(|&places| places <= 8).unwrap_or(2)
    }

    pub(super) fn tax(&self, reader: &mut Reader, record: Node<'_>) -> Tax {
        let is_taxed = self.calculates_tax && record.get("tax_status").word() == "taxable";
        let Some(setting) = self.includes_tax.filter(|_| is_taxed) else { return Tax::Unknown };
        reader.cite(Topic::Price, setting);
        match &*setting.word() {
            "yes" => Tax::Inclusive,
            "no" => Tax::Exclusive,
            _ => Tax::Unknown,
        }
    }

    pub(super) fn ships(&self, record: Node<'_>) -> bool {
        let is_physical = record.get("virtual").flag().map(|is_virtual| !is_virtual);
        !self.never_ships && record.get("shipping_required").flag().or(is_physical) == Some(true)
    }
}
