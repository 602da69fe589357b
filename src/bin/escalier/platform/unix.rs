//! Processes, files and limits on Unix.

use std::ffi::CString;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::process::Child;

use rustix::process::{Pid, Resource, Signal, getrlimit, kill_process};

/// A child that any thread can end. It may just have ended by itself, so failures are ignored.
#[derive(Clone, Copy)]
pub struct Process(Pid);

impl Process {
    pub fn of(child: &Child) -> Self {
        Self(Pid::from_child(child))
    }

    /// Asks it to end.
    pub fn terminate(self) {
        let _ = kill_process(self.0, Signal::TERM);
    }

    pub fn kill(self) {
        let _ = kill_process(self.0, Signal::KILL);
    }
}

/// A file that can be removed without allocating.
pub struct Removable(CString);

impl Removable {
    pub fn new(path: &Path) -> Option<Self> {
        CString::new(path.as_os_str().as_bytes()).ok().map(Self)
    }

    pub fn remove(&self) -> io::Result<()> {
        Ok(rustix::fs::unlink(self.0.as_c_str())?)
    }
}

/// Standard output, without the buffer and the lock of the standard library.
pub fn standard_output() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

/// Writes to standard error without allocating or locking.
pub fn write_error(bytes: &[u8]) -> io::Result<usize> {
    Ok(rustix::io::write(rustix::stdio::stderr(), bytes)?)
}

/// The rows and the columns of a terminal.
pub fn terminal_size(terminal: &File) -> Option<(usize, usize)> {
    rustix::termios::tcgetwinsize(terminal).ok().map(|size| (size.ws_row.into(), size.ws_col.into()))
}

/// Makes temporary files with the permissions of any other new file.
pub fn ordinary_files() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.permissions(Permissions::from_mode(0o666));
    builder
}

pub fn has_other_links(file: &Metadata) -> bool {
    file.nlink() > 1
}

/// `ulimit -v`, in bytes.
pub fn address_limit() -> Option<u64> {
    getrlimit(Resource::As).current
}

/// `ulimit -d`, in bytes.
pub fn data_limit() -> Option<u64> {
    getrlimit(Resource::Data).current
}
