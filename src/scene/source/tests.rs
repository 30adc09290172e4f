use super::{Condition, Reading, Source, Template};
use crate::scene::Error;
use crate::scene::tests::fixture::*;

impl Fixture {
    /// Gives every feed of `source` a reading, and returns the warning.
    pub fn deliver(&mut self, source: &str, text: Option<&str>) -> Option<String> {
        let source = Source::parse(source).unwrap();
        let feed = self
            .scene
            .feeds()
            .into_iter()
            .find(|it| it.source == source);
        let (feed, text) = (feed.unwrap(), text.map(str::to_owned));
        self.scene.take_reading(Reading { feed, text }, &self.now)
    }

    fn restarted(&self) -> Self {
        let saved = serde_json::to_string(&self.scene.saved(&self.now)).unwrap();
        let mut next = Self::cells();
        let losses = (next.scene).restore(serde_json::from_str(&saved).unwrap(), &next.now);
        assert_eq!(losses, [""; 0]);
        next
    }
}

#[test]
fn a_clients_widget_reads_sources_only_if_it_asks_and_as_its_user() {
    let mut fixture = Fixture::cells();
    let widgets = ["label: value={file:/a}; sources=yes", "label: value={load}"];
    let id = fixture.surface("name=it", &widgets);
    fixture.deliver("file:/a", Some("reading"));
    assert_eq!(fixture.lines(), ["reading", "{load}"]);
    let refusal = fixture.set(id, "a=other").unwrap_err().to_string();
    assert!(refusal.contains("follows its sources"), "{refusal}");

    fixture.client = client("root", 0);
    fixture.widget(id, "a", "label: align=right").unwrap();
    assert_eq!(fixture.lines()[0], "         reading");
    let mut next = fixture.restarted();
    assert_eq!(next.lines(), ["", "{load}"]);
    let users = Vec::from_iter(next.scene.feeds().iter().map(|feed| feed.user));
    assert_eq!(users, [Some(1000)]);
}

#[test]
fn a_value_that_was_set_never_becomes_a_source() {
    let mut fixture = Fixture::cells();
    let widgets = ["label: sources=yes", "label: value={{; sources=yes"];
    let id = fixture.surface("name=it", &widgets);
    fixture.set(id, "a={file:/a}").unwrap();
    let mut next = fixture.restarted();
    assert_eq!(next.lines(), ["{file:/a}", "{"]);
    assert!(next.scene.feeds().is_empty());
}

#[test]
fn a_client_has_a_limited_number_of_sources() {
    let mut fixture = Fixture::cells();
    let widget = |count| format!("label: sources=yes; value={}", "{cpu}".repeat(count));
    let id = fixture.surface("", &[&widget(32)]);
    let refusals = [
        fixture.widget(id, "b", &widget(1)),
        fixture.try_surface("when={cpu} > 1").map(drop),
    ];
    for refusal in refusals {
        assert!(matches!(refusal, Err(Error::LimitExceeded(_))));
    }
}

#[test]
fn a_rate_fills_a_bar_whatever_its_prefix() {
    let mut fixture = Fixture::cells();
    let widgets = [
        "label: value={rx}; sources=yes",
        "bar: value={rx}; sources=yes; max=16 Mbit/s",
    ];
    fixture.surface("", &widgets);
    for (rate, bar) in [("500 kB/s", "████"), ("1.0 MB/s", "████████")] {
        assert_eq!(fixture.deliver("rx", Some(rate)), None);
        assert_eq!(fixture.lines(), [rate, bar]);
    }
}

#[test]
fn a_reading_that_cannot_be_used_is_reported_once() {
    for (widget, text, problem) in [
        ("bar: value={load}", "12:30", "must be a number"),
        ("chart: value={load}", "21,5", "write 21.5"),
        ("label: when={load} > 1", "high", "needs a number"),
    ] {
        let mut fixture = Fixture::cells();
        fixture.surface("", &[&format!("{widget}; sources=yes")]);
        let [first, second] = [(); 2].map(|()| fixture.deliver("load", Some(text)));
        assert!(first.unwrap().contains(problem), "{widget}");
        assert_eq!(second, None);
    }
}

#[test]
fn a_condition_compares_numbers_or_words() {
    for (when, subject, holds) in [
        ("a > 90", Some("90.5%"), true),
        ("a > 90", Some("90"), false),
        ("a>=90", Some("90"), true),
        ("a < 1 MB/s", Some("900 kB/s"), true),
        ("a < 1", Some("low"), false),
        ("a = 1", Some("1,0"), true),
        ("a == 'Door open'", Some("door OPEN\n"), true),
        ("{file:/a=b} != active", Some("failed"), true),
        ("a != ''", Some(""), false),
        ("a != active", None, false),
        ("a = ?", None, true),
        ("a != ?", Some(""), true),
    ] {
        let condition = Condition::parse(&when.into()).unwrap();
        assert_eq!(condition.holds(subject), holds, "{when} for {subject:?}");
    }
    for wrong in ["{cpu}", "> 1", "a > b", "a => 1", "{cpuu} > 1", "a = {cpu}"] {
        assert!(Condition::parse(&wrong.into()).is_err(), "{wrong}");
    }
}

#[test]
fn a_widget_whose_condition_fails_gives_up_its_room() {
    let mut fixture = Fixture::cells();
    let widgets = [
        "label: value=busy; when={cpu} > 90",
        "label: when=b != ''",
        "label: value=idle",
    ];
    let id = fixture.surface("", &widgets);
    assert_eq!(fixture.lines(), ["idle", ""]);
    fixture.deliver("cpu", Some("95"));
    assert_eq!(fixture.lines(), ["busy", "idle"]);
    fixture.set(id, "b=note").unwrap();
    assert_eq!(fixture.lines(), ["busy", "note"]);
    fixture.widget(id, "a", "label").unwrap();
    fixture.set(id, "b=").unwrap();
    assert_eq!(fixture.lines(), ["busy", "idle"]);
}

#[test]
fn any_text_survives_a_template_once_its_braces_are_doubled() {
    let pieces = ["{", "}", "ip", "time", ":", "%", "é", "file:/", " "];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let text: String = (0..random.usize(..8))
            .map(|_| random.choice(pieces).unwrap())
            .collect();
        if let Ok(template) = Template::parse(&text) {
            assert!(template.fill(|_| None).len() <= text.len());
        }
        let doubled = text.replace('{', "{{").replace('}', "}}");
        assert_eq!(Template::parse(&doubled).unwrap().fill(|_| None), text);
    }
}

#[test]
fn an_empty_condition_removes_that_of_a_surface() {
    let mut it = Fixture::cells();
    it.surface("name=door; when=a = open", &["label: value=shut"]);
    assert_eq!(it.lines()[0], "");
    it.surface("name=door; when=", &[]);
    assert_eq!(it.lines()[0], "shut");
}

#[test]
fn the_log_names_a_source_as_it_is_written_and_on_one_line() {
    let logged = |text: &str| Source::parse(text).unwrap().to_string();
    let sources = "hostname ip ip:eth0 time uptime load cpu memory disk:/srv rx:eth0 tx \
                   unit:ssh.service temperature:/a file:/a json:/a#/b/0";
    for text in sources.split(' ') {
        assert_eq!(logged(text), format!("{{{text}}}"));
    }
    assert_eq!(logged("file:/a\nb"), r"{file:/a\nb}");
}
