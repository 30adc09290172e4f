//! The XML files and `docs/dbus.md` match the daemon's introspection data.

use std::collections::BTreeSet;

use super::python::Python;
use super::*;

const INTERFACES: [(&str, &str); 2] = [
    ("org.lcdfb1.Manager", "/org/lcdfb1"),
    ("org.lcdfb1.Display", "/org/lcdfb1/display/main"),
];

fn introspect(daemon: &Daemon, path: &str) -> String {
    let mut gdbus = daemon.bus.program("gdbus");
    gdbus.args(["introspect", "--xml", "--session", "--dest=org.lcdfb1"]);
    gdbus.args(["--object-path", path]).ok()
}

/// The elements of an interface, one per line.
fn elements<'a>(xml: &'a str, interface: &str) -> Vec<&'a str> {
    let start = format!("<interface name=\"{interface}\">");
    let lines = xml.lines().map(str::trim).skip_while(|&line| line != start);
    lines.take_while(|&line| line != "</interface>").collect()
}

/// Each member as the reference writes it: `Name(s text) → (u count)`, or `Name` and its type.
fn members(elements: &[&str]) -> BTreeSet<String> {
    let mut members = BTreeSet::new();
    let (mut name, mut inputs, mut outputs) = ("", Vec::new(), Vec::new());
    for element in elements {
        let attribute = |key: &str| {
            let (_, rest) = element.split_once(&format!(" {key}=\"")).unwrap();
            rest.split('"').next().unwrap()
        };
        let argument = || format!("{} {}", attribute("type"), attribute("name"));
        match element.split([' ', '>']).next().unwrap() {
            "<method" | "<signal" => (name, inputs, outputs) = (attribute("name"), vec![], vec![]),
            "<arg" if element.contains("\"out\"") => outputs.push(argument()),
            "<arg" => inputs.push(argument()),
            "</method" | "</signal" => {
                let result = format!(" → ({})", outputs.join(", ")).replace(" → ()", "");
                members.insert(format!("{name}({}){result}", inputs.join(", ")));
            }
            "<property" => drop(members.insert(argument())),
            _ => {}
        }
    }
    members
}

/// The first cell of each row of the tables under a heading.
fn documented(heading: &str) -> BTreeSet<String> {
    let page = fs::read_to_string(in_project("docs/dbus.md")).unwrap();
    let (_, section) = page.split_once(&format!("\n## {heading}\n")).unwrap();
    let rows = section.split("\n## ").next().unwrap().lines();
    rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0.into()))
        .collect()
}

#[test]
fn the_xml_files_and_the_reference_match_live_introspection() {
    let daemon = Daemon::with_panel(SMALL);
    for (interface, path) in INTERFACES {
        let live = introspect(&daemon, path);
        let live = elements(&live, interface);
        assert!(!live.is_empty());
        let file = fs::read_to_string(in_project(&format!("dbus/{interface}.xml"))).unwrap();
        assert_eq!(elements(&file, interface), live);
        assert_eq!(documented(interface), members(&live));
    }
}

#[test]
fn the_reference_names_every_error() {
    let source = fs::read_to_string(in_project("src/api/dbus/error.rs")).unwrap();
    let names = source
        .lines()
        .filter_map(|line| line.trim().strip_suffix("(String),"));
    assert_eq!(documented("Errors"), names.map(String::from).collect());
}

#[test]
fn the_reference_names_every_key_of_the_replies() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("surface set it");
    let keys = Python::connect(&daemon).ok("' '.join([
        *display.ListSurfaces()[0],
        *(all := display.GetAll(INTERFACE, dbus_interface=dbus.PROPERTIES_IFACE))['Counters'],
        *all['Settings'], *all['Capabilities']])");
    let page = fs::read_to_string(in_project("docs/dbus.md")).unwrap();
    for key in keys.split(' ') {
        assert_says(&page, &format!("`{key}`"));
    }
}
