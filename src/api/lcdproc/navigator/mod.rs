//! Menu navigation: the current position, key handling, and the events sent to clients.

mod editor;
mod view;

use super::client::{self, Client, ClientId};
use super::menu::TOP;
use super::menu::item::{Destination, Item, Kind};
use super::wire::truncated;
use crate::input::Press;
use crate::scene::{Editor, List, counting};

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

    /// Its visible entries, each with the client that owns it.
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

    fn send_event(&self, clients: &mut [Client], event: &str, value: Option<&str>) {
        if let Self::Item(client, id) = self
            && let Some(client) = client::find_mut(clients, *client)
        {
            let words = ["menuevent", event, id].into_iter().chain(value);
            (client.outbox).send(words.map(truncated).collect::<Vec<_>>().join(" "));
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

    pub fn edits_password(&self, clients: &[Client]) -> bool {
        let item = self.place.as_ref().and_then(|place| place.item(clients));
        matches!(item, Some(Item { kind: Kind::Alpha(alpha), .. }) if alpha.mask.is_some())
    }

    pub fn open(&mut self, clients: &mut [Client]) {
        self.enter(clients, self.home.clone());
    }

    /// A menu opens at its first entry, and an inline item where it is listed.
    pub fn enter(&mut self, clients: &mut [Client], place: Place) {
        // Select this entry in its parent, so that going back returns to it.
        let parent = place.parent(clients);
        if let Some(parent) = &parent
            && let Some(row) = parent.row_of(clients, &place)
        {
            self.select(clients, parent, row);
        }
        if place.item(clients).is_some_and(Item::is_inline) {
            return self.go(clients, parent);
        }
        self.select(clients, &place, 0);
        self.go(clients, Some(place));
    }

    /// If the open item was deleted, goes to `parent`, or failing that to the main menu.
    pub fn leave_deleted(&mut self, clients: &mut [Client], parent: Option<Place>) {
        if !self.home.exists(clients) {
            self.home = Place::Main;
        }
        if self.place.as_ref().is_some_and(|it| !it.exists(clients)) {
            let parent = parent.filter(|parent| parent.exists(clients));
            self.go(clients, parent.or(Some(Place::Main)));
        }
    }

    /// Restarts the editor if the client has changed the item being edited.
    pub fn item_changed(&mut self, changed: &Place, kind: &Kind) {
        if self.place.as_ref() == Some(changed) {
            self.editor = editor::open(kind);
        }
    }

    pub fn press(&mut self, clients: &mut [Client], press: &Press) {
        let key = press.key.as_str();
        let Some(place) = self.place.clone() else {
            return;
        };
        let Some(item) = place.item_mut(clients).filter(|item| !item.is_menu()) else {
            return self.press_in_list(clients, &place, key);
        };
        let key = if press.turned { counting(key) } else { key };
        let (previous, next) = (item.previous.clone(), item.next.clone());
        match (key, &mut self.editor) {
            ("Escape", _) => self.leave(clients, previous),
            (_, Some(editor)) => {
                if let Some(value) = editor::press(editor, key, &mut item.kind) {
                    place.send_event(clients, "update", Some(&value));
                    self.leave(clients, next);
                }
            }
            // What remains is a slider.
            ("Enter", None) => self.leave(clients, next),
            ("Up" | "Right", None) => adjust(clients, &place, 1, "plus"),
            ("Down" | "Left", None) => adjust(clients, &place, -1, "minus"),
            _ => {}
        }
    }

    fn selection(&self, list: Option<&Item>, count: usize) -> List {
        let row = match list.map(|list| &list.kind) {
            Some(&Kind::Menu { row }) => row,
            _ => self.main_row,
        };
        List::new(count, row)
    }

    fn press_in_list(&mut self, clients: &mut [Client], list: &Place, key: &str) {
        let entries = list.entries(clients);
        let selection = self.selection(list.item(clients), entries.len());
        if let Some(row) = selection.moved_by(key) {
            return self.select(clients, list, row);
        }
        let selected = entries.get(selection.selected);
        if key == "Escape" {
            let inline = selected.map(|&(_, item)| item).filter(|it| it.is_inline());
            let mut items = inline.into_iter().chain(list.item(clients));
            let previous = items.find_map(|item| item.previous.clone());
            return self.leave(clients, previous);
        }
        let Some(&(client, item)) = selected else {
            return;
        };
        let entry = Place::Item(client, item.id.clone());
        match key {
            "Left" if item.is_inline() => adjust(clients, &entry, -1, "update"),
            "Right" if item.is_inline() => adjust(clients, &entry, 1, "update"),
            "Right" if item.is_menu() => self.enter(clients, entry),
            "Enter" if item.is_inline() => {
                let next = item.next.clone().unwrap_or(Destination::Stay);
                match item.kind {
                    Kind::Action => entry.send_event(clients, "select", None),
                    _ => adjust(clients, &entry, 1, "update"),
                }
                self.leave(clients, Some(next));
            }
            "Enter" => self.enter(clients, entry),
            _ => {}
        }
    }

    fn select(&mut self, clients: &mut [Client], list: &Place, selected: usize) {
        match list.item_mut(clients).map(|list| &mut list.kind) {
            Some(Kind::Menu { row }) => *row = selected,
            Some(_) => {}
            None => self.main_row = selected,
        }
    }

    /// Follows `link`. Without one, or if its target was deleted, goes to the parent.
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
                place.send_event(clients, event, None);
            }
        }
        let item = place.as_ref().and_then(|place| place.item(clients));
        self.editor = item.and_then(|item| editor::open(&item.kind));
        self.place = place;
    }
}

fn adjust(clients: &mut [Client], place: &Place, direction: i64, event: &str) {
    let item = place.item_mut(clients);
    if let Some(value) = item.and_then(|item| item.kind.adjust(direction)) {
        place.send_event(clients, event, Some(&value));
    }
}
