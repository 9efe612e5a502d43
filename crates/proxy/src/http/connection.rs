//! Accepts connections, and closes those that stall.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Either, ready};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Instant, interval_at, sleep};

use super::{Request, Response};
use crate::app::App;

const MAX_CONNECTIONS: u32 = 10_000;
const MAX_HEAD_BYTES: usize = 32 * 1024;
/// One coarse timer per connection is far cheaper than a timer per request.
const TICK: Duration = Duration::from_millis(500);

/// A reply from memory is `Now`, which spares it the allocation of a future.
pub(crate) enum Reply {
    Now(Response),
    Later(BoxFuture<'static, Response>),
}

pub(crate) type Router = fn(&Arc<App>, Request, IpAddr) -> Reply;

/// Serves until the app stops, then returns once the requests under way are answered.
pub(crate) async fn serve(listener: TcpListener, app: Arc<App>, router: Router) {
    let slots = Arc::new(Semaphore::new(MAX_CONNECTIONS as usize));
    let accept = async {
        while let Ok(slot) = slots.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, peer)) => {
                    let connection = converse(stream, peer.ip().to_canonical(), app.clone(), router);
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
        () = app.stopped() => {}
    }
    drop(listener);
    let _all_closed = slots.acquire_many(MAX_CONNECTIONS).await;
}

/// Only our own progress counts, so a client cannot hold a connection by sending a byte now and then.
#[derive(Default)]
struct Progress {
    wrote: AtomicBool,
    working: AtomicBool,
}

async fn converse(stream: TcpStream, peer: IpAddr, app: Arc<App>, router: Router) {
    stream.set_nodelay(true).ok();
    let progress = &Progress::default();
    let service = service_fn(|request| match router(&app, request, peer) {
        Reply::Now(response) => Either::Left(ready(Ok::<_, Infallible>(response))),
        Reply::Later(work) => {
            progress.working.store(true, Relaxed);
            Either::Right(work.map(|response| {
                progress.working.store(false, Relaxed);
                progress.wrote.store(true, Relaxed);
                Ok(response)
            }))
        }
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
        } else if last_progress.elapsed() >= app.site.load().config.client_timeout {
            return;
        }
        if app.is_stopping() {
            connection.as_mut().graceful_shutdown();
        }
    }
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
