//! Keeps a thread that times its writes from being preempted, where the system allows it.

use std::sync::Once;

use rustix::mm::{MlockAllFlags, mlockall};

/// The lowest real-time priority: above every ordinary process, below the kernel's own threads.
const PRIORITY: i32 = 1;

/// Applies to the calling thread. Without permission, the thread just misses more windows.
#[expect(
    unsafe_code,
    reason = "no crate in use sets a thread's scheduling policy"
)]
pub fn set_real_time(wanted: bool) {
    static LOCK_MEMORY: Once = Once::new();
    static REPORT_REFUSAL: Once = Once::new();
    if wanted {
        // Without `FUTURE`, which would make allocations fail at the limit on locked memory.
        LOCK_MEMORY.call_once(|| {
            if let Err(error) = mlockall(MlockAllFlags::CURRENT | MlockAllFlags::ONFAULT) {
                tracing::debug!("memory is not locked: {error}");
            }
        });
    }
    let (policy, priority) = if wanted {
        (libc::SCHED_FIFO, PRIORITY)
    } else {
        (libc::SCHED_OTHER, 0)
    };
    // SAFETY: `sched_param` is plain integers, for which zero is valid, and it outlives the call.
    let refused = unsafe {
        let mut parameters: libc::sched_param = std::mem::zeroed();
        parameters.sched_priority = priority;
        libc::pthread_setschedparam(libc::pthread_self(), policy, &raw const parameters) != 0
    };
    if refused {
        REPORT_REFUSAL.call_once(|| tracing::debug!("real-time priority is not granted"));
    }
}
