//! Running other programs, and telling the user what is going on.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// Announces a step, with the time since the first one.
pub(crate) fn step(what: &str) {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let seconds = START.elapsed().as_secs();
    eprintln!("[{}:{:02}] {what}", seconds / 60, seconds % 60);
}

/// The folders of `PATH`, and the one where Debian puts nginx, which only root has on its own.
pub(crate) fn search_path() -> impl Iterator<Item = PathBuf> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let system = PathBuf::from("/usr/sbin");
    let missing = (!folders.contains(&system)).then_some(system);
    folders.into_iter().chain(missing)
}

pub(crate) fn is_on_path(program: &str) -> bool {
    search_path().any(|folder| folder.join(program).is_file())
}

pub(crate) trait Run {
    /// Runs the command with its output on ours, and fails if it does.
    fn run(&mut self) -> Result<()>;
    /// Like `run`, but returns the standard output.
    fn read(&mut self) -> Result<String>;
    /// Like `run`, but in place of this process, so that stopping xtask leaves no server behind.
    fn become_it(&mut self) -> Result<()>;
    /// Runs the command in silence.
    fn succeeds(&mut self) -> bool;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(status.success(), "`{}` failed ({status})", describe(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(output.status.success(), "`{}` failed ({})", describe(self), output.status);
        Ok(String::from_utf8(output.stdout)?)
    }

    fn become_it(&mut self) -> Result<()> {
        #[cfg(unix)]
        return Err(std::os::unix::process::CommandExt::exec(self))
            .context(format!("cannot start `{}`", describe(self)));
        #[cfg(not(unix))]
        self.run()
    }

    fn succeeds(&mut self) -> bool {
        self.output().is_ok_and(|output| output.status.success())
    }
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args().take(6));
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}
