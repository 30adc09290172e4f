//! A client's tree of menu items.

pub mod item;
mod options;

use std::collections::BTreeSet;

pub use self::item::{Item, Kind};

/// The id of a client's top menu, as its events give it.
pub const TOP: &str = "_client_menu_";

/// One client's items, each after its parent. No two have the same id.
#[derive(Default)]
pub struct Menu(Vec<Item>);

impl Menu {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn memory(&self) -> usize {
        self.0.iter().map(Item::memory).sum()
    }

    pub fn get(&self, id: &str) -> Option<&Item> {
        self.0.iter().find(|item| item.id == id)
    }

    pub fn get_mut(&mut self, id: &str) -> Option<&mut Item> {
        self.0.iter_mut().find(|item| item.id == id)
    }

    pub fn push(&mut self, item: Item) {
        self.0.push(item);
    }

    /// Removes an item and its descendants. The top menu is removed with its last item.
    pub fn remove(&mut self, id: &str) {
        let mut gone = BTreeSet::from([id.to_owned()]);
        self.0.retain(|item| {
            let removed = item.id == id || item.parent.as_ref().is_some_and(|it| gone.contains(it));
            gone.extend(removed.then(|| item.id.clone()));
            !removed
        });
        if self.0.len() == 1 {
            self.0.clear();
        }
    }

    /// The visible entries of the menu `id`.
    pub fn entries<'a>(&'a self, id: &str) -> impl Iterator<Item = &'a Item> {
        (self.0.iter()).filter(move |item| item.parent.as_deref() == Some(id) && !item.hidden)
    }
}
