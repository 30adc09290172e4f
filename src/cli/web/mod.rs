//! `lcdfb web`: a read-only view of the displays over HTTP. It is a client like any other.

mod host;
mod link;
mod metrics;
mod page;
mod site;

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::client::{Target, runtime};
use super::output;
use super::watch::interrupted;
use host::Hosts;
use link::Link;
use site::Site;

const MAX_CONNECTIONS: usize = 64;
const MAX_REQUEST_BYTES: usize = 16 << 10;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// For the whole exchange, so that a client that does not read is dropped too.
const CONNECTION_TIMEOUT: Duration = Duration::from_secs(20);

/// Serve a live, read-only view of the displays over HTTP
///
/// / is a page with each glass and its state, /display/NAME.png a picture, /health the verdict of
/// `status --check`, and /metrics the counters for Prometheus. There is no password, and a private
/// display's picture is never served. It keeps running while the daemon is stopped.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb web
  lcdfb web --listen 0.0.0.0:8080 --host kiosk.example.org")]
pub struct Args {
    /// The address and port to listen on
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:9335")]
    listen: String,
    /// Also answer to this name, besides IP addresses, localhost and the machine's own name
    #[arg(long, value_name = "NAME")]
    host: Vec<String>,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let site = Arc::new(Site {
        hosts: Hosts::new(args.host),
        link: Link::new(target.clone()),
    });
    runtime()?.block_on(async {
        let interrupted = interrupted()?;
        let listener = (TcpListener::bind(&args.listen).await)
            .with_context(|| format!("cannot listen on {}", args.listen))?;
        let address = listener.local_addr()?;
        if !address.ip().is_loopback() {
            output::error_line("warning: anyone who can reach this address can see the displays");
        }
        output::line(&format!("Serving http://{address}/"))?;
        tokio::select! {
            never = accept(listener, site) => match never {},
            () = interrupted => Ok(()),
        }
    })
}

async fn accept(listener: TcpListener, site: Arc<Site>) -> Infallible {
    let mut open = VecDeque::<JoinHandle<()>>::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // As when descriptors have run out, which passes.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        open.retain(|connection| !connection.is_finished());
        // The oldest makes room, so that idle connections cannot lock others out.
        if open.len() == MAX_CONNECTIONS
            && let Some(oldest) = open.pop_front()
        {
            oldest.abort();
        }
        open.push_back(tokio::spawn(serve(stream, site.clone())));
        // Lets a request that has already arrived be read before the next connection is taken.
        tokio::task::yield_now().await;
    }
}

async fn serve(stream: TcpStream, site: Arc<Site>) {
    let service = service_fn(|request: hyper::Request<_>| {
        let (site, (head, _body)) = (&site, request.into_parts());
        async move { Ok::<_, Infallible>(site.answer(&head).await) }
    });
    let exchange = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(REQUEST_TIMEOUT)
        .max_buf_size(MAX_REQUEST_BYTES)
        .half_close(true)
        .keep_alive(false)
        .serve_connection(TokioIo::new(stream), service);
    // A client's failure concerns nobody else.
    let _ = timeout(CONNECTION_TIMEOUT, exchange).await;
}
