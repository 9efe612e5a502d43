//! Lists the web files on disk, for the build script and for debug builds.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Every file under a folder, sorted, as its URL path (with no leading slash) and its place on disk.
pub(crate) fn files_under(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            let inner = files_under(&entry.path())?;
            files.extend(inner.into_iter().map(|(rest, file)| (format!("{name}/{rest}"), file)));
        } else {
            files.push((name, entry.path()));
        }
    }
    files.sort();
    Ok(files)
}
