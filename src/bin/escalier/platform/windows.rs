//! Processes, files and limits on Windows. The file for Unix documents each item.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

#[derive(Clone, Copy)]
pub struct Process(u32);

impl Process {
    pub fn of(child: &Child) -> Self {
        Self(child.id())
    }

    /// A console program cannot be asked, so it is killed.
    pub fn terminate(self) {
        self.kill();
    }

    pub fn kill(self) {
        let _ = Command::new("taskkill").args(["/F", "/PID", &self.0.to_string()]).output();
    }
}

pub struct Removable(PathBuf);

impl Removable {
    pub fn new(path: &Path) -> Option<Self> {
        Some(Self(path.to_owned()))
    }

    pub fn remove(&self) -> io::Result<()> {
        std::fs::remove_file(&self.0)
    }
}

pub fn standard_output() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

pub fn write_error(bytes: &[u8]) -> io::Result<usize> {
    File::from(io::stderr().as_handle().try_clone_to_owned()?).write(bytes)
}

/// The standard library does not tell, and the pager allows for that.
pub fn terminal_size(_terminal: &File) -> Option<(usize, usize)> {
    None
}

/// New files inherit the permissions of their directory.
pub fn ordinary_files() -> tempfile::Builder<'static, 'static> {
    tempfile::Builder::new()
}

/// Stable Rust does not count the links, so a result always replaces the file.
pub fn has_other_links(_file: &Metadata) -> bool {
    false
}

/// Windows has no `ulimit`.
pub fn address_limit() -> Option<u64> {
    None
}

pub fn data_limit() -> Option<u64> {
    None
}
