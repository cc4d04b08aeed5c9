//! Running and timing cyclotab and gp.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

/// One run of the program.
pub struct Run {
    pub output: String,
    pub cpu: f64,
    pub wall: f64,
    pub megabytes: f64,
}

impl Run {
    /// A column of the CSV output, without its header.
    pub fn column(&self, index: usize) -> Vec<String> {
        csv::Reader::from_reader(self.output.as_bytes())
            .records()
            .map(|record| record.unwrap()[index].into())
            .collect()
    }
}

/// Runs a command to its end, unless it fails.
fn measured(command: &mut Command, input: &str, output: Stdio) -> Option<Run> {
    let start = Instant::now();
    command.stdin(Stdio::piped()).stdout(output).stderr(Stdio::null());
    #[allow(clippy::zombie_processes)] // wait4 reaps it.
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut output = String::new();
    if let Some(mut pipe) = child.stdout.take() {
        pipe.read_to_string(&mut output).unwrap();
    }
    let used = child.wait4().unwrap();
    used.status.success().then(|| Run {
        output,
        cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        wall: start.elapsed().as_secs_f64(),
        megabytes: used.rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

fn program(arguments: &str, threads: u32) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cyclotab"));
    command.args(arguments.split(' ')).args(["--jobs", &threads.to_string()]);
    command
}

/// Runs the program once, unless it fails.
pub fn attempt(arguments: &str, threads: u32) -> Option<Run> {
    measured(&mut program(arguments, threads), "", Stdio::piped())
}

/// Runs the program once, and keeps none of its output.
#[allow(dead_code)] // Only the benchmarks use it.
pub fn discarding(arguments: &str, threads: u32) -> Run {
    measured(&mut program(arguments, threads), "", Stdio::null()).expect("the query succeeds")
}

/// Runs the program once.
pub fn once(arguments: &str, threads: u32) -> Run {
    attempt(arguments, threads).unwrap_or_else(|| panic!("cyclotab {arguments} failed"))
}

/// A query in CSV: the median of up to 21 runs, or of as many as fit in five seconds.
pub fn ours(arguments: &str, threads: u32) -> Run {
    let start = Instant::now();
    let arguments = format!("{arguments} --format csv");
    let mut runs: Vec<Run> = (0..21)
        .take_while(|_| start.elapsed().as_secs() < 5)
        .map(|_| once(&arguments, threads))
        .collect();
    runs.sort_by(|a, b| a.cpu.total_cmp(&b.cpu));
    runs.swap_remove((runs.len() - 1) / 2)
}

/// Measures two figures side by side up to five times, starting no round after 20 seconds, and
/// returns the pair with the median ratio, or the lower of the middle two. The speed of a shared
/// machine drifts, and a pair drifts together.
pub fn paired(mut measure: impl FnMut() -> [f64; 2]) -> [f64; 2] {
    let start = Instant::now();
    let mut pairs: Vec<[f64; 2]> =
        (0..5).take_while(|_| start.elapsed().as_secs() < 20).map(|_| measure()).collect();
    pairs.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    pairs[(pairs.len() - 1) / 2]
}

/// The result and the seconds of some work on this thread.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The primes of a range, as a SET.
pub fn primes(low: u64, high: u64) -> String {
    cyclotab_stages::arith::primes::primes_in(low..high)
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(",")
}

/// A field from one of the seeded families, with its class group as PARI finds it.
#[allow(dead_code)] // The tests use the fields that the benchmarks do not.
pub struct Drawn {
    pub family: String,
    /// Without spaces.
    pub polynomial: String,
    pub structure: String,
    /// Those of `bnfinit` on a reduced polynomial, with no start-up.
    pub seconds: f64,
}

/// A family of fields that are not cyclic.
pub struct Composita {
    /// The degrees of the cyclic factors.
    pub orders: &'static [u32],
    /// The bound on their radicands or conductors.
    pub end: u32,
}

/// The program gp.
pub struct Gp(PathBuf);

impl Gp {
    /// `$GP`, or the one that `scripts/need pari` installed.
    pub fn find() -> Self {
        let installed = || {
            std::fs::read_dir("target/pari/lib")
                .ok()?
                .flatten()
                .next()
                .map(|python| python.path().join("site-packages/sage_wheels/bin/gp"))
        };
        Self(
            std::env::var_os("GP")
                .map(PathBuf::from)
                .or_else(installed)
                .expect("run `scripts/need pari`, or set GP to PARI/GP 2.17"),
        )
    }

    /// A given number of fields of each family, with conductors of up to a given number of digits.
    pub fn draw(&self, seed: u32, count: u32, digits: u32) -> Vec<Drawn> {
        self.drawn(&format!("draw({seed},{count},{digits})"))
    }

    /// Real cyclic fields whose discriminants have a number of digits in a range.
    pub fn draw_large(
        &self,
        seed: u32,
        count: u32,
        digits: std::ops::RangeInclusive<u32>,
    ) -> Vec<Drawn> {
        self.drawn(&format!("draw_large({seed},{count},{},{})", digits.start(), digits.end()))
    }

    /// Composita of cyclic fields of some degrees, whose radicands or conductors are at most `end`. The group is `?`
    /// if `bnfinit` needs more than `seconds`. If `$ABELIANBNF` is the folder of A. Page's script, that is tried too.
    pub fn draw_composita(
        &self,
        seed: u32,
        count: u32,
        family: &Composita,
        seconds: u32,
    ) -> Vec<Drawn> {
        let mut setup = String::new();
        let mut peers = "field->bnfinit(field).cyc".to_owned();
        if let Ok(folder) = std::env::var("ABELIANBNF") {
            setup = format!("default(path,\"{folder}\");read(\"abelianbnf.gp\");");
            peers += ",field->eval(\"getcyc\")(eval(\"abelianbnfinit\")(field))";
        }
        let Composita { orders, end } = family;
        self.drawn(&format!(
            "{setup}draw_composita({seed},{count},{orders:?},{end},{seconds},[{peers}])"
        ))
    }

    /// Fundamental discriminants, which take the kinds of `tests/peers/quadratic.gp` in turn.
    pub fn draw_quadratic(&self, seed: u32, count: u32, digits: u32, sign: i32) -> Vec<String> {
        let call = format!("draw_quadratic({seed},{count},{digits},{sign})");
        self.run(&format!("read(\"tests/peers/quadratic.gp\");{call}")).0
    }

    fn drawn(&self, call: &str) -> Vec<Drawn> {
        let script = format!("read(\"tests/peers/families.gp\");{call}");
        let field = |line: &String| {
            let parts: Vec<&str> = line.split(';').collect();
            Drawn {
                family: parts[0].into(),
                polynomial: parts[1].replace(' ', ""),
                structure: if parts[2].is_empty() { "1" } else { parts[2] }.into(),
                seconds: parts[3].parse::<f64>().unwrap() / 1e3,
            }
        };
        self.run(&script).0.iter().map(field).collect()
    }

    /// A whole process for a script, start-up included.
    pub fn process(&self, script: &str) -> Run {
        let options = ["-q", "-f", "--default", "parisizemax=4G", "--default", "nbthreads=1"];
        measured(Command::new(&self.0).args(options), &format!("{script}\n"), Stdio::piped())
            .expect("gp runs")
    }

    /// The lines that a script prints, and its CPU seconds since the start or its last `gettime()`.
    pub fn run(&self, script: &str) -> (Vec<String>, f64) {
        let options = ["-q", "-f", "-s", "8G", "--default", "nbthreads=1"];
        let mut child = Command::new(&self.0)
            .args(options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        writeln!(child.stdin.take().unwrap(), "gettime();{script};print(gettime())").unwrap();
        let mut lines: Vec<String> = String::from_utf8(child.wait_with_output().unwrap().stdout)
            .unwrap()
            .lines()
            .map(String::from)
            .collect();
        let milliseconds: f64 = lines
            .pop()
            .and_then(|line| line.parse().ok())
            .unwrap_or_else(|| panic!("gp failed on {script}"));
        (lines, milliseconds / 1e3)
    }
}
