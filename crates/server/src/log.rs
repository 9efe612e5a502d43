//! The service's warnings and errors, on the console that the host collects.

use std::fmt::{Debug, Write};

use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};
use web_sys::console;

/// Does nothing after the first call.
pub(crate) fn to_console() {
    if tracing::subscriber::set_global_default(Console).is_ok() {
        std::panic::set_hook(Box::new(|panic| console::error_1(&format!("plancompare: {panic}").into())));
    }
}

struct Console;

impl Subscriber for Console {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event()
            && *metadata.level() <= Level::WARN
            && metadata.target().starts_with("plancompare")
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = String::from("plancompare:");
        event.record(&mut |field: &Field, value: &dyn Debug| {
            let name = if field.name() == "message" { String::new() } else { format!("{field}=") };
            write!(line, " {name}{value:?}").ok();
        });
        let line = line.replace(char::is_control, " ").into();
        if *event.metadata().level() == Level::ERROR {
            console::error_1(&line)
        } else {
            console::warn_1(&line)
        }
    }

    // No span is enabled, so there is none to keep.
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }
    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
