//! The layers import one way only, and each crate knows nothing of what its host gives it.

use std::fs;
use std::path::{Path, PathBuf};

use plancompare_core::Vendor;

fn in_crate(name: &str, path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join(path)
}

/// Each Rust file's path under `src`, and its code without comments and tests.
fn sources(name: &str) -> Vec<(PathBuf, String)> {
    let root = in_crate(name, "src");
    let (mut folders, mut files) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
                let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
                files.push((path.strip_prefix(&root).unwrap().into(), code.join("\n")));
            }
        }
    }
    files
}

/// What `code`, in a module `depth` below the root, takes from the root and is not a layer up to `own`.
fn upward_imports<'a>(code: &'a str, depth: usize, own: &str, layers: &[&str]) -> Vec<&'a str> {
    let allowed = &layers[..=layers.iter().position(|layer| *layer == own).unwrap()];
    let root = "super::".repeat(depth);
    let paths = code.split("crate::").skip(1).chain(code.split(&root).skip(1));
    let names = paths.map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap());
    names.filter(|name| !allowed.contains(name)).collect()
}

#[test]
fn a_layer_imports_only_those_before_it() {
    let lib = fs::read_to_string(in_crate("service", "src/lib.rs")).unwrap();
    let layers = lib
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    let layers: Vec<_> = layers.collect();
    let main = ["config", "sources", "tables", "checkout", "routes"];
    assert_eq!(Vec::from_iter(layers.iter().copied().filter(|layer| main.contains(layer))), main);

    for (path, code) in sources("service").iter().filter(|(path, _)| path != Path::new("lib.rs")) {
        let module = path.with_extension("");
        let own = module.iter().next().unwrap().to_str().unwrap();
        let depth = module.iter().filter(|part| *part != "mod").count();
        assert_eq!(upward_imports(code, depth, own, &layers), [""; 0], "in {}", path.display());
    }
    let upwards =
        "use crate::config::A; use crate::routes::B; use super::super::tables::C; use crate::Service;";
    assert_eq!(upward_imports(upwards, 2, "sources", &layers), ["routes", "Service", "tables"]);
}

#[test]
fn clients_and_service_use_only_what_their_host_gives() {
    let native = ["tokio", "reqwest", "hyper", "redis", "plancompare-proxy"];
    let above_clients = ["axum", "plancompare-service", "plancompare-ui"];
    for (name, barred) in [("clients", [&native[..], &above_clients].concat()), ("service", native.into())] {
        let manifest: toml::Table =
            fs::read_to_string(in_crate(name, "Cargo.toml")).unwrap().parse().unwrap();
        for dependency in manifest["dependencies"].as_table().unwrap().keys() {
            assert!(!barred.contains(&dependency.as_str()), "{name} depends on {dependency}");
        }
        for (path, code) in sources(name) {
            for used in
                ["std::fs", "std::env", "std::thread", "TcpStream", "Instant::", "SystemTime", "Utc::now"]
            {
                assert!(!code.contains(used), "{name}: {} uses {used}", path.display());
            }
        }
    }
}

#[test]
fn the_service_knows_no_vendor_by_name() {
    for (path, code) in sources("service") {
        for vendor in Vendor::ALL {
            assert!(!code.to_lowercase().contains(vendor.as_str()), "{} names {vendor}", path.display());
        }
    }
}
