//! Writing a result so that a failure leaves an existing file as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use escalier::{Error, ErrorKind, Result};
use tempfile::NamedTempFile;

/// The temporary file that is being written, for the watchdog to remove.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Ends the process without leaving a temporary file.
pub fn abandon_and_exit(status: i32) -> ! {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    // There is nobody left to tell if this fails.
    let _ = unfinished.as_ref().map(fs::remove_file);
    std::process::exit(status)
}

pub fn failure(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {error}", path.display()))
}

/// Ends the process quietly when the reader of a pipe has gone.
struct Pipe(File);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                abandon_and_exit(0);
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
    for _ in 0..40 {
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
    let builder = tempfile::Builder::new()
        .prefix(".escalier-")
        .permissions(fs::Permissions::from_mode(0o666))
        .tempfile_in(directory);
    builder.map_err(|error| error.kind().into())
}

fn publish(temporary: NamedTempFile, target: &Path) -> io::Result<()> {
    match fs::metadata(target) {
        // A rename would cut the other hard links off.
        Ok(old) if old.nlink() > 1 => {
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
    regular_target(path)
        .and_then(|target| target.as_deref().map(temporary_beside).transpose())
        .map(drop)
        .map_err(|error| failure("write", path, &error))
}

/// Sends what `produce` writes to `path`, or to standard output.
pub fn write(path: Option<&Path>, produce: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| failure("write", named(path).unwrap_or(Path::new("the result")), &error);
    let fill = |file: io::Result<File>| {
        let mut out = BufWriter::new(Pipe(file.map_err(failed)?));
        produce(&mut out)?;
        out.flush().map_err(failed)
    };
    let Some(path) = named(path) else {
        return fill(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from));
    };
    let Some(target) = regular_target(path).map_err(failed)? else {
        return fill(OpenOptions::new().append(true).open(path));
    };
    let temporary = temporary_beside(&target).map_err(failed)?;
    *UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner) = Some(temporary.path().to_owned());
    fill(temporary.as_file().try_clone())?;
    // Holding the lock keeps the watchdog from ending the process halfway.
    let _finishing = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    publish(temporary, &target).map_err(failed)
}

/// Writes a text.
pub fn write_text(path: Option<&Path>, text: &str) -> Result<()> {
    write(path, |out| {
        out.write_all(text.as_bytes())
            .map_err(|error| failure("write", named(path).unwrap_or(Path::new("the result")), &error))
    })
}
