//! The families from applications have the answers that theory gives, and `bench` runs their tasks.

use crate::cli::Shell;

#[test]
fn the_families_are_what_they_claim_to_be() {
    let shell = Shell::new();
    let dimension_and_degree = |script: &str| {
        let info = shell.stdout(&format!("escalier gen {script} | escalier info - --format json"));
        let info: serde_json::Value = serde_json::from_str(&info).unwrap();
        format!("{} {}", info["dimension"], info["degree"])
    };
    assert_eq!(dimension_and_degree("curve-5 | escalier eliminate - --drop t1"), "1 5");
    assert_eq!(dimension_and_degree("surface-2 | escalier eliminate - --drop t1,t2"), "2 4");
    assert_eq!(dimension_and_degree("resultant-4 | escalier resultant - --var t1"), "2 16");
    assert!(dimension_and_degree("toric-5 | escalier eliminate - --drop t1,t2,t3,t4").starts_with("4 "));
    assert_eq!(dimension_and_degree("tables-2 | escalier saturate - --by x1*x2*x3*x4*x5*x6*x7*x8*x9"), "5 6");
    assert_eq!(dimension_and_degree("cipher-3 --char 32003"), "0 27");
    let member = "escalier gen multiplier-2 | escalier member - --order lex --poly";
    assert_eq!(
        shell.stdout(&format!("{member} 's1 + 2*s2 + 4*s3 + 8*s4 - (a1 + 2*a2)*(b1 + 2*b2)'")),
        "yes\n"
    );
    assert_eq!(shell.run(&format!("{member} 's1 + 2*s2 + 4*s3 - (a1 + 2*a2)*(b1 + 2*b2)'")).0, 1);
    shell.fails("escalier gen multiplier-9999", 3, "limit");
}

#[test]
fn bench_runs_and_stores_the_task_of_each_family() {
    let shell = Shell::new();
    let names = "curve-3 surface-2 resultant-3 toric-5 tables-2 cipher-2 multiplier-1 multiplier-3 normal-4";
    shell.stdout(&format!("escalier bench {names} --repeat 1 --json first.json"));
    let table = shell.stdout(&format!("escalier bench {names} --repeat 1 --compare first.json"));
    let tasks: Vec<&str> = table.lines().skip(2).filter_map(|line| line.split(['(', ')']).nth(1)).collect();
    assert_eq!(tasks.join(" "), "eliminate eliminate resultant eliminate saturate lex member member betti");
    assert!(table.contains("geometric mean of earlier"), "{table}");
    shell.fails("escalier bench applications --solve", 2, "own task");
}

#[test]
fn bench_compares_the_totals_of_betti_tables() {
    // A mock of Macaulay2, which answers with a text from the environment.
    let shell = Shell::new();
    shell.stdout("mkdir peers; printf '#!/bin/sh\\necho $TOTALS > answer\\n' > peers/M2; chmod +x peers/M2");
    let status = |totals: &str| {
        let bench = "escalier bench normal-4 --against macaulay2 --repeat 1 --csv r.csv";
        shell.stdout(&format!(
            "PATH=peers:$PATH TOTALS='{totals}' {bench} >&2; grep macaulay2 r.csv | cut -d, -f4"
        ))
    };
    assert_eq!([status("1 6 8 3"), status("1 6 9 4")], ["checked\n", "differs\n"]);
}
