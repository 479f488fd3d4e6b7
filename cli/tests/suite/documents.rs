//! Every example in the README, in docs/ and in a `--help` is run.

use crate::support::*;

/// A line `…` in `expected` stands for any lines.
fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["…", rest @ ..] => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        [line, rest @ ..] => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

#[test]
fn console_blocks_show_what_their_commands_print() {
    let pages = root()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages
        .chain([root().join("README.md")])
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let desk = Desk::new();
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
        {
            for example in block.split("\n$ ").skip(1) {
                let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                let run = desk.run(command);
                let is_right = run.status != 2
                    && run.status < 4
                    && fits(
                        &expected.lines().collect::<Vec<_>>(),
                        &run.out.lines().collect::<Vec<_>>(),
                    );
                assert!(
                    is_right,
                    "{}: {command}\n{}{}",
                    page.display(),
                    run.out,
                    run.err
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 40);
}

#[test]
fn every_help_has_examples_that_work() {
    let overview = Desk::new().expect(0, "ateb --help");
    let listed = overview.lines().take_while(|line| *line != "Options:");
    let names: Vec<&str> = listed
        .filter(|line| line.starts_with("  "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert!(names.len() >= 21);
    for name in names.into_iter().chain([""]) {
        let desk = Desk::new();
        let help = Desk::new().expect(0, &format!("ateb {name} --help"));
        let examples: Vec<&str> = help
            .split("\nExample")
            .nth(1)
            .expect(name)
            .lines()
            .filter(|line| line.starts_with("  ateb"))
            .collect();
        assert!(!examples.is_empty(), "{name}");
        examples
            .into_iter()
            .for_each(|example| drop(desk.expect(0, example)));
    }
}
