//! Emits a display's `PropertiesChanged`, `KeyPressed` and `Submitted` signals.

use std::collections::HashMap;
use std::sync::Arc;

use zbus::fdo::Properties;
use zbus::names::UniqueName;
use zbus::object_server::{Interface, SignalEmitter};
use zbus::{OwnedVariant, Variant};

use super::arguments;
use super::display::DisplayObject;
use crate::scene::{Event, Input};
use crate::task::Task;

type Values = HashMap<String, OwnedVariant>;

pub async fn start(
    object: Arc<DisplayObject>,
    emitter: SignalEmitter<'static>,
) -> zbus::Result<Task> {
    let (mut changes, mut keys) = (object.compositor.changes(), object.compositor.keys());
    let mut inputs = object.compositor.inputs();
    let mut last_sent = properties(&object, &emitter).await?;
    Ok(Task::spawn(async move {
        loop {
            let sent = tokio::select! {
                _ = changes.changed() => emit_changes(&object, &emitter, &mut last_sent).await,
                input = inputs.recv() => match input {
                    Ok(input) => emit_input(&emitter, input).await,
                    Err(_lagged) => Ok(()),
                },
                press = keys.recv() => match press {
                    Ok(press) => emit_key(&object, &emitter, &press.key).await,
                    Err(_lagged) => Ok(()),
                },
            };
            if let Err(error) = sent {
                tracing::debug!("cannot send a signal: {error}");
            }
        }
    }))
}

/// The bus delivers a signal that has a destination to that connection alone.
async fn emit_input(emitter: &SignalEmitter<'_>, input: Input) -> zbus::Result<()> {
    let emitter = match input.connection.as_str() {
        // The one client of a server without a bus has no name.
        "" => emitter.clone(),
        name => (emitter.clone()).set_destination(UniqueName::try_from(name)?.into()),
    };
    match input.event {
        Event::Key(key) => DisplayObject::key_pressed(&emitter, &key).await,
        Event::Submitted {
            surface,
            surface_name,
            widget,
            text,
            index,
        } => {
            let surface = arguments::handle(surface, surface_name.as_deref());
            DisplayObject::submitted(&emitter, &surface, &widget, &text, index as u32).await
        }
    }
}

/// Anyone can receive a broadcast, so a private display sends each viewer a signal of its own.
async fn emit_key(
    object: &DisplayObject,
    emitter: &SignalEmitter<'_>,
    key: &str,
) -> zbus::Result<()> {
    if object.compositor.is_private()
        && let Some(viewers) = object.callers.viewers().await?
    {
        for viewer in viewers {
            let emitter = emitter.clone().set_destination(viewer.into());
            DisplayObject::key_pressed(&emitter, key).await?;
        }
        return Ok(());
    }
    DisplayObject::key_pressed(emitter, key).await
}

async fn emit_changes(
    object: &DisplayObject,
    emitter: &SignalEmitter<'_>,
    last_sent: &mut Values,
) -> zbus::Result<()> {
    let before = std::mem::replace(last_sent, properties(object, emitter).await?);
    let changed: HashMap<&str, Variant<'_>> = last_sent
        .iter()
        .filter(|&(name, value)| before.get(name) != Some(value))
        .map(|(name, value)| (name.as_str(), value.clone().into()))
        .collect();
    if changed.is_empty() {
        return Ok(());
    }
    Properties::properties_changed(emitter, DisplayObject::name(), changed, (&[]).into()).await
}

/// The current values of the properties whose changes are signalled.
async fn properties(object: &DisplayObject, emitter: &SignalEmitter<'_>) -> zbus::Result<Values> {
    let connection = emitter.connection();
    let server = connection.object_server();
    let mut values = object.get_all(server, connection, None, emitter).await?;
    values.remove("Counters");
    Ok(values)
}
