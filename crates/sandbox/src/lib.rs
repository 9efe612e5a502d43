//! Local stand-ins that speak the billing vendors' protocols.
