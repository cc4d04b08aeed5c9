//! A long family of fields, and a long table in each format.

use crate::process::{discarding, once};

pub fn all() {
    println!("\n| Query, on two threads | CPU time | Time | Memory |\n|---|--:|--:|--:|");
    let cubics = "class-group --field x^3-n*x^2-(n+3)*x-1 --for n=-1..10000";
    let run = once(&format!("{cubics} --count-by status --format csv"), 2);
    assert_eq!(run.output, "status,count\nproved,10002\n");
    println!("| `{cubics}` | {:.0} s | {:.0} s | {:.0} MiB |", run.cpu, run.wall, run.megabytes);
    // There are 1,003,000 fundamental discriminants in this range.
    let million = "class-group --disc -3.3e6..-3";
    let for_people = ["table", "markdown", "latex", "html", "xlsx"];
    let for_programs = ["csv", "json", "parquet", "parquet --typed", "gp", "sage", "magma"];
    for format in for_people.into_iter().chain(for_programs) {
        let arguments = format!("{million} --format {format}");
        let run = discarding(&arguments, 2);
        println!(
            "| `{arguments}` | {:.0} s | {:.0} s | {:.0} MiB |",
            run.cpu, run.wall, run.megabytes
        );
    }
}
