//! The commands that build menus and open them.

use super::CommandError::Usage;
use super::{Call, Outcome};
use crate::api::lcdproc::limits;
use crate::api::lcdproc::menu::{Item, Kind, TOP};
use crate::api::lcdproc::navigator::Place;

const NO_MENU: &str = "Cannot find menu id";
const NO_ITEM: &str = "Cannot find item";

pub fn add(call: &mut Call, arguments: &[&str]) -> Outcome {
    let client = call.client();
    let name = (client.name.as_deref()).ok_or("You need to give your client a name first")?;
    let &[parent, id, kind, ref rest @ ..] = arguments else {
        return Err(Usage("<menuid> <newitemid> <type> [<text>] [<option>]+"));
    };
    if client.menu.is_empty() {
        let top = Item::new(TOP, None, Kind::Menu { row: 0 }, name);
        client.admit(top.memory())?;
        client.menu.push(top);
    }
    let parent = find_menu(call, parent)?;
    let client = call.client();
    if !client.menu.get(parent).is_some_and(Item::is_menu) {
        return Err(NO_MENU.into());
    }
    if client.menu.get(id).is_some() {
        return Err("Item id already in use".into());
    }
    let kind = Kind::parse(kind).ok_or("Invalid menuitem type")?;
    let (text, options) = match rest {
        [text, options @ ..] if !text.starts_with('-') => (*text, options),
        options => ("", options),
    };
    // The top menu does not count.
    limits::check(client.menu.len(), limits::MENU_ITEMS, "menu items")?;
    let item = amended(call, Item::new(id, Some(parent), kind, text), options);
    call.client().admit(item.memory())?;
    call.client().menu.push(item);
    call.succeed()
}

pub fn set(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (&[menu, id, ref options @ ..], 3..) = (arguments, arguments.len()) else {
        return Err(Usage("<menuid> <itemid> {<option>}+"));
    };
    find_menu(call, menu)?;
    let old = call.client().menu.get(id).ok_or(NO_ITEM)?.clone();
    let item = amended(call, old.clone(), options);
    store(call, &old, item)?;
    call.succeed()
}

pub fn delete(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[menu, id] = arguments else {
        return Err(Usage("<menuid> <itemid>"));
    };
    if call.client().menu.is_empty() {
        return Err("Client has no menu".into());
    }
    find_menu(call, menu)?;
    let client = call.client();
    let parent = client.menu.get(id).ok_or(NO_ITEM)?.parent.clone();
    client.menu.remove(id);
    let parent = parent.map(|parent| Place::Item(client.id, parent));
    (call.server.navigator).leave_deleted(&mut call.server.clients, parent);
    call.succeed()
}

pub fn go_to(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (&[id, ref predecessor @ ..], ..=2) = (arguments, arguments.len()) else {
        return Err(Usage("<menuid> [<predecessor_id>]"));
    };
    let id = find_menu(call, id)?;
    if let [predecessor] = predecessor {
        let old = call.client().menu.get(id).ok_or(NO_MENU)?.clone();
        let item = amended(call, old.clone(), &["-prev", predecessor]);
        store(call, &old, item)?;
    }
    let place = Place::Item(call.client().id, id.to_owned());
    (call.server.navigator).enter(&mut call.server.clients, place);
    call.succeed()
}

pub fn set_main(call: &mut Call, arguments: &[&str]) -> Outcome {
    call.server.navigator.home = match *arguments {
        ["_main_"] => Place::Main,
        [""] if call.client().menu.is_empty() => Place::Main,
        [id] => Place::Item(call.client().id, find_menu(call, id)?.to_owned()),
        _ => return Err(Usage("<menuid>")),
    };
    call.succeed()
}

/// The empty id means the top menu. The item need not be a menu.
fn find_menu<'a>(call: &mut Call, id: &'a str) -> Result<&'a str, &'static str> {
    let id = if id.is_empty() { TOP } else { id };
    call.client().menu.get(id).map(|_| id).ok_or(NO_MENU)
}

fn amended(call: &mut Call, mut item: Item, options: &[&str]) -> Item {
    for error in item.amend(options, &call.client().menu) {
        call.send_error(error);
    }
    item
}

fn store(call: &mut Call, old: &Item, item: Item) -> Outcome {
    let client = call.client();
    client.admit(item.memory().saturating_sub(old.memory()))?;
    if item.kind != old.kind {
        let place = Place::Item(client.id, item.id.clone());
        call.server.navigator.item_changed(&place, &item.kind);
    }
    *call.client().menu.get_mut(&old.id).ok_or(NO_ITEM)? = item;
    Ok(())
}
