//! The npm API over plancompare-core.
