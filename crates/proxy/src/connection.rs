//! Accepts connections, and closes those that stall.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use futures_util::future::{Either, ready};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, StatusCode};
use hyper_util::rt::TokioIo;
use plancompare_service::Problem;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Instant, interval_at, sleep};

use crate::running::Running;

const MAX_HEAD_BYTES: usize = 32 * 1024;
const SMALL_REPLY_BYTES: usize = 16 * 1024;
/// One coarse timer per connection is far cheaper than a timer per request.
const TICK: Duration = Duration::from_millis(500);

/// Serves until the proxy stops, then returns once the requests under way are answered.
pub(crate) async fn serve<F>(
    listener: TcpListener,
    running: Arc<Running>,
    max_connections: u32,
    handle: impl Fn(Request<Incoming>, IpAddr) -> F + Clone + Send + Sync + 'static,
) where
    F: Future<Output = Response> + Send + 'static,
{
    let slots = Arc::new(Semaphore::new(max_connections as usize));
    let accept = async {
        while let Ok(slot) = slots.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, peer)) => {
                    let handle = handle.clone();
                    let connection =
                        converse(stream, running.clone(), move |request| handle(request, peer.ip()));
                    tokio::spawn(connection.map(|()| drop(slot)));
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(TICK).await;
                }
            }
        }
    };
    tokio::select! {
        () = accept => {}
        () = running.stopped() => {}
    }
    drop(listener);
    let _all_closed = slots.acquire_many(max_connections).await;
}

/// Only our own progress counts, so a client cannot hold a connection by sending a byte now and then.
#[derive(Default)]
struct Progress {
    wrote: AtomicBool,
    working: AtomicBool,
}

async fn converse<F>(stream: TcpStream, running: Arc<Running>, handle: impl Fn(Request<Incoming>) -> F)
where
    F: Future<Output = Response> + Send + 'static,
{
    stream.set_nodelay(true).ok();
    let progress = &Progress::default();
    let service = service_fn(|request| {
        if head_bytes(&request) > MAX_HEAD_BYTES {
            let status = StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE;
            let problem = Problem::new(status, "too-large", "The request line and headers are over 32 KiB.");
            return Either::Left(ready(Ok::<_, Infallible>(problem.into_response())));
        }
        progress.working.store(true, Relaxed);
        Either::Right(handle(request).map(|response| {
            progress.working.store(false, Relaxed);
            progress.wrote.store(true, Relaxed);
            Ok(response)
        }))
    });
    let socket = TokioIo::new(Watched { stream, progress });
    let mut connection = pin!(
        http1::Builder::new()
            .header_read_timeout(None)
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(socket, service)
    );
    let mut last_progress = Instant::now();
    let mut ticks = interval_at(last_progress + TICK, TICK);
    loop {
        tokio::select! {
            biased;
            _ = &mut connection => return,
            _ = ticks.tick() => {}
        }
        if progress.wrote.swap(false, Relaxed) || progress.working.load(Relaxed) {
            last_progress = Instant::now();
        } else if last_progress.elapsed() >= running.current.load().service.config().client_timeout() {
            return;
        }
        if running.is_stopping() {
            connection.as_mut().graceful_shutdown();
        }
    }
}

/// hyper's own limit stops a head that never ends, but passes a longer one that arrives in a single read.
fn head_bytes(request: &Request<Incoming>) -> usize {
    let target = request.uri().path_and_query().map_or(0, |target| target.as_str().len());
    let headers =
        request.headers().iter().map(|(name, value)| name.as_str().len() + ": \r\n".len() + value.len());
    target + headers.sum::<usize>()
}

struct Watched<'a> {
    stream: TcpStream,
    progress: &'a Progress,
}

impl Watched<'_> {
    fn note(&self, written: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        if written.is_ready() {
            self.progress.wrote.store(true, Relaxed);
        }
        written
    }
}

impl AsyncRead for Watched<'_> {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context, buf: &mut ReadBuf) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buf)
    }
}

impl AsyncWrite for Watched<'_> {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context, buf: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write(cx, buf);
        self.note(written)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context,
        bufs: &[io::IoSlice],
    ) -> Poll<io::Result<usize>> {
        // The kernel does less for one buffer than for several, which outweighs copying a small reply.
        let length = bufs.iter().map(|buf| buf.len()).sum();
        if length <= SMALL_REPLY_BYTES {
            let mut joined = Vec::with_capacity(length);
            bufs.iter().for_each(|buf| joined.extend_from_slice(buf));
            return self.poll_write(cx, &joined);
        }
        let written = Pin::new(&mut self.stream).poll_write_vectored(cx, bufs);
        self.note(written)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
