//! `cargo xtask test`

use anyhow::Result;

use crate::process::{Run, step};
use crate::project::{Project, files_under};
use crate::tools::{self, CHROMIUM, FIREFOX, MARIADB, NGINX, PHP, PYTHON, REDIS, SystemPackage, WEBKIT};
use crate::web::{self, Mode, Part};
use crate::{npm, released, select};

/// Apart from the root's packages, so that neither the demo nor an install from git fetches them.
const VENDOR_SDKS: &str = "crates/proxy/tests/sdks";
const SYSTEM_PACKAGES: [SystemPackage; 6] = [CHROMIUM, FIREFOX, WEBKIT, NGINX, PYTHON, REDIS];
/// Apart from the root's packages, which an install from git has to fetch.
const SHOPIFY_CHECKS: &str = "crates/proxy/tests/shopify";

/// What both hosts must pass, as filters on the proxy's tests.
const BEHAVIOUR_TESTS: [&str; 3] = ["tables::", "faults::", "checkout::"];
/// Among those, the tests that start no host, and those that need the native host's metrics, timers, compression
/// or lowered limits.
const NATIVE_ONLY: [&str; 9] = [
    "clients::",
    "faults::a_highly_compressed_reply",
    "faults::a_huge_reply",
    "faults::paging_that_never_ends",
    "faults::prices_past_max_stale_are_marked",
    "faults::retries_back_off",
    "tables::a_table_comes_in_the_best_accepted_encoding",
    "tables::html_follows_its_query",
    "tables::the_operator_sees",
];

/// `cargo xtask setup`: whatever the user must install is named before anything slow is built.
pub(crate) fn set_up(project: &Project) -> Result<()> {
    tools::system_packages(project, &SYSTEM_PACKAGES)?;
    tools::npm_packages(project, &project.root)?;
    tools::npm_packages(project, &project.root.join(VENDOR_SDKS))?;
    tools::npm_packages(project, &project.root.join(SHOPIFY_CHECKS))?;
    tools::python_tools(project)?;
    tools::wasm_compiler(project).map(drop)
}

pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let suites = select(arguments, &["rust", "node"])?;
    tools::system_packages(project, &SYSTEM_PACKAGES)?;
    web::build(project, Mode::Release, &Part::ALL)?;
    npm::pack(project)?;
    if suites.contains(&"rust") {
        let python = tools::python_tools(project)?;
        tools::npm_packages(project, &project.root.join(VENDOR_SDKS))?;
        // This also builds the binary that the Node tests start.
        step("Running the Rust tests and the documentation's examples");
        // Beside the rest, xtask would get other features and compile wasm-bindgen again.
        project.cargo().args(["test", "--package", "xtask"]).run()?;
        let cargo_test = || {
            let mut cargo = project.cargo();
            cargo.args(["test", "--workspace", "--exclude", "xtask", "--no-fail-fast"]);
            cargo.env("PLANCOMPARE_PYTHON", &python);
            cargo
        };
        cargo_test().run()?;
        step("Running the proxy's behaviour tests against plancompare/server");
        let mut cargo = cargo_test();
        cargo
            .args(["--test", "it", "--"])
            .args(BEHAVIOUR_TESTS)
            .args(NATIVE_ONLY.iter().flat_map(|name| ["--skip", name]))
            .env("PLANCOMPARE_TEST_WASM_HOST", "1")
            .run()?;
    } else {
        step("Building the plancompare command");
        project.cargo().args(["build", "--package", "plancompare"]).run()?;
    }
    if suites.contains(&"node") {
        tools::npm_packages(project, &project.root.join(SHOPIFY_CHECKS))?;
        step("Running the wasm and browser tests");
        node_tests(project, ".test.mjs")?;
    }
    step("All tests passed");
    Ok(())
}

/// Runs the files under `tests` whose names end in `suffix`, one at a time: most start a browser.
pub(crate) fn node_tests(project: &Project, suffix: &str) -> Result<()> {
    let files = files_under(&project.root.join("tests"))?;
    let files =
        files.iter().map(|file| format!("tests/{}", file.display())).filter(|file| file.ends_with(suffix));
    project.command("node").args(["--test", "--test-concurrency=1", "--test-reporter=spec"]).args(files).run()
}

/// `cargo xtask test-installs`: every way to install plancompare, each from outside the checkout.
pub(crate) fn installs(project: &Project, arguments: &[&str]) -> Result<()> {
    let ways =
        select(arguments, &["tarball", "server", "wordpress", "crate", "npm-git", "cargo-git", "released"])?;
    tools::system_packages(project, &[CHROMIUM])?;
    tools::npm_packages(project, &project.root)?;
    for way in ways {
        if way == "released" {
            released::build(project)?;
            npm::run(project)?;
        }
        if matches!(way, "tarball" | "server") {
            web::build(project, Mode::Release, &Part::ALL)?;
            npm::pack(project)?;
        }
        if way == "wordpress" {
            tools::system_packages(project, &[PHP, MARIADB])?;
            web::build(project, Mode::Release, &Part::ALL)?;
        }
        if matches!(way, "server" | "wordpress") {
            // It is WordPress's proxy, and its demo has the stand-in that the server's examples read.
            project.cargo().args(["build", "--package", "plancompare"]).run()?;
        }
        step(&format!("Checking the {way} install"));
        node_tests(project, &format!("install/{way}.check.mjs"))?;
    }
    Ok(())
}
