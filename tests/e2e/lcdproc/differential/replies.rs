//! Valid and invalid lines get the same replies, word for word.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use super::pick;
use crate::lcdproc::client::Client;
use crate::lcdproc::fixture::Fixture;
use crate::lcdproc::peers::Lcdd;

const SESSIONS: u64 = 40;
const LINES: usize = 400;
/// LCDd loses a line that is split between two of its reads.
const LINES_AT_ONCE: usize = 40;

/// Each `$` word is replaced by one of its choices. `menu_del_item` is left out, because it makes
/// LCDd crash in most sessions.
const FORMS: &[&str] = &[
    "hello",
    "client_set $name $text",
    "screen_add $screen",
    "screen_add $screen",
    "screen_del $screen",
    "screen_set $screen $setting",
    "screen_set $screen $setting $setting $setting",
    "widget_add $screen $widget $kind",
    "widget_add $screen $widget $kind",
    "widget_add $screen $widget $kind",
    "widget_add $screen frame frame",
    "widget_add $screen inner $kind $in",
    "widget_del $screen $widget",
    "widget_set $screen $target $data",
    "widget_set $screen $target $data",
    "widget_set $screen $target $data",
    "widget_set $screen $target $data",
    "client_add_key $mode $key $key",
    "client_del_key $key",
    "backlight $word",
    "output $amount",
    "sleep $amount",
    "noop",
    "menu_add_item $menu $submenu menu $text",
    "menu_add_item $menu $item $type $text $option",
    "menu_add_item $menu $item $type $option $option",
    "menu_set_item $menu $item $option $option",
    "menu_set_item $menu $submenu $option",
    "menu_goto $menu",
    "menu_goto $menu $link",
    "menu_set_main $main",
    "$text $text",
];

fn choices(variable: &str) -> &'static str {
    match variable {
        "name" => "-name|name|name|-nam",
        "text" => r#"word|"two words"|{a "b"}|""|a\ b|-x"#,
        "screen" => "s|s|s|t|7",
        "widget" => "a|b|c",
        "target" => "a|b|c|frame|inner",
        "kind" => "string|hbar|vbar|icon|title|scroller|frame|num|String",
        "in" => "-in frame|in frame|-in none|-in",
        "n" => "1|2|3|9|0|17|300|-1|x|2x|{}",
        "at" => "1|1|2|2|3|0|2x|$n",
        "amount" => "$n|on|off|0x1F|010|09|+4|{ 5}|61",
        "word" => "on|off|open|toggle|blink|flash|under|block|ON|x",
        "priority" => "hidden|background|info|foreground|alert|input|$n|200|Info",
        "setting" => {
            "-name $text|wid $n|-hgt $n|-priority $priority|duration $n|-timeout 0|\
             -heartbeat $word|backlight $word|-cursor $word|-cursor_x $n|cursor_y $n|-x"
        }
        "data" => {
            "$text|$at $n|$at $at $text|$at $at $n|$at $at $icon|\
             $at $at $at $at $direction $speed $text|$at $at $at $at $at $at $direction $n"
        }
        "icon" => "BLOCK_FILLED|heart_open|Arrow_Up|CHECKBOX_GRAY|ELLIPSIS|PLAYR|FF|REC|BELL",
        "direction" => "h|v|m|horizontal|H|{}",
        "speed" => "0|1|8|-1|x",
        "mode" => "|-shared|-exclusively|-both",
        "key" => "A|B|C|F1",
        "menu" => "{}|{}|{}|m|n",
        "submenu" => "m|n",
        "item" => "i|j|k|l|o|p",
        "main" => "_main_|{}|m|z",
        "link" => "_quit_|_close_|_none_|m|i|z",
        "type" => "action|checkbox|ring|slider|numeric|alpha|ip|Menu",
        "flag" => "true|false|1",
        "option" => {
            "-text $text|-is_hidden $flag|-prev $link|-next $link|-menu_result quit|\
             -menu_result x|-value $n|-value gray|-allow_gray $flag|-strings a\\tb|\
             -minvalue $n|-maxvalue 400|-stepsize $n|-mintext $text|-maxtext $text|\
             -minlength $n|-maxlength $n|-maxlength 1000|-maxlength 1001|-password_char *|\
             -allow_caps $flag|-allow_noncaps $flag|-allow_numbers $flag|-allowed_extra _|\
             -v6 $flag|-x|text"
        }
        _ => unreachable!("{variable}"),
    }
}

fn expand(random: &mut Rng, form: &str) -> String {
    let word = |word: &str| match word.strip_prefix('$') {
        Some(variable) => {
            let choice = pick(random, choices(variable));
            expand(random, choice)
        }
        None => word.to_owned(),
    };
    form.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn line(random: &mut Rng) -> Vec<u8> {
    if random.u8(..10) == 0 {
        let (length, alphabet) = (random.usize(..90), b"ab \xE9  \t\"\"{}\\");
        let noise = (0..length).map(|_| *random.choice(alphabet).unwrap());
        return b"test_func ".iter().copied().chain(noise).collect();
    }
    let form = random.choice(FORMS).unwrap();
    let line = expand(random, form);
    match (random.u8(..12), line.rsplit_once(' ')) {
        (0, Some((shorter, _))) => shorter.into(),
        (1, _) => (line + " extra").into(),
        _ => line.into(),
    }
}

#[test]
fn replies_are_those_of_lcdd() {
    let fixture = Fixture::still("apu0594");
    let (mut kinds, mut crashes) = (BTreeSet::new(), 0);
    for seed in 0..SESSIONS {
        let lcdd = Lcdd::printing((16, 2), Duration::from_millis(125));
        let (mut theirs, mut ours) = (Client::connect(lcdd.port), Client::connect(fixture.port));
        let mut random = Rng::with_seed(seed);
        let lines: Vec<_> = (0..LINES).map(|_| line(&mut random)).collect();
        for lines in lines.chunks(LINES_AT_ONCE) {
            // LCDd sometimes crashes when a screen is deleted under an open menu.
            let Some(theirs) = theirs.ask_each(lines) else {
                crashes += 1;
                break;
            };
            let ours = ours.ask_each(lines).expect("lcdfb has hung up");
            for (line, (ours, theirs)) in lines.iter().zip(ours.into_iter().zip(theirs)) {
                assert_eq!(ours, theirs, "seed {seed}: {}", line.escape_ascii());
                let errors = ours.iter().filter_map(|it| it.strip_prefix("huh? "));
                kinds.extend(errors.map(kind_of));
            }
        }
        ours.send("bye\n");
        while ours.line().is_some() {}
    }
    assert!(crashes <= SESSIONS / 4, "LCDd has crashed {crashes} times");
    assert!(
        kinds.len() >= 50,
        "the input reaches too few errors: {kinds:#?}"
    );
}

/// An error message without the parts that quote the client.
fn kind_of(error: &str) -> String {
    error.split(['"', '\'', '(']).next().unwrap().to_owned()
}
