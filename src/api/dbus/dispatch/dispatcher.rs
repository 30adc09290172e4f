//! Checks, schedules and runs the method calls of one interface.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};
use zbus::message::{Flags, Message};
use zbus::object_server::{DispatchResult, Interface};
use zbus::{BoxDBusError, Connection, fdo};

use super::fair_queue::{Admission, FairQueue};
use super::pending::PendingCalls;
use crate::api::dbus::callers::Callers;
use crate::api::dbus::error::Error;

const MAX_CALL_BYTES: usize = 3 << 20;
/// Decoded variants take many times more memory than encoded ones.
const MAX_VARIANT_CALL_BYTES: usize = 512 << 10;
/// What a descriptor adds to a connection's backlog, so that one connection cannot hold them all.
const DESCRIPTOR_BYTES: usize = 8 << 10;

type Outcome = Result<(), BoxDBusError>;

/// Says which of an interface's methods need special treatment.
pub trait MethodPolicy: Interface {
    /// Methods that change nothing, so anyone may call them.
    const READ_ONLY: &[&str];
    /// Methods that may wait for a long time, so each call gets its own task.
    const SLOW: &[&str];
}

pub struct Dispatcher<I> {
    pub interface: Arc<I>,
    callers: Arc<Callers>,
    fair_queue: Mutex<FairQueue<Message>>,
    pending: Arc<PendingCalls>,
}

impl<I: MethodPolicy> Dispatcher<I> {
    pub fn new(interface: Arc<I>, callers: Arc<Callers>) -> Self {
        Self {
            interface,
            callers,
            fair_queue: Mutex::new(FairQueue::new()),
            pending: Arc::default(),
        }
    }

    pub async fn receive(self: &Arc<Self>, connection: &Connection, call: &Message) {
        let header = call.header();
        let sender = header.sender().map_or("", |name| name.as_str());
        let size = call.body().len() + call.data().fds().len() * DESCRIPTOR_BYTES;
        let admission = check_size(call)
            .and_then(|()| check_descriptor(call))
            .and_then(|()| self.fair_queue().submit(sender, call, size, Instant::now()));
        match admission {
            Ok(Admission::Immediate) => self.serve(connection, call, sender).await,
            Ok(Admission::QueueStarted) => {
                tokio::spawn(Arc::clone(self).drain_queue(connection.clone(), sender.into()));
            }
            Ok(Admission::Queued) => {}
            Err(error) => reply_error(connection, call, error.into()).await,
        }
    }

    async fn drain_queue(self: Arc<Self>, connection: Connection, sender: String) {
        let next = || self.fair_queue().next(&sender, Instant::now());
        while let Some((call, delay)) = next() {
            match delay {
                Duration::ZERO => tokio::task::yield_now().await,
                delay => tokio::time::sleep(delay).await,
            }
            self.serve(&connection, &call, &sender).await;
        }
    }

    async fn serve(self: &Arc<Self>, connection: &Connection, call: &Message, sender: &str) {
        let work = async {
            let header = call.header();
            let method = header.member().map_or("", |name| name.as_str());
            if !I::READ_ONLY.contains(&method) {
                self.callers.check_access(&header).await?;
            }
            if I::SLOW.contains(&method) {
                return self.spawn_call(connection.clone(), call.clone(), sender.into());
            }
            invoke(&*self.interface, connection, call).await
        };
        if let Err(error) = self.metered(sender, work).await {
            reply_error(connection, call, error).await;
        }
    }

    fn spawn_call(
        self: &Arc<Self>,
        connection: Connection,
        call: Message,
        sender: String,
    ) -> Outcome {
        let (permit, dispatcher) = (self.pending.permit(&sender)?, Arc::clone(self));
        tokio::spawn(async move {
            let work = invoke(&*dispatcher.interface, &connection, &call);
            if let Err(error) = dispatcher.metered(&sender, work).await {
                reply_error(&connection, &call, error).await;
            }
            drop(permit);
        });
        Ok(())
    }

    /// Runs `work` and charges `sender` for each poll, but not for the time between polls.
    async fn metered(&self, sender: &str, work: impl Future<Output = Outcome>) -> Outcome {
        let cpu_time =
            || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        let mut work = pin!(work);
        poll_fn(|context| {
            let (start, before) = (Instant::now(), cpu_time());
            let progress = work.as_mut().poll(context);
            let spent = cpu_time().saturating_sub(before);
            self.fair_queue()
                .charge(sender, spent, start, Instant::now());
            progress
        })
        .await
    }

    fn fair_queue(&self) -> MutexGuard<'_, FairQueue<Message>> {
        self.fair_queue
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

async fn invoke(interface: &impl Interface, connection: &Connection, call: &Message) -> Outcome {
    let header = call.header();
    let method = header.member().ok_or(zbus::Error::MissingField)?;
    match interface.call(
        connection.object_server(),
        connection,
        call,
        method.as_ref(),
    ) {
        DispatchResult::Async(reply) => reply.await,
        _ => Err(fdo::Error::UnknownMethod(format!("Unknown method '{method}'")).into()),
    }
}

async fn reply_error(connection: &Connection, call: &Message, error: BoxDBusError) {
    let header = call.header();
    if !header.primary().flags().contains(Flags::NO_REPLY_EXPECTED) {
        // This fails only if the bus connection is lost, which stops the daemon anyway.
        let _ = connection.reply_dbus_error(&header, error).await;
    }
}

fn check_size(call: &Message) -> Result<(), Error> {
    let body = call.body();
    let size = body.len();
    if size <= MAX_VARIANT_CALL_BYTES {
        return Ok(());
    }
    let limit = match body.signature().to_string().contains('v') {
        true => MAX_VARIANT_CALL_BYTES,
        false => MAX_CALL_BYTES,
    };
    if size > limit {
        return Err(Error::LimitExceeded(format!(
            "the call holds {size} bytes, and the limit is {limit}"
        )));
    }
    Ok(())
}

/// Refuses a call whose descriptor the transport has dropped.
fn check_descriptor(call: &Message) -> Result<(), Error> {
    if call.data().fds().is_empty() && call.body().signature().to_string().contains('h') {
        return Err(Error::LimitExceeded(
            "the daemon has no file descriptor free for this call, or the call has more than one"
                .into(),
        ));
    }
    Ok(())
}
