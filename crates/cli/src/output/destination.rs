//! Standard output, or a file that is replaced only when the run succeeds.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempPath;

pub(crate) struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    /// The file being written, its temporary name, and the name that it will take.
    replacement: Option<(File, TempPath, PathBuf)>,
}

impl Destination {
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        match path.filter(|&path| path != Path::new("-")) {
            None => Ok(Self::new(io::stdout(), None)),
            Some(path) => {
                Self::file(path).with_context(|| format!("cannot write {}", path.display()))
            }
        }
    }

    fn new(writer: impl Write + 'static, replacement: Option<(File, TempPath, PathBuf)>) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, Box::new(writer)), replacement }
    }

    fn file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced.
            return Ok(Self::new(File::options().write(true).open(path)?, None));
        }
        // A symbolic link keeps pointing at the result.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".rscover")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?
            .into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self::new(file.try_clone()?, Some((file, temporary, target))))
    }

    pub(crate) fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes)?;
        self.flush()?;
        if let Some((file, temporary, target)) = self.replacement {
            file.sync_all()?;
            temporary
                .persist(&target)
                .with_context(|| format!("cannot replace {}", target.display()))?;
        }
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
