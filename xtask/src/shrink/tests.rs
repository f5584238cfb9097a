//! Each rewrite where it saves a word, beside code that looks alike and must stay.

use super::Price;

fn shrink(source: &str) -> anyhow::Result<String> {
    super::shrink(source, Price::Nothing)
}

/// Shrinks a `main` that repeats `body`, whose lines are parted by `|`.
fn shrunk(body: &str) -> String {
    let source = format!("main:|sei|again:|{body}|rjmp again").replace('|', "\n");
    let result = shrink(&source).unwrap();
    let lines: Vec<_> = result.lines().map(str::trim).collect();
    lines[3..lines.len() - 1].join("|")
}

#[track_caller]
fn assert_stays(body: &str) {
    assert_eq!(shrunk(body), body);
}

#[test]
fn main_saves_nothing() {
    let source = "main:\npush r16\nin r28, 61\nin r29, 62\nsbiw r28, 9\nin r0, 63\ncli\n\
                  out 62, r29\nout 63, r0\nout 61, r28\nagain:\npush r16\nrjmp again";
    assert_eq!(
        shrink(source).unwrap().replace(['\t', '\n'], " "),
        "main:  in r28, 61  in r29, 62  sbiw r28, 9  out 61, r28 again:  push r16  rjmp again "
    );
}

#[test]
fn a_result_goes_only_if_nothing_reads_it() {
    assert_eq!(
        shrunk("ldi r24, 1|in r24, 5|out 5, r24"),
        "in r24, 5|out 5, r24"
    );
    assert_stays("ldi r24, 1|sbis 5, 0|in r24, 5|out 5, r24");
    assert_stays("in r24, 5|in r24, 5|out 5, r24");
    // The sample interrupt reads Y.
    assert_stays("ldi r28, 1");
}

#[test]
fn a_test_goes_only_if_its_flags_are_set_already() {
    assert_eq!(
        shrunk("in r24, 5|andi r24, 3|cpi r24, 0|breq again|sbi 5, 0"),
        "in r24, 5|andi r24, 3|breq again|sbi 5, 0"
    );
    assert_stays("in r24, 5|cpi r24, 0|breq again|sbi 5, 0");
    assert_stays("in r24, 5|subi r24, 3|cpi r24, 0|brlt again|sbi 5, 0");
    assert_stays("in r24, 5|andi r24, 3|inc r25|cpi r24, 0|breq again|out 5, r25");
}

#[test]
fn a_local_is_loaded_again_only_if_it_may_have_changed() {
    assert_eq!(
        shrunk("ldd r24, Y+1|out 5, r24|ldd r24, Y+1|out 6, r24"),
        "ldd r24, Y+1|out 5, r24|out 6, r24"
    );
    assert_stays("ldd r24, Y+1|out 5, r24|st Z, r1|ldd r24, Y+1|out 6, r24");
}

#[test]
fn a_copy_goes_only_if_one_register_can_hold_the_value() {
    assert_eq!(
        shrunk("in r24, 5|mov r25, r24|inc r25|out 5, r25"),
        "in r24, 5|inc r24|out 5, r24"
    );
    assert_stays("in r24, 5|mov r25, r24|inc r25|out 5, r25|out 6, r24");
}

#[test]
fn an_instruction_that_the_host_patches_stays() {
    assert_eq!(
        shrunk("in r24, 5|mov r24, r24|out 5, r24"),
        "in r24, 5|out 5, r24"
    );
    assert_stays("in r24, 5|OPTION_KEY:|mov r24, r24|out 5, r24");
}

#[test]
fn a_branch_on_one_bit_becomes_a_skip_unless_the_masked_value_is_needed() {
    assert_eq!(
        shrunk("in r24, 5|andi r24, 4|breq past|sbi 5, 0|past:|sbi 5, 1"),
        "in r24, 5|sbrc r24, 2|sbi 5, 0|past:|sbi 5, 1"
    );
    assert_stays("in r24, 5|andi r24, 4|breq past|sbi 5, 0|past:|out 5, r24");
}

#[test]
fn a_branch_over_a_jump_is_turned_round_only_within_reach() {
    let body = |test: &str, words| {
        let filler = "sbi 5, 0|".repeat(words);
        format!("in r24, 5|cpi r24, 9|{test}|near:|{filler}far:|sbi 5, 1")
    };
    assert_eq!(shrunk(&body("breq near|rjmp far", 2)), body("brne far", 2));
    assert_stays(&body("breq near|rjmp far", 64));
}

#[test]
fn a_call_keeps_what_its_function_reads() {
    let source = "main:\nldi r24, 1\nldi r25, 2\nrcall show\nrjmp main\nshow:\nout 5, r24\nret";
    let result = shrink(source).unwrap();
    assert!(
        result.contains("ldi r24, 1") && !result.contains("r25"),
        "{result}"
    );
}

#[test]
fn an_instruction_with_unknown_effects_is_refused() {
    let error = shrink("main:\nmul r24, r25\nrjmp main").unwrap_err();
    assert!(error.to_string().contains("`mul`"), "{error}");
}

#[test]
fn only_statics_within_reach_go_through_y() {
    let source = ".set Y_POINTS_AT, STATE+10\nmain:\nlds r24, STATE+73\nsts STATE+74, r24\n\
                  sts STATE+9, r24\nsts OTHER+10, r24\nsts STATE+10, r24\nrjmp main";
    assert!(shrink(&source.replace("rjmp", "in r28, 61\nrjmp")).is_err());
    assert!(shrink(source).unwrap().replace(['\t', '\n'], " ").contains(
        "ldd r24, Y+63  sts STATE+74, r24  sts STATE+9, r24  sts OTHER+10, r24  std Y+0, r24"
    ));
}

/// The shrunk `source`, with `|` between its lines and without the labels that the rewrites made up.
fn whole(source: &str, price: Price) -> String {
    let result = super::shrink(&source.replace('|', "\n"), price).unwrap();
    let lines = result.lines().map(str::trim);
    let lines: Vec<_> = lines.filter(|line| !line.starts_with(".L")).collect();
    lines.join("|")
}

#[test]
fn a_branch_on_equality_becomes_a_skip_unless_its_flags_are_needed() {
    assert_eq!(
        shrunk("in r24, 5|in r25, 6|cp r24, r25|breq past|sbi 5, 0|past:|sbi 5, 1"),
        "in r24, 5|in r25, 6|cpse r24, r25|sbi 5, 0|past:|sbi 5, 1"
    );
    assert_stays("in r24, 5|in r25, 6|cp r24, r25|breq past|sbi 5, 0|past:|adc r24, r1|out 5, r24");
}

#[test]
fn a_function_is_moved_to_its_caller_only_if_it_has_just_one() {
    let source = |calls| format!("main:|{calls}|rjmp main|show:|sbi 5, 0|sbi 5, 1|ret");
    let once = whole(&source("rcall show"), Price::Nothing);
    assert!(!once.contains("rcall") && !once.contains("ret"), "{once}");
    assert!(once.contains("sbi 5, 0|sbi 5, 1|"), "{once}");
    let twice = source("rcall show|rcall show");
    assert_eq!(whole(&twice, Price::Nothing), twice);
}

#[test]
fn a_last_call_becomes_a_jump() {
    let source = "main:|rcall a|rcall a|rcall b|rjmp main|a:|sbi 5, 0|rcall b|ret|b:|sbi 5, 1|ret";
    assert_eq!(
        whole(source, Price::Nothing),
        source.replace("rcall b|ret", "rjmp b")
    );
}

#[test]
fn repeated_code_is_shared_only_where_time_may_be_paid_and_never_a_timed_write() {
    let thrice = |run| format!("main:|{run}|sbi 6, 0|{run}|sbi 6, 1|{run}|rjmp main");
    let source = thrice("sbi 5, 0|sbi 5, 1|sbi 5, 2");
    assert_eq!(whole(&source, Price::Nothing), source);
    let shared = whole(&source, Price::Time);
    let counts = ["rcall", "sbi 5, 1", "ret"].map(|word| shared.matches(word).count());
    assert_eq!(counts, [3, 1, 1], "{shared}");
    let timed = thrice("out 5, r1|out 6, r1|out 7, r1");
    assert_eq!(whole(&timed, Price::Time), timed);
}

#[test]
fn y_moves_only_where_it_may_and_gains_and_then_comes_home() {
    let source = |promise, count| {
        let stores = (0..count).map(|at| format!("sts STATE+{at}, r1|"));
        let stores = String::from_iter(stores);
        format!(".set Y_POINTS_AT, STATE+99|{promise}main:|sei|again:|{stores}rjmp again")
    };
    assert!(
        whole(&source(".set Y_MAY_MOVE, 1|", 3), Price::Nothing).contains(
            "ldi r28, lo8(STATE+0)|std Y+0, r1|std Y+1, r1|std Y+2, r1|ldi r28, lo8(STATE+99)|rjmp"
        )
    );
    for stays in [source(".set Y_MAY_MOVE, 1|", 2), source("", 3)] {
        assert_eq!(whole(&stays, Price::Nothing), stays);
    }
}
