use crate::{Catalog, Vendor};

/// The JSON Schema that a catalog written by hand or by a script must fit.
///
/// Later releases add to its enums and price models, so it does not say what a reader should accept.
pub fn catalog_schema() -> schemars::Schema {
    schemars::schema_for!(Catalog)
}

pub(crate) fn custom_vendor() -> Vendor {
    Vendor::Custom
}
