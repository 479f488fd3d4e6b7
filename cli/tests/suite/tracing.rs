//! `trace`, and the commands of the technique.

use crate::support::*;
use serde_json::json;

#[test]
fn the_derivation_of_mellies_replays_and_a_wrong_step_is_named() {
    let desk = Desk::new();
    let text =
        std::fs::read_to_string(root().join("calculi/tests/conformance/mellies-derivation.json"))
            .unwrap();
    assert_eq!(
        desk.write("m.json", &text)
            .records(0, "ateb trace --replay m.json --no-term")
            .len(),
        213
    );
    let mut wrong: serde_json::Value = serde_json::from_str(&text).unwrap();
    wrong["derivation"][40]["rule"] = "VarId".into();
    desk.write("w.json", wrong.to_string()).complains(
        1,
        "ateb trace --replay w.json --no-term",
        "step 41 (VarId at",
    );
}

#[test]
fn a_trace_has_the_steps_that_normalize_counts_and_replays() {
    let desk = Desk::new();
    for calculus in [
        "lambda", "x", "upsilon", "sigma", "sigma-n", "ws", "wsn", "mu-mu",
    ] {
        for strategy in ["outermost", "innermost", "random"] {
            let job = format!(r"-c {calculus} -s {strategy} -e '(\f.\x.f (f x)) (\y.\z.y)'");
            let steps = desk.records(0, &format!("ateb trace {job} --save d.json --force"));
            let whole = &desk.records(0, &format!("ateb normalize {job}"))[0];
            let last = steps.last().unwrap();
            assert_eq!(
                [&last["step"], &last["term"], &last["status"]],
                [&whole["steps"], &whole["term"], &whole["status"]],
                "{job}"
            );
            assert_eq!(desk.records(0, "ateb trace --replay d.json"), steps);
        }
    }
    assert!(
        desk.expect(0, r"CLICOLOR_FORCE=1 ateb trace -e 'a ((\x.x) b)'")
            .contains("a \u{1b}[1m")
    );
    assert_eq!(
        desk.records(3, &format!("ateb trace -e '{OMEGA}' --max-steps 2"))
            .len(),
        3
    );
}

#[test]
fn stepping_by_hand() {
    let desk = Desk::new();
    let out = desk.expect(0, r"printf '2\nnonsense\nundo\n1\nrun innermost\nsave d.json\nquit\n' | ateb trace -i -c x -e '(\x.x) ((\y.y) z)'");
    assert!(
        out.contains("2) Beta at 2")
            && out.contains(r"step 1: (\x.x) y[z/y]")
            && out.contains("This is a normal form"),
        "{out}"
    );
    assert_eq!(
        column(&desk.records(0, "ateb trace --replay d.json"), "rule"),
        json!([null, "Beta", "Beta", "Var1", "Var1"])
    );
    let offers = |flags| {
        desk.expect(
            0,
            &format!("ateb trace -i -c wsn -e 'x[y,z,{{x}},{{}}][x,w,{{}},{{}}]' {flags}"),
        )
        .contains("c4")
    };
    assert!(offers("--allow c4") && !offers(""));
}

#[test]
fn the_commands_of_the_technique() {
    let desk = Desk::new();
    let typed = desk.records(1, r"ateb type -e '\x.f x' -e 'x x'");
    assert_eq!(
        [
            &typed[0]["type"],
            &typed[0]["context"],
            &typed[1]["typable"]
        ],
        [&json!("a -> b"), &json!({"f": "a -> b"}), &json!(false)]
    );
    desk.complains(2, "ateb expand -c ws -e 0", "leaves it open");
    let pairs = desk
        .write("pairs", "2\t1[^]\n1\t1[^]\n1\t1[\n")
        .records(1, "ateb related -c upsilon --pairs pairs");
    assert_eq!(
        [column(&pairs, "related"), column(&pairs, "skeleton")],
        [json!([true, false, null]), json!([true, true, null])]
    );
    assert!(pairs[2]["error"].as_str().unwrap().starts_with("pairs:3:5"));
    let simulated = &desk.records(0, r"ateb simulate -c upsilon -e '((\1) 2)[lift(^)]'")[0];
    assert_eq!(
        [
            &simulated["steps"],
            &simulated["beta_steps"],
            &simulated["u_steps"]
        ],
        [8, 1, 2]
    );
    assert_eq!(
        desk.records(0, r#"ateb simulate -c mu-mu -e "x[x:=y]""#)[0]["initialisation"]
            .as_array()
            .unwrap()
            .len(),
        5
    );
    assert_eq!(
        desk.records(1, r"ateb simulate -c sigma-n -e 'x[(x/x) . (\z.x/y) . id]'")[0]["status"],
        "refuted"
    );
}
