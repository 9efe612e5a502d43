use crate::{Catalog, Vendor};

/// The JSON Schema that a catalog written by hand or by a script must fit.
pub fn catalog_schema() -> schemars::Schema {
    schemars::schema_for!(Catalog)
}

pub(crate) fn custom_vendor() -> Vendor {
    Vendor::Custom
}
