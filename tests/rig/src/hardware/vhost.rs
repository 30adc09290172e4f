//! Serves a virtio device to qemu over vhost-user.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::{Result, anyhow};
use vhost::vhost_user::{Listener, VhostUserProtocolFeatures};
use vhost_user_backend::{VhostUserBackendMut, VhostUserDaemon, VringRwLock, VringT};
use virtio_queue::QueueT;
use vm_memory::{GuestAddressSpace, GuestMemoryAtomic, GuestMemoryMmap};
use vmm_sys_util::epoll::EventSet;
use vmm_sys_util::event::{self, EventConsumer, EventFlag, EventNotifier};

const INDIRECT_DESCRIPTORS: u64 = 1 << 28;
const PROTOCOL_FEATURES: u64 = 1 << 30;
const VERSION_1: u64 = 1 << 32;

type Memory = GuestMemoryAtomic<GuestMemoryMmap>;

pub trait Device: Send + Sync + 'static {
    /// Requests come on the first.
    const QUEUES: usize;
    const FEATURES: u64;

    fn configuration(&self) -> Vec<u8> {
        Vec::new()
    }

    /// `reply` starts as zeros, which mean success.
    fn answer(&mut self, request: &[u8], reply: &mut [u8]);
}

/// Listens at once, and serves one qemu for as long as that runs.
pub fn serve(socket: &Path, device: impl Device) -> Result<()> {
    let memory = Memory::new(GuestMemoryMmap::new());
    let backend = Arc::new(Mutex::new(Backend {
        device,
        memory: memory.clone(),
    }));
    let mut daemon = VhostUserDaemon::new("vhost".into(), backend, memory)
        .map_err(|error| anyhow!("{error}"))?;
    let mut listener = Listener::new(socket, true)?;
    // The end of qemu is an error here, and the guest's handle reports an early one.
    thread::spawn(move || {
        daemon
            .start(&mut listener)
            .and_then(|()| daemon.wait())
            .is_ok()
    });
    Ok(())
}

struct Backend<D> {
    device: D,
    memory: Memory,
}

impl<D: Device> Backend<D> {
    fn answer_all(&mut self, vring: &VringRwLock) -> Result<()> {
        let memory = self.memory.memory();
        loop {
            let chain = (vring.get_mut().get_queue_mut()).pop_descriptor_chain(memory.clone());
            let Some(chain) = chain else { return Ok(()) };
            let mut request = Vec::new();
            chain.clone().reader(&memory)?.read_to_end(&mut request)?;
            let mut writer = chain.clone().writer(&memory)?;
            let mut reply = vec![0; writer.available_bytes()];
            self.device.answer(&request, &mut reply);
            writer.write_all(&reply)?;
            vring.add_used(chain.head_index(), reply.len() as u32)?;
            vring.signal_used_queue()?;
        }
    }
}

impl<D: Device> VhostUserBackendMut for Backend<D> {
    type Bitmap = ();
    type Vring = VringRwLock;

    fn num_queues(&self) -> usize {
        D::QUEUES
    }

    fn max_queue_size(&self) -> usize {
        1024
    }

    fn features(&self) -> u64 {
        D::FEATURES | INDIRECT_DESCRIPTORS | PROTOCOL_FEATURES | VERSION_1
    }

    fn protocol_features(&self) -> VhostUserProtocolFeatures {
        let mut features = VhostUserProtocolFeatures::MQ;
        let configured = !self.device.configuration().is_empty();
        features.set(VhostUserProtocolFeatures::CONFIG, configured);
        features
    }

    fn get_config(&self, offset: u32, size: u32) -> Vec<u8> {
        let bytes = self.device.configuration().into_iter();
        bytes.skip(offset as usize).take(size as usize).collect()
    }

    fn set_event_idx(&mut self, _enabled: bool) {}

    fn update_memory(&mut self, memory: Memory) -> io::Result<()> {
        self.memory = memory;
        Ok(())
    }

    fn exit_event(&self, _thread: usize) -> Option<(EventConsumer, EventNotifier)> {
        event::new_event_consumer_and_notifier(EventFlag::NONBLOCK).ok()
    }

    fn handle_event(
        &mut self,
        _: u16,
        _: EventSet,
        vrings: &[VringRwLock],
        _: usize,
    ) -> io::Result<()> {
        self.answer_all(&vrings[0]).map_err(|error| {
            eprintln!("a virtio device has failed: {error:#}");
            io::Error::other(error)
        })
    }
}
