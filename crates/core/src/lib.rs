//! Reads billing vendors' subscription plans into one exact model, and quotes and compares them.
