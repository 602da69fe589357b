//! `completions` and `man`.

use std::io::Write;
use std::path::Path;

use clap::CommandFactory;
use clap_mangen::Man;
use escalier::Result;

use crate::args::Cli;
use crate::job::{Job, Outcome};
use crate::output::failure;

pub fn completions(job: &Job, shell: clap_complete::Shell) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "escalier", &mut script);
    job.write_text(&String::from_utf8_lossy(&script)).map(|()| Outcome::Done)
}

/// One page: the program, and then a section for each command.
fn render(out: &mut dyn Write) -> std::io::Result<()> {
    let page = Man::new(Cli::command());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    for command in Cli::command().get_subcommands() {
        let help =
            command.clone().bin_name(format!("escalier {}", command.get_name())).render_help().to_string();
        writeln!(out, ".SH {}\n.nf", command.get_name().to_uppercase())?;
        help.lines().try_for_each(|line| {
            writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-").replace('ö', "\\(:o"))
        })?;
        writeln!(out, ".fi")?;
    }
    page.render_extra_section(out)
}

pub fn man(job: &Job) -> Result<Outcome> {
    job.write(|out| render(out).map_err(|error| failure("write", Path::new("the manual page"), &error)))
        .map(|()| Outcome::Done)
}
