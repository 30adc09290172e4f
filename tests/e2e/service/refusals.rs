//! A bad call gets a named error that gives the cause, and the picture does not change.

use super::python::Python;
use super::*;

#[rustfmt::skip]
const BAD_CALLS: &[(&str, &str, &str)] = &[
    ("SetStyledText('x', {'font': '6x11'})", "InvalidArgument", "unknown font \"6x11\""),
    ("SetStyledText('x', {'aling': 'left'})", "InvalidArgument", "did you mean \"align\"?"),
    ("SetStyledText('x', {'font': {'a': 1}})", "InvalidArgument", "\"font\" must be text"),
    ("SetPicture(9, 2, [(b'abc', 0)])", "InvalidArgument", "takes 4 bytes, not 3"),
    ("SetPicture(0, 4294967295, [(b'', 0)])", "InvalidArgument", "has no pixels"),
    ("SetPicture(8, 1, [])", "InvalidArgument", "at least one frame"),
    ("SetTerminal({'scale': 2})", "InvalidArgument", "unknown option \"scale\""),
    ("WriteTerminal('', b'x')", "NotFound", "terminal"),
    ("CreateSurface({'x': 160})", "InvalidArgument", "160x80"),
    ("CreateSurface({'name': ':1'})", "InvalidArgument", "`name` must be"),
    ("CreateSurface({'expire': 'soon'})", "InvalidArgument", "`expire` must be a time"),
    ("ConfigureSurface('it', {'name': 'other'})", "InvalidArgument", "cannot be changed"),
    ("RemoveSurface(':999')", "NotFound", "no such surface"),
    ("RemoveSurface('')", "NotFound", "unknown surface"),
    ("SetWidget('it', 'level', 'gauge', {})", "InvalidArgument", "unknown widget \"gauge\""),
    ("SetValues('it', {'level': float('nan')})", "InvalidArgument", "must be a number"),
    ("RemoveWidget('it', 'levle')", "NotFound", "did you mean \"level\"?"),
    ("Draw('it', [('invert', {}), ('line', {})])", "InvalidArgument", "operation 2: `x2` is missing"),
    ("CommitBuffer('it', 0, 0, 1, 1)", "NotFound", "AttachBuffer"),
    ("Configure({'blanked': True, 'backlight': 101})", "InvalidArgument", "from 0 to 100"),
    ("Configure({'icons': [1]})", "Unsupported", "no icon"),
    ("PressKey('two words')", "InvalidArgument", "one word"),
    ("Inject('unplg')", "InvalidArgument", "did you mean \"unplug\"?"),
];

#[test]
fn bad_calls_get_named_errors_and_change_nothing() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script(
        "text Before
         surface set it y=40
         widget set it level bar value=50",
    );
    let before = daemon.glass();
    let mut python = Python::connect(&daemon);
    for (call, name, cause) in BAD_CALLS {
        assert_says(&python.refused(name, &format!("display.{call}")), cause);
    }
    for (call, name) in [
        ("'SetText', 'i', 1", "InvalidArgs"),
        ("'SetText', ''", "InvalidArgs"),
        ("'Snapshot', 's', 'x'", "InvalidArgs"),
        ("'Explode', ''", "UnknownMethod"),
    ] {
        let names = python.ok(&format!("refusals(1, {call})"));
        assert_eq!(names, format!("['org.freedesktop.DBus.Error.{name}']"));
    }
    assert_eq!(daemon.glass(), before);
}

#[test]
fn the_character_panel_refuses_pixels() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("surface set it");
    let mut python = Python::connect(&daemon);
    for call in [
        "SetPicture(8, 1, [(b'x', 0)])",
        "Draw('it', [('circle', {'radius': 3})])",
        "AttachBuffer('it', memfd(bytes(1000)))",
    ] {
        let refusal = python.refused("Unsupported", &format!("display.{call}"));
        assert_says(&refusal, "a character panel cannot show");
    }
}
