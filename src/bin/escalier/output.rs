//! Writing a result so that a failure leaves an existing file as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use escalier::{Error, ErrorKind, Result};
use tempfile::NamedTempFile;

use crate::pager::Paged;
use crate::{exit, platform};

/// The longest chain of symbolic links that is followed, as on Linux.
const MOST_LINKS: usize = 40;

pub fn failure(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {error}", path.display()))
}

/// Ends the process quietly when the reader of a pipe has gone.
struct Pipe<'a>(&'a mut (dyn Write + Send));

impl Write for Pipe<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                exit::abandon(0);
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The regular file that a path leads to, existing or not; `None` for a device or a pipe.
fn regular_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::symlink_metadata(&target) {
            // These links stand for open files, which must not be replaced.
            _ if target.starts_with("/proc") || target.starts_with("/dev/fd") => return Ok(None),
            Ok(facts) if facts.is_symlink() => target = target.with_file_name(fs::read_link(&target)?),
            Ok(facts) if facts.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(facts) if !facts.is_file() => return Ok(None),
            Ok(_) => return OpenOptions::new().write(true).open(&target).map(|_| Some(target)),
            Err(_) => return Ok(Some(target)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The kind of error says enough; its text would name the temporary file.
    let builder = platform::ordinary_files().prefix(".escalier-").tempfile_in(directory);
    builder.map_err(|error| error.kind().into())
}

/// Waits until the contents are on the disk, where the file system can say so.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

fn publish(temporary: NamedTempFile, target: &Path) -> io::Result<()> {
    // Otherwise a power cut could leave the new name with a short file.
    sync(temporary.as_file())?;
    let _undisturbed = exit::publishing();
    match fs::metadata(target) {
        // A rename would cut the other hard links off.
        Ok(old) if platform::has_other_links(&old) => {
            return io::copy(&mut temporary.reopen()?, &mut File::create(target)?).map(drop);
        }
        Ok(old) => temporary.as_file().set_permissions(old.permissions())?,
        Err(_) => {}
    }
    temporary.persist(target).map(drop).map_err(|failed| failed.error)
}

fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// Fails now, not after the computation, if `path` cannot be written.
pub fn probe(path: Option<&Path>) -> Result<()> {
    let Some(path) = named(path) else { return Ok(()) };
    let failed = |error| failure("write", path, &error);
    if let Some(target) = regular_target(path).map_err(failed)? {
        temporary_beside(&target).map_err(failed)?;
    }
    Ok(())
}

/// Sends what `produce` writes to `path`, or to standard output.
pub fn write(path: Option<&Path>, produce: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| failure("write", named(path).unwrap_or(Path::new("the result")), &error);
    let fill = |sink: &mut (dyn Write + Send)| {
        let mut out = BufWriter::new(Pipe(sink));
        produce(&mut out)?;
        out.flush().map_err(failed)
    };
    let Some(path) = named(path) else {
        let mut out = Paged::new(platform::standard_output().map_err(failed)?);
        let filled = fill(&mut out);
        return filled.and(out.finish().map_err(failed));
    };
    let Some(target) = regular_target(path).map_err(failed)? else {
        return fill(&mut OpenOptions::new().append(true).open(path).map_err(failed)?);
    };
    let mut temporary = temporary_beside(&target).map_err(failed)?;
    exit::set_unfinished(temporary.path());
    fill(temporary.as_file_mut())?;
    publish(temporary, &target).map_err(failed)
}

/// Writes a text.
pub fn write_text(path: Option<&Path>, text: &str) -> Result<()> {
    write(path, |out| {
        out.write_all(text.as_bytes())
            .map_err(|error| failure("write", named(path).unwrap_or(Path::new("the result")), &error))
    })
}
