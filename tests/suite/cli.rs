//! The command line as a user meets it: the manual's examples, exit statuses, files and signals.

use std::fs;
use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Shell(tempfile::TempDir);

impl Shell {
    /// An empty directory with `escalier` on the path, and links to the examples and fixtures.
    pub fn new() -> Self {
        let directory = tempfile::tempdir().unwrap();
        for (name, target) in [("examples", "examples"), ("fixtures", "tests/fixtures")] {
            std::os::unix::fs::symlink(Path::new(ROOT).join(target), directory.path().join(name)).unwrap();
        }
        Self(directory)
    }

    /// The exit status, standard output and standard error of a script.
    pub fn run(&self, script: &str) -> (i32, String, String) {
        let path = format!(
            "{}:{}",
            Path::new(env!("CARGO_BIN_EXE_escalier")).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let output = Command::new("sh")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    pub fn stdout(&self, script: &str) -> String {
        let (status, stdout, stderr) = self.run(script);
        assert_eq!(status, 0, "{script}: {stderr}");
        stdout
    }

    pub fn fails(&self, script: &str, expected: i32, cause: &str) {
        let (status, stdout, stderr) = self.run(script);
        assert!(
            status == expected && stdout.is_empty() && stderr.contains(cause),
            "{script}: {status} {stderr}"
        );
    }
}

#[test]
fn a_declared_lex_order_is_that_of_an_elimination() {
    let eliminate = "echo 'ring r = 0,(t,x,y),lp; ideal i = t-x, t-y2;' | escalier eliminate - --drop t";
    assert_eq!(Shell::new().stdout(eliminate), "x,y\n0\nx-y^2\n");
    assert_eq!(Shell::new().stdout(&format!("{eliminate} --order grevlex")), "x,y\n0\ny^2-x\n");
}

#[test]
fn the_manual_prints_what_it_shows() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([Path::new(ROOT).join("README.md")]);
    let (shell, mut commands) = (Shell::new(), 0);
    for page in pages.map(|page| fs::read_to_string(page).unwrap()) {
        for block in page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap()) {
            for (command, shown) in
                block.split("\n$ ").skip(1).map(|entry| entry.split_once('\n').unwrap_or((entry, "")))
            {
                let (status, stdout, stderr) = shell.run(command);
                assert_eq!(if status > 1 { stderr } else { stdout }.trim_end(), shown, "{command}");
                commands += 1;
            }
        }
    }
    assert!(commands >= 12);
}

#[test]
fn every_command_has_an_example_that_runs() {
    let shell = Shell::new();
    let help = shell.stdout("escalier --help");
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() > 20);
    for command in commands {
        let help = shell.stdout(&format!("escalier {command} --help"));
        assert!(
            !shell.stdout(&help.split_once("Example:\n").unwrap().1.replace('\n', " ")).is_empty(),
            "{command}"
        );
    }
}

#[test]
fn statuses_and_summaries_tell_what_happened() {
    let shell = Shell::new();
    let (_, _, summary) = shell.run("echo 'y10 - y2^2, y2^3 - 1' | escalier gb - -v");
    assert!(
        ["density", "elimination", "route: direct", "variables y2 > y10", "verified: exact", "by a model"]
            .iter()
            .all(|part| summary.contains(part)),
        "{summary}"
    );
    assert_eq!(
        shell.run("echo 'x - 1' | escalier member - --poly x -q"),
        (1, "no\n".to_owned(), String::new())
    );
    assert!(shell.stdout("echo 'T^2 - 2' | escalier solve - --rur").starts_with("T_ = T\n"));
    assert!(
        shell
            .stdout("echo '(x - 1)^2 + 1e-60' | escalier solve - --digits 2")
            .ends_with("1.000             1    no\n")
    );
    shell.fails("escalier gb missing.ms", 2, "missing.ms");
    shell.fails("echo x | escalier gb - --order weight:1,2", 2, "2 weights");
    shell.fails("echo x | escalier solve - --format magma", 2, "plain or json");
    shell.fails(
        &format!(
            "echo x | escalier gb - --kernel {}",
            if cfg!(target_arch = "x86_64") { "neon" } else { "avx2" }
        ),
        2,
        "cannot run",
    );
    shell.fails(
        "printf 'x\\n7\\nx' | escalier check examples/circle-hyperbola.ms --basis -",
        2,
        "characteristic is 7",
    );
    shell.fails("echo 'x^9999999999' | escalier gb -", 3, "exponent");
}

#[test]
fn a_stopped_run_leaves_the_output_file_as_it_was() {
    let shell = Shell::new();
    shell.stdout("escalier gen cyclic-11 --char 32003 > big.ms; echo old > out");
    shell.fails("escalier gb big.ms -o out --timeout 0.3", 3, "time limit");
    shell.fails("escalier gb big.ms -o out --max-memory 40M", 3, "memory limit");
    shell.fails("sleep 2 | escalier gb - -o out --timeout 0.1", 3, "time limit");
    shell.fails("escalier gb big.ms -o out -v 2> log & until [ -s log ]; do sleep 0.05; done; kill -INT $!; wait $!; s=$?; cat log >&2; exit $s", 130, "interrupted");
    shell.fails("ulimit -f 1; escalier gb examples/katsura-6.ms -o out", 2, "cannot write");
    assert_eq!(shell.stdout("cat out; ls -A"), "old\nbig.ms\nexamples\nfixtures\nlog\nout\n");
}

#[test]
fn output_goes_through_links_devices_and_pipes() {
    let (shell, gb) = (Shell::new(), "echo 'x - 1' | escalier gb -");
    let script = format!(
        "ln -s real link; {gb} -o link; chmod 600 real; {gb} -o link; test -L link; ls -l real | cut -c1-10; : > a; ln a b; {gb} -o a; cat real b"
    );
    assert_eq!(shell.stdout(&format!("set -e; {script}")), "-rw-------\nx\n0\nx-1\nx\n0\nx-1\n");
    assert_eq!(
        shell.stdout(&format!("{gb} -o /dev/null; (echo first; {gb} -o /dev/stdout) >> both; cat both")),
        "first\nx\n0\nx-1\n"
    );
    assert_eq!(
        shell.run("escalier gen katsura-9 --char 32003 | escalier gb - | head -c 2"),
        (0, "x1".to_owned(), String::new())
    );
    shell.fails(&format!("{gb} -o nowhere/out"), 2, "nowhere/out");
    if cfg!(target_os = "linux") {
        shell.fails(&format!("{gb} -o /dev/full"), 2, "No space left");
    }
}

#[test]
fn msolve_scripts_can_switch() {
    let shell = Shell::new();
    shell.stdout("ln -s \"$(command -v escalier)\" msolve; printf 't,x,y\\n0\\nx-t^2,\\ny-t^3\\n' > in.ms");
    assert_eq!(
        shell.stdout("./msolve -f in.ms -g 2 -e1 --threads=2 -o out; grep -v '#' out"),
        "[x^3-y^2]:\n"
    );
    assert_eq!(
        shell.stdout("sed s/^0/7/ in.ms | escalier msolve -f - -g 1 -e 1 | grep -v '#'"),
        "[x^3,\nt^1*y^1,\nt^1*x^1,\nt^2]:\n"
    );
}

#[test]
fn bench_checks_compares_and_keeps_names_as_text() {
    let shell = Shell::new();
    shell.stdout("cp examples/lagrange.ms '=A1<b>&\".ms'");
    let table = shell.stdout("escalier bench =A1* katsura-6 --repeat 2 --compare fixtures/bench-1.json --json r.json --csv r.csv --svg r.svg");
    assert!(table.matches("checked").count() == 2 && table.contains("geometric mean of earlier"), "{table}");
    assert!(shell.stdout("cat r.csv").contains("\n\"'=A1<b>&\"\".ms\",0,\"escalier\",checked,"));
    assert!(shell.stdout("cat r.svg").contains(">=A1&#60;b&#62;&#38;&#34;.ms</text>"));
    let (status, table, _) = shell
        .run("sed 's/\"answer\": \"/&f/' r.json > other.json; escalier bench katsura-6 --compare other.json");
    assert!(status == 1 && table.contains("differs"), "{table}");
    assert!(shell.stdout("escalier bench cyclic-11 --timeout 0.1").contains("timeout"));
    shell.fails("echo '{\"version\": 99}' > new.json; escalier bench --compare new.json", 2, "version 99");
}

#[test]
fn bench_compares_the_basis_of_a_python_package() {
    // A mock of the package, which answers with a text from the environment.
    let shell = Shell::new();
    let mock = "import os, types
def groebner(text, threads, seed): return types.SimpleNamespace(basis=os.environ[\"BASIS\"])";
    shell.stdout(&format!(
        "mkdir -p site/grobx; echo '{mock}' > site/grobx/__init__.py; echo 'x-3, y^2+x*y*z+2*z' > in.ms"
    ));
    let status = |flags: &str, basis: &str| {
        let bench = format!("escalier bench in.ms {flags} --against grobx --repeat 1 --csv r.csv");
        shell.stdout(&format!("PYTHONPATH=site BASIS='{basis}' {bench} >&2; grep grobx r.csv | cut -d, -f4"))
    };
    assert_eq!(status("--char 0", "[x1-3,\nx2^2+3*x2*x3+2*x3]:"), "checked\n");
    assert_eq!(status("--char 7", "[x1+4,\nx2^2+3*x2*x3+2*x3]:"), "checked\n");
    assert_eq!(status("--char 7", "[x1+4,\nx2^2+3*x2*x3+x3]:"), "differs\n");
    let (status, _, stderr) = shell.run("PYTHONPATH=site escalier bench in.ms --order lex --against grobx");
    assert!(status == 2 && stderr.contains("grevlex"), "{stderr}");
    shell.fails("own=$(command -v escalier); PATH=site $own bench in.ms --against grobx", 2, "import grobx");
}

#[test]
fn plots_show_the_points_and_curves() {
    let shell = Shell::new();
    let picture =
        shell.stdout("escalier solve examples/circle-hyperbola.ms --plot p.svg -o /dev/null; cat p.svg");
    assert!(picture.matches("<circle").count() == 4 && picture.matches("stroke-width=\"1.8\"").count() == 2);
    let picture =
        shell.stdout("escalier info examples/circle-hyperbola.ms --plot p.svg -o /dev/null; cat p.svg");
    assert_eq!(picture.matches("<circle").count(), 3 + 4);
}

#[test]
fn variables_and_operands_can_be_given_in_several_ways() {
    let shell = Shell::new();
    for (command, expected) in [
        ("echo 'x - t1, t1 - t2, t2 - t3, t3^2 - y' | escalier eliminate - --drop t1..t3", "x,y\n0\nx^2-y\n"),
        ("echo 'x - t1, t1 - t2, t2 - t3, t3^2 - y' | escalier eliminate - --keep x,y", "x,y\n0\nx^2-y\n"),
        ("echo 'x' > by.ms; echo 'x^2*y' | escalier saturate - by.ms", "x,y\n0\ny\n"),
        (
            "echo 'x = 2*a, y = b, a^2 + b^2 = 1' | escalier implicitize - --params a,b",
            "x,y\n0\nx^2+4*y^2-4\n",
        ),
        (
            "echo 'x + 1' | escalier gb - --char 618970019642690137449562111",
            "x\n618970019642690137449562111\nx+1\n",
        ),
        (
            "echo 'x^2' > s.ms; escalier member s.ms --poly x --radical --certificate | escalier check s.ms --certificate -",
            "yes: (x)^2 lies in the ideal\n",
        ),
    ] {
        assert_eq!(shell.stdout(command), expected);
    }
    shell.fails("echo 'x - y' | escalier eliminate - --keep q", 2, "--keep");
    shell.fails("echo 'x*y != 0' | escalier member - --poly x --certificate", 2, "new variable");
}

#[test]
fn factors_and_components_are_printed_for_reading() {
    let shell = Shell::new();
    assert_eq!(shell.stdout("echo '-x^3 + x^2*y, 6, 0' | escalier factor -"), "x,y\n0\n-x^2*(x-y),\n6,\n0\n");
    let (_, stdout, stderr) = shell.run("echo 'x*(x-1), x*(y-2)' | escalier solve -");
    assert!(stdout == "infinitely many solutions: dimension 1, degree 1\n" && stderr.contains("decompose"));
    assert!(shell.stdout("echo 'x*(x-1), x*(y-2)' | escalier solve - --isolated").contains("1  2"));
    assert!(shell.stdout("echo 'x^2, y' | escalier decompose - --primary").contains("with the radical"));
    for (point, expected) in [("-1,0", "2"), ("0,0", "0"), ("1,1/2", "null")] {
        let text =
            shell.stdout(&format!("echo '(x+1)^2*(x-1), y*(x-1)' | escalier multiplicity - --at {point}"));
        let answer: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert_eq!(answer["multiplicity"].to_string(), expected);
    }
    shell.fails("echo 'x/y' | escalier factor -", 2, "denominator");
    for (command, ending) in [
        (
            "echo '2*x^2*y' | escalier factor - --format sage",
            "factors0 = [\n[ring0(_) for _ in [2,\nx,\ny]]]\nmultiplicities0 = [\n[1,2,1]]\n",
        ),
        (
            "echo 'x^2' | escalier decompose - --primary --format singular",
            "list components0 = list(\nideal(x^2));\nlist primes0 = list(\nideal(x));\n",
        ),
        ("echo 'x, x-1' | escalier decompose - --format magma", "components0 := [\n];\n"),
        (
            "echo 'x-x' | escalier decompose - --format macaulay2",
            "components0 = {\nideal matrix(ring0, {{0}})};\n",
        ),
        ("echo 'x^2' | escalier fan - --format maple", "leading0 := [\n[x^2]]:\nweights0 := [\n[1]]:\n"),
    ] {
        let text = shell.stdout(command);
        assert!(text.ends_with(ending), "{command} gives {text}");
    }
    shell.fails("echo 'x' | escalier decompose - --format msolve", 2, "several lists");
}

#[test]
fn infinitely_many_solutions_are_said_to_lie_over_the_closure() {
    let shell = Shell::new();
    for (flags, closure, lines) in [
        ("", "over the complex numbers", 1),
        ("--real", "over the complex numbers", 2),
        ("--char 5", "over the algebraic closure", 2),
        ("--field 'GF(9)'", "over the algebraic closure", 2),
    ] {
        let (status, stdout, stderr) = shell.run(&format!("echo 'x^2+2*y^2+4' | escalier solve - {flags}"));
        let found: Vec<&str> = stdout.lines().collect();
        assert_eq!(
            (status, found[0], found.len()),
            (0, "infinitely many solutions: dimension 1, degree 2", lines)
        );
        assert!(
            stderr.contains(closure) && found[1..].iter().all(|line| line.starts_with(closure)),
            "{stderr}"
        );
    }
    shell.fails("echo 'x^2+2*y^2+4' | escalier count -", 2, "over the algebraic closure");
    assert!(shell.run("echo 'x*y' | escalier solve - --isolated").2.contains("no isolated solution"));
}
