//! The `env` and `files` that the caller gave, in place of a machine's.

use std::io::{self, ErrorKind};

use plancompare_service::host::Files;
use send_wrapper::SendWrapper;

use crate::Setup;

pub(crate) struct GivenFiles(SendWrapper<Setup>);

impl GivenFiles {
    pub(crate) fn new(setup: Setup) -> Self {
        Self(SendWrapper::new(setup))
    }
}

impl Files for GivenFiles {
    fn env(&self, name: &str) -> io::Result<String> {
        self.0.env(name).ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn read(&self, name: &str, max_bytes: usize) -> io::Result<Vec<u8>> {
        let mut bytes =
            self.0.file(name).ok_or_else(|| io::Error::new(ErrorKind::NotFound, "there is no such file"))?;
        bytes.truncate(max_bytes);
        Ok(bytes)
    }

    fn exists(&self, name: &str) -> bool {
        self.0.file(name).is_some()
    }

    fn advice(&self) -> &'static str {
        "give its content to createHandler in `files`, under the name that the config uses"
    }
}
