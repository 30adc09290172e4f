//! Wraps a zbus interface so that its method calls go through a [`Dispatcher`].

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use zbus::message::{Header, Message};
use zbus::names::{InterfaceName, MemberName};
use zbus::object_server::{DispatchResult, Interface, SignalEmitter};
use zbus::{BoxDBusError, Connection, ObjectServer, OwnedVariant, Variant, fdo};

use super::dispatcher::{Dispatcher, MethodPolicy};
use crate::api::dbus::callers::Callers;

pub struct Guard<I>(Arc<Dispatcher<I>>);

impl<I: MethodPolicy> Guard<I> {
    pub fn new(interface: Arc<I>, callers: Arc<Callers>) -> Self {
        Self(Arc::new(Dispatcher::new(interface, callers)))
    }
}

#[async_trait::async_trait]
impl<I: MethodPolicy> Interface for Guard<I> {
    fn name() -> InterfaceName<'static> {
        I::name()
    }

    fn spawn_tasks_for_methods(&self) -> bool {
        false
    }

    fn call<'call>(
        &'call self,
        _: &'call ObjectServer,
        connection: &'call Connection,
        call: &'call Message,
        _: MemberName<'call>,
    ) -> DispatchResult<'call> {
        DispatchResult::Async(Box::pin(async move {
            self.0.receive(connection, call).await;
            Ok(())
        }))
    }

    async fn get(
        &self,
        property: &str,
        server: &ObjectServer,
        connection: &Connection,
        call: Option<&Header<'_>>,
        emitter: &SignalEmitter<'_>,
    ) -> Option<Result<OwnedVariant, BoxDBusError>> {
        let inner = &self.0.interface;
        inner.get(property, server, connection, call, emitter).await
    }

    async fn get_all(
        &self,
        server: &ObjectServer,
        connection: &Connection,
        call: Option<&Header<'_>>,
        emitter: &SignalEmitter<'_>,
    ) -> fdo::Result<HashMap<String, OwnedVariant>> {
        self.0
            .interface
            .get_all(server, connection, call, emitter)
            .await
    }

    fn introspect_to_writer(&self, writer: &mut dyn Write, level: usize) {
        self.0.interface.introspect_to_writer(writer, level);
    }

    // No method of ours takes `&mut self`, and no property can be written.

    fn call_mut<'call>(
        &'call mut self,
        _: &'call ObjectServer,
        _: &'call Connection,
        _: &'call Message,
        _: MemberName<'call>,
    ) -> DispatchResult<'call> {
        DispatchResult::NotFound
    }

    async fn set_mut(
        &mut self,
        _: &str,
        _: &Variant<'_>,
        _: &ObjectServer,
        _: &Connection,
        _: Option<&Header<'_>>,
        _: &SignalEmitter<'_>,
    ) -> Option<Result<(), BoxDBusError>> {
        None
    }
}
