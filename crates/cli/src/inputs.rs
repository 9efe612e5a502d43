//! Arguments that several commands share, and the files and clock behind them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Context;
use clap::builder::RangedU64ValueParser;
use plancompare_core::limits::{MAX_INPUT_BYTES, MAX_MONTHS};
use plancompare_core::{AssumedCurrency, Catalog, Date, Input, Options, Vendor, normalize};

#[derive(clap::Args)]
pub(crate) struct Files {
    /// A vendor's reply or a catalog; - is standard input. Replies of one vendor are joined
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Files {
    pub(crate) fn read(&self) -> anyhow::Result<Catalog> {
        self.reading.catalog(&self.files)
    }
}

fn vendor_help() -> String {
    let names: Vec<_> = Vendor::ALL.iter().map(|vendor| vendor.as_str()).collect();
    format!("One of {} [default: detected]", names.join(", "))
}

/// What the files themselves do not say.
#[derive(clap::Args)]
pub(crate) struct Reading {
    #[arg(long, value_name = "NAME", help = vendor_help())]
    vendor: Option<Vendor>,
    /// The currency where the vendor states none: EUR, or IN=INR for one country. May be repeated
    #[arg(long, value_name = "CODE", value_parser = checked_assumption)]
    assume_currency: Vec<String>,
    /// The plans' source, as in source:id [default: the vendor's name]
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    source: Option<String>,
}

fn checked_assumption(text: &str) -> Result<String, plancompare_core::Error> {
    text.parse::<AssumedCurrency>().map(|_| text.to_owned())
}

impl Reading {
    pub(crate) fn catalog(&self, paths: &[PathBuf]) -> anyhow::Result<Catalog> {
        let mut options = Options::default();
        options.vendor = self.vendor;
        options.source.clone_from(&self.source);
        options.assume_currency = self.assume_currency.join(",").parse()?;

        let mut files = Vec::new();
        let mut room = MAX_INPUT_BYTES;
        for path in paths {
            let name = if is_standard_input(path) { "standard input".into() } else { path.to_string_lossy() };
            let bytes = read_at_most(path, room + 1).with_context(|| format!("cannot read {name}"))?;
            let left = room.checked_sub(bytes.len());
            files.push((name, bytes));
            // One byte past the limit is enough for `normalize` to refuse the whole.
            let Some(left) = left else { break };
            room = left;
        }
        let inputs: Vec<_> = files.iter().map(|(name, bytes)| Input { name, bytes }).collect();
        Ok(normalize(&inputs, &options)?)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn read_at_most(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let (source, size): (Box<dyn Read>, u64) = if is_standard_input(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    let mut bytes = Vec::with_capacity(size.min(limit as u64) as usize);
    source.take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn months_parser() -> RangedU64ValueParser<u32> {
    RangedU64ValueParser::new().range(1..=u64::from(MAX_MONTHS))
}

pub(crate) fn today() -> anyhow::Result<Date> {
    let millis = SystemTime::UNIX_EPOCH.elapsed().ok().and_then(|time| time.as_millis().try_into().ok());
    millis.and_then(Date::from_unix_millis).context("the system clock is not set")
}
