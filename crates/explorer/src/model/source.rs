//! Some files that are read together, and what came of it.

use std::collections::HashMap;
use std::rc::Rc;

use plancompare_core::{Catalog, Error, Explained, Input, Options, Plan, Vendor, explain, sort};

#[derive(Clone)]
pub(crate) struct File {
    pub name: String,
    pub bytes: Rc<[u8]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Pasted,
    Files,
    Table,
    Example,
    /// A stranger may have written it, so its plans lose their checkout.
    Link,
}

/// What the user gave and chose.
#[derive(Clone)]
pub(crate) struct Draft {
    /// Unique once in a library.
    pub label: String,
    pub origin: Origin,
    pub files: Vec<File>,
    pub vendor: Option<Vendor>,
    pub assumed_currency: String,
}

pub(crate) struct Source {
    pub draft: Draft,
    pub reading: Result<Explained, Error>,
    /// From a name that plans were given here to their own, which another source already had.
    pub renamed: HashMap<String, String>,
}

impl Draft {
    pub(crate) fn new(label: impl Into<String>, origin: Origin, files: Vec<File>) -> Self {
        Self { label: label.into(), origin, files, vendor: None, assumed_currency: String::new() }
    }

    pub(crate) fn size(&self) -> usize {
        self.files.iter().map(|file| file.bytes.len()).sum()
    }

    pub(crate) fn read(&self) -> Result<Explained, Error> {
        let mut options = Options::default();
        options.vendor = self.vendor;
        options.assume_currency = self.assumed_currency.parse()?;
        let mut explained = explain(&inputs(&self.files), &options)?;
        if self.origin == Origin::Link {
            explained.catalog.plans.iter_mut().for_each(remove_checkout);
        }
        Ok(explained)
    }
}

pub(super) fn inputs(files: &[File]) -> Vec<Input<'_>> {
    files.iter().map(|file| Input { name: &file.name, bytes: &file.bytes }).collect()
}

pub(crate) fn remove_checkout(plan: &mut Plan) {
    plan.remove_checkout_link();
    if let Some(shown) = &mut plan.presentation {
        (shown.checkout, shown.change_url, shown.terms_url) = (None, None, None);
    }
}

impl Source {
    pub(crate) fn catalog(&self) -> Option<&Catalog> {
        self.reading.as_ref().ok().map(|explained| &explained.catalog)
    }

    pub(crate) fn plans(&self) -> &[Plan] {
        self.catalog().map_or(&[], |catalog| &catalog.plans)
    }

    pub(crate) fn vendors(&self) -> Vec<Vendor> {
        sort::distinct(self.plans().iter().map(|plan| plan.vendor))
    }

    /// The plans under their own source names, by which two versions are matched.
    pub(crate) fn as_read(&self) -> Catalog {
        let mut plans = self.plans().to_vec();
        for plan in &mut plans {
            if let Some(own) = self.renamed.get(&plan.source) {
                plan.source.clone_from(own);
            }
        }
        Catalog::new(plans)
    }
}
