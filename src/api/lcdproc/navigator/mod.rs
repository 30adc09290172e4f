//! Where the user is in the menus, what the keys do there, and the events that clients are sent.

mod editor;
mod view;

use self::editor::Editor;
use super::client::{self, Client, ClientId};
use super::menu::TOP;
use super::menu::item::{Destination, Item, Kind};
use super::wire::abridged;

#[derive(Clone, Default, PartialEq)]
pub enum Place {
    /// The list of clients' top menus.
    #[default]
    Main,
    Item(ClientId, String),
}

impl Place {
    fn item<'a>(&self, clients: &'a [Client]) -> Option<&'a Item> {
        let Self::Item(client, id) = self else {
            return None;
        };
        client::find(clients, *client)?.menu.get(id)
    }

    fn item_mut<'a>(&self, clients: &'a mut [Client]) -> Option<&'a mut Item> {
        let Self::Item(client, id) = self else {
            return None;
        };
        client::find_mut(clients, *client)?.menu.get_mut(id)
    }

    /// What it lists, and whose each entry is.
    fn entries<'a>(&self, clients: &'a [Client]) -> Vec<(ClientId, &'a Item)> {
        let mut entries = Vec::new();
        for Client { id, menu, .. } in clients {
            let owned = |item| (*id, item);
            match self {
                Self::Main => entries.extend(menu.get(TOP).filter(|top| !top.hidden).map(owned)),
                Self::Item(owner, name) if owner == id => {
                    entries.extend(menu.entries(name).map(owned));
                }
                Self::Item(..) => {}
            }
        }
        entries
    }

    fn row_of(&self, clients: &[Client], entry: &Self) -> Option<usize> {
        let mut entries = self.entries(clients).into_iter();
        entries.position(|(client, item)| *entry == Self::Item(client, item.id.clone()))
    }

    fn exists(&self, clients: &[Client]) -> bool {
        match self {
            Self::Main => !self.entries(clients).is_empty(),
            Self::Item(..) => self.item(clients).is_some(),
        }
    }

    /// Another item of the same client.
    fn relative(&self, id: &str) -> Self {
        match self {
            Self::Main => Self::Main,
            Self::Item(client, _) => Self::Item(*client, id.to_owned()),
        }
    }

    fn parent(&self, clients: &[Client]) -> Option<Self> {
        let parent = self.item(clients)?.parent.as_deref();
        Some(parent.map_or(Self::Main, |id| self.relative(id)))
    }

    fn tell(&self, clients: &mut [Client], event: &str, value: Option<&str>) {
        if let Self::Item(client, id) = self
            && let Some(client) = client::find_mut(clients, *client)
        {
            let words = ["menuevent", event, id].into_iter().chain(value);
            (client.outbox).say(words.map(abridged).collect::<Vec<_>>().join(" "));
        }
    }
}

#[derive(Default)]
pub struct Navigator {
    /// What `Escape` opens.
    pub home: Place,
    /// `None` while the menus are closed. It is never an inline item.
    place: Option<Place>,
    editor: Option<Editor>,
    main_row: usize,
}

impl Navigator {
    pub fn is_open(&self) -> bool {
        self.place.is_some()
    }

    pub fn open(&mut self, clients: &mut [Client]) {
        self.enter(clients, self.home.clone());
    }

    /// A menu opens at its first entry, and an inline item where it is listed.
    pub fn enter(&mut self, clients: &mut [Client], place: Place) {
        // However the user came here, the way up leads to this entry.
        let parent = place.parent(clients);
        if let Some(parent) = &parent
            && let Some(row) = parent.row_of(clients, &place)
        {
            self.choose(clients, parent, row);
        }
        if place.item(clients).is_some_and(Item::is_inline) {
            return self.go(clients, parent);
        }
        self.choose(clients, &place, 0);
        self.go(clients, Some(place));
    }

    /// Leaves what has been deleted, for `parent` if that is still there.
    pub fn retreat(&mut self, clients: &mut [Client], parent: Option<Place>) {
        if !self.home.exists(clients) {
            self.home = Place::Main;
        }
        if self.place.as_ref().is_some_and(|it| !it.exists(clients)) {
            let parent = parent.filter(|parent| parent.exists(clients));
            self.go(clients, parent.or(Some(Place::Main)));
        }
    }

    /// Starts the draft again if it is of an item that its client has changed.
    pub fn follow(&mut self, changed: &Place, kind: &Kind) {
        if self.place.as_ref() == Some(changed) {
            self.editor = Editor::new(kind);
        }
    }

    pub fn press(&mut self, clients: &mut [Client], key: &str) {
        let Some(place) = self.place.clone() else {
            return;
        };
        let Some(item) = place.item_mut(clients).filter(|item| !item.is_menu()) else {
            return self.press_in_list(clients, &place, key);
        };
        let (previous, next) = (item.previous.clone(), item.next.clone());
        match (key, &mut self.editor) {
            ("Escape", _) => self.leave(clients, previous),
            (_, Some(editor)) => {
                if let Some(value) = editor.press(key, &mut item.kind) {
                    place.tell(clients, "update", Some(&value));
                    self.leave(clients, next);
                }
            }
            // What remains is a slider.
            ("Enter", None) => self.leave(clients, next),
            ("Up" | "Right", None) => nudge(clients, &place, 1, "plus"),
            ("Down" | "Left", None) => nudge(clients, &place, -1, "minus"),
            _ => {}
        }
    }

    /// The chosen one of `count` entries, which may be fewer than when it was chosen.
    fn row(&self, list: Option<&Item>, count: usize) -> usize {
        let row = match list.map(|list| &list.kind) {
            Some(&Kind::Menu { row }) => row,
            _ => self.main_row,
        };
        row.min(count.saturating_sub(1))
    }

    fn press_in_list(&mut self, clients: &mut [Client], list: &Place, key: &str) {
        let entries = list.entries(clients);
        let (count, row) = (entries.len(), self.row(list.item(clients), entries.len()));
        let chosen = entries.get(row);
        if key == "Escape" {
            let inline = chosen.map(|&(_, item)| item).filter(|it| it.is_inline());
            let mut items = inline.into_iter().chain(list.item(clients));
            let previous = items.find_map(|item| item.previous.clone());
            return self.leave(clients, previous);
        }
        let Some(&(client, item)) = chosen else {
            return;
        };
        let entry = Place::Item(client, item.id.clone());
        match key {
            "Up" => self.choose(clients, list, (row + count - 1) % count),
            "Down" => self.choose(clients, list, (row + 1) % count),
            "Left" if item.is_inline() => nudge(clients, &entry, -1, "update"),
            "Right" if item.is_inline() => nudge(clients, &entry, 1, "update"),
            "Right" if item.is_menu() => self.enter(clients, entry),
            "Enter" if item.is_inline() => {
                let next = item.next.clone().unwrap_or(Destination::Stay);
                match item.kind {
                    Kind::Action => entry.tell(clients, "select", None),
                    _ => nudge(clients, &entry, 1, "update"),
                }
                self.leave(clients, Some(next));
            }
            "Enter" => self.enter(clients, entry),
            _ => {}
        }
    }

    fn choose(&mut self, clients: &mut [Client], list: &Place, chosen: usize) {
        match list.item_mut(clients).map(|list| &mut list.kind) {
            Some(Kind::Menu { row }) => *row = chosen,
            Some(_) => {}
            None => self.main_row = chosen,
        }
    }

    /// Without a link, or with one to an item that has gone, the way leads up.
    fn leave(&mut self, clients: &mut [Client], link: Option<Destination>) {
        let Some(place) = &self.place else { return };
        match link {
            Some(Destination::Stay) => {}
            Some(Destination::Quit) => self.go(clients, None),
            Some(Destination::Item(id)) if place.relative(&id).exists(clients) => {
                self.enter(clients, place.relative(&id));
            }
            _ if *place == self.home => self.go(clients, None),
            _ => self.go(clients, place.parent(clients)),
        }
    }

    fn go(&mut self, clients: &mut [Client], place: Option<Place>) {
        let place = place.filter(|place| place.exists(clients));
        for (event, place) in [("leave", &self.place), ("enter", &place)] {
            if let Some(place) = place {
                place.tell(clients, event, None);
            }
        }
        let item = place.as_ref().and_then(|place| place.item(clients));
        self.editor = item.and_then(|item| Editor::new(&item.kind));
        self.place = place;
    }
}

fn nudge(clients: &mut [Client], place: &Place, direction: i64, event: &str) {
    let item = place.item_mut(clients);
    if let Some(value) = item.and_then(|item| item.kind.nudge(direction)) {
        place.tell(clients, event, Some(&value));
    }
}
