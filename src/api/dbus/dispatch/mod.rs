//! What happens to a method call before it reaches an interface: the size limit, fair queueing
//! and the access check.
//!
//! zbus either runs an interface's calls one at a time, so that a slow panel blocks every client,
//! or spawns a task for each, which loses their order and lets a flood pile up in memory. Here
//! each connection's calls run in order, and only those that wait for hardware get a task.

mod dispatcher;
mod fair_queue;
mod guard;
mod pending;

pub use dispatcher::MethodPolicy;
pub use guard::Guard;
