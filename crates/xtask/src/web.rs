//! `cargo xtask web`: everything that a browser downloads, in `target/web`.

mod bundle;
mod explorer;
mod server;
mod wasm;

use std::fs;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Result, anyhow, ensure};

use self::bundle::{Assets, Bundle, transform};
pub(crate) use self::wasm::{configure, path_hiding_flags};
use crate::process::{Run, step};
use crate::project::{self, Project, copy_folder, files_under, read, remove_folder, write};
use crate::tools;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// Quick to build, and several times the size.
    Dev,
    Release,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Normalizer,
    Element,
    Explorer,
    /// Not for browsers: it goes into the npm package only.
    Server,
    /// The normalizer again, compiled for speed. It goes into the npm package only.
    NodeNormalizer,
}

impl Part {
    /// All that a browser downloads.
    pub(crate) const ALL: [Self; 3] = [Self::Normalizer, Self::Element, Self::Explorer];

    fn name(self) -> &'static str {
        match self {
            Self::Normalizer => "normalizer",
            Self::Element => "element",
            Self::Explorer => "explorer",
            Self::Server => "server",
            Self::NodeNormalizer => "node-normalizer",
        }
    }

    /// The folder of the part's wasm and its wasm-bindgen glue.
    fn bindings(self, project: &Project) -> PathBuf {
        project.wasm_target().join("bindings").join(self.name())
    }

    fn glue(self, project: &Project) -> PathBuf {
        self.bindings(project).join("module.js")
    }

    fn wasm(self, project: &Project) -> PathBuf {
        self.bindings(project).join("module_bg.wasm")
    }

    fn is_compiled(self, project: &Project) -> bool {
        self.wasm(project).exists()
    }
}

pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let mut mode = Mode::Release;
    let mut parts = Vec::new();
    for &argument in arguments {
        match Part::ALL.into_iter().chain([Part::Server]).find(|part| part.name() == argument) {
            Some(part) => parts.push(part),
            None if argument == "--dev" => mode = Mode::Dev,
            None => return Err(crate::unexpected(argument)),
        }
    }
    build(project, mode, if parts.is_empty() { &Part::ALL } else { &parts })?;
    step(&format!("Built {}", project.web().display()));
    Ok(())
}

/// Compiles `parts`, and lays out the web files of these and of any part compiled earlier.
pub(crate) fn build(project: &Project, mode: Mode, parts: &[Part]) -> Result<()> {
    tools::npm_packages(project, &project.root)?;
    let mut parts = parts.to_vec();
    // The element refers to the normalizer by its hashed name.
    if parts.contains(&Part::Element) && !Part::Normalizer.is_compiled(project) {
        parts.push(Part::Normalizer);
    }
    wasm::compile(project, mode, &parts)?;

    // A failed build leaves the last good files in place.
    let staging = project.wasm_target().join("staging");
    remove_folder(&staging)?;
    fs::create_dir_all(&staging)?;
    lay_out(project, mode, &staging)?;
    if mode == Mode::Release && Part::ALL.iter().all(|part| parts.contains(part)) {
        refuse_machine_paths(project, &staging)?;
    }
    if mode == Mode::Release {
        let mut compress = project.command("node");
        compress.arg("crates/xtask/src/web/compress.mjs").arg(&staging).arg(project.web()).run()?;
    }
    replace_if_different(&project.web(), &staging)
}

fn lay_out(project: &Project, mode: Mode, out: &Path) -> Result<()> {
    let assets = Assets::hashed(out);
    if Part::Normalizer.is_compiled(project) {
        let normalizer = normalizer(project, mode, &assets)?;
        if Part::Element.is_compiled(project) {
            write(&out.join("plancompare.js"), element(project, mode, &assets, &normalizer)?)?;
        }
    }
    if Part::Explorer.is_compiled(project) {
        explorer::lay_out(project, mode, &out.join("explorer"))?;
    }
    let demo = project.root.join("www/demo");
    if demo.exists() {
        copy_folder(&demo, &out.join("demo"))?;
    }
    Ok(())
}

/// The npm package's scripts and wasm, from the parts as last compiled.
pub(crate) fn lay_out_package(project: &Project, out: &Path) -> Result<()> {
    let assets = Assets::plain(out);
    let normalizer = normalizer(project, Mode::Release, &assets)?;
    node_normalizer(project, &assets)?;
    write(&out.join("element.js"), element(project, Mode::Release, &assets, &normalizer)?)?;
    let react = Bundle::new(project, Mode::Release, "npm/src/react.ts");
    write(
        &out.join("react.js"),
        react.external("react").external("plancompare/element").readable().finish()?,
    )?;
    server::lay_out(project, out)?;
    refuse_machine_paths(project, out)
}

/// The parts that only the npm package has. Each takes minutes, most of them on one core.
pub(crate) fn compile_for_package(project: &Project) -> Result<()> {
    // Once, so that two threads do not install it.
    tools::wasm_compiler(project)?;
    thread::scope(|scope| {
        let normalizer = scope.spawn(|| wasm::compile(project, Mode::Release, &[Part::NodeNormalizer]));
        wasm::compile(project, Mode::Release, &[Part::Server])?;
        normalizer.join().map_err(|_| anyhow!("the normalizer's build panicked"))?
    })
}

/// `npm/build/inline.mjs` moves it into a script. That shares the other normalizer's glue, since `init` takes
/// `normalizer.wasm` in Node too.
fn node_normalizer(project: &Project, assets: &Assets) -> Result<()> {
    let is_alike = read(&Part::NodeNormalizer.glue(project))? == read(&Part::Normalizer.glue(project))?;
    ensure!(is_alike, "the two builds of the normalizer need different glue");
    assets.add("node-normalizer.wasm", &read(&Part::NodeNormalizer.wasm(project))?).map(drop)
}

/// Returns the file name of the normalizer's module.
fn normalizer(project: &Project, mode: Mode, assets: &Assets) -> Result<String> {
    let wasm = assets.add("normalizer.wasm", &read(&Part::Normalizer.wasm(project))?)?;
    let script = Bundle::new(project, mode, "npm/src/index.ts")
        .alias("#normalizer-wasm", &Part::Normalizer.glue(project))
        .readable()
        .asset("NORMALIZER_WASM", &format!("./{wasm}"))
        .finish()?;
    assets.add("normalizer.js", script.as_bytes())
}

/// Adds the element's assets, and returns the shell that loads them.
fn element(project: &Project, mode: Mode, assets: &Assets, normalizer: &str) -> Result<String> {
    let wasm = assets.add("element.wasm", &read(&Part::Element.wasm(project))?)?;
    let locales = locales(project, assets)?;
    // `folder` leads from the bundle to the assets.
    let bundle = |entry: &str, folder: &str| -> Result<Bundle> {
        let entries = locales
            .iter()
            .map(|(language, file)| format!("{language:?}: new URL(\"{folder}{file}\", import.meta.url)"));
        let locales_module = Part::Element.bindings(project).join("locales.js");
        write(&locales_module, format!("export default {{ {} }};", entries.collect::<Vec<_>>().join(", ")))?;
        Ok(Bundle::new(project, mode, entry)
            .alias("#locales", &locales_module)
            .asset("ELEMENT_WASM", &format!("{folder}{wasm}"))
            .asset("NORMALIZER_JS", &format!("{folder}{normalizer}")))
    };
    let runtime = bundle("crates/element/ts/runtime.ts", "./")?
        .alias("#element-wasm", &Part::Element.glue(project))
        .alias("#styles", &styles(project, mode)?)
        .finish()?;
    let runtime = assets.add("runtime.js", runtime.as_bytes())?;
    bundle("crates/element/ts/shell.ts", assets.url())?
        .asset("RUNTIME_JS", &format!("{}{runtime}", assets.url()))
        .finish()
}

/// A folder of the element's style sheets, minified: the runtime imports them as text.
fn styles(project: &Project, mode: Mode) -> Result<PathBuf> {
    let (from, to) = (project.root.join("crates/ui/styles"), Part::Element.bindings(project).join("styles"));
    for file in files_under(&from)? {
        write(&to.join(&file), transform(project, mode, &from.join(&file))?)?;
    }
    Ok(to)
}

/// Adds each language's text, and returns the languages with their file names.
fn locales(project: &Project, assets: &Assets) -> Result<Vec<(String, String)>> {
    let folder = project.root.join("crates/ui/locales");
    let mut locales = Vec::new();
    for file in files_under(&folder)? {
        let name = file.to_string_lossy();
        if let Some(language) = name.strip_suffix(".json") {
            locales.push((language.to_owned(), assets.add(&name, &read(&folder.join(&file))?)?));
        }
    }
    Ok(locales)
}

fn refuse_machine_paths(project: &Project, folder: &Path) -> Result<()> {
    let private = [project.root.clone(), project::cache()?, wasm::cargo_home()?];
    for file in files_under(folder)? {
        let content = read(&folder.join(&file))?;
        let content = String::from_utf8_lossy(&content);
        for path in &private {
            // A checkout in `/src` or `/app` has a name that relative paths contain too.
            let is_telling = path.components().count() > 2;
            let path = format!("{}/", path.display());
            ensure!(
                !(is_telling && content.contains(&path)),
                "{} contains this machine's path {path}",
                file.display()
            );
        }
    }
    Ok(())
}

/// Leaves unchanged files untouched, so that cargo does not link the binary that embeds them again.
fn replace_if_different(current: &Path, new: &Path) -> Result<()> {
    let contents = |folder: &Path| -> Result<Vec<_>> {
        files_under(folder)?.into_iter().map(|file| Ok((read(&folder.join(&file))?, file))).collect()
    };
    if current.exists() && contents(current)? == contents(new)? {
        return Ok(());
    }
    remove_folder(current)?;
    Ok(fs::rename(new, current)?)
}
