//! What every call passes before it reaches an interface: its size, its turn and its sender.
//!
//! zbus either takes an interface's calls one at a time, which would let a slow panel hold up
//! everybody, or gives each a task, which loses their order and lets a flood pile up in memory.
//! Here a connection's calls are taken in order, and only those that wait for hardware get a task.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};
use zbus::message::{Flags, Message};
use zbus::object_server::{DispatchResult, Interface};
use zbus::{BoxDBusError, Connection, fdo};

use super::callers::Callers;
use super::error::Error;
use super::fair_queue::{Admission, FairQueue};
use super::pending::PendingCalls;

const MAX_CALL_BYTES: usize = 3 << 20;
/// Decoded variants take many times the room that they take in a message.
const MAX_VARIANT_CALL_BYTES: usize = 512 << 10;

type Outcome = Result<(), BoxDBusError>;

pub trait Rules: Interface {
    /// The methods that anyone may call.
    const READING: &[&str];
    /// The methods that may take long.
    const WAITING: &[&str];
}

pub struct Dispatcher<I> {
    pub interface: Arc<I>,
    callers: Arc<Callers>,
    fair_queue: Mutex<FairQueue<Message>>,
    pending: Arc<PendingCalls>,
}

impl<I: Rules> Dispatcher<I> {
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
        let (size, now) = (call.body().len(), Instant::now());
        match check_size(call).and_then(|()| self.fair_queue().arrive(sender, call, size, now)) {
            Ok(Admission::Front) => self.serve(connection, call, sender).await,
            Ok(Admission::NewLane) => {
                tokio::spawn(Arc::clone(self).serve_queue(connection.clone(), sender.into()));
            }
            Ok(Admission::Queued) => {}
            Err(error) => refuse(connection, call, error.into()).await,
        }
    }

    async fn serve_queue(self: Arc<Self>, connection: Connection, sender: String) {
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
            if !I::READING.contains(&method) {
                self.callers.admit(&header).await?;
            }
            if I::WAITING.contains(&method) {
                return self.answer_later(connection.clone(), call.clone(), sender.into());
            }
            answer(&*self.interface, connection, call).await
        };
        if let Err(error) = self.charged(sender, work).await {
            refuse(connection, call, error).await;
        }
    }

    fn answer_later(
        self: &Arc<Self>,
        connection: Connection,
        call: Message,
        sender: String,
    ) -> Outcome {
        let (permit, dispatcher) = (self.pending.permit(&sender)?, Arc::clone(self));
        tokio::spawn(async move {
            let work = answer(&*dispatcher.interface, &connection, &call);
            if let Err(error) = dispatcher.charged(&sender, work).await {
                refuse(&connection, &call, error).await;
            }
            drop(permit);
        });
        Ok(())
    }

    /// Charges each step of the work, and none of the waiting between them.
    async fn charged(&self, sender: &str, work: impl Future<Output = Outcome>) -> Outcome {
        let used = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        let mut work = pin!(work);
        poll_fn(|context| {
            let (began, before) = (Instant::now(), used());
            let progress = work.as_mut().poll(context);
            let spent = used().saturating_sub(before);
            self.fair_queue()
                .charge(sender, spent, began, Instant::now());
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

async fn answer(interface: &impl Interface, connection: &Connection, call: &Message) -> Outcome {
    let header = call.header();
    let method = header.member().ok_or(zbus::Error::MissingField)?;
    match interface.call(
        connection.object_server(),
        connection,
        call,
        method.as_ref(),
    ) {
        DispatchResult::Async(answer) => answer.await,
        _ => Err(fdo::Error::UnknownMethod(format!("Unknown method '{method}'")).into()),
    }
}

async fn refuse(connection: &Connection, call: &Message, error: BoxDBusError) {
    let header = call.header();
    if !header.primary().flags().contains(Flags::NO_REPLY_EXPECTED) {
        // If this fails the bus has gone, which ends the daemon.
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
