//! Sets `cfg(shared)` where the samples in `../shared` stand beside the checkout, so that the tests
//! that read them are reported as ignored elsewhere. Other crates of the workspace may use this
//! script too. It is left out of the published crate.

use std::path::Path;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(shared)");
    let marker = Path::new("../../../shared/README.md");
    if marker.exists() {
        println!("cargo::rustc-cfg=shared");
        println!("cargo::rerun-if-changed={}", marker.display());
    } else {
        // Watching a file that is missing would rebuild the crate every time.
        println!("cargo::rerun-if-changed=../core/build.rs");
    }
}
