//! A loopback port that can refuse connections for a while and keep its number.

use std::future::poll_fn;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket, TcpStream};

#[derive(Clone)]
pub(crate) struct Port {
    pub address: SocketAddr,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    listener: Option<TcpListener>,
    /// Bound but not listening: it refuses connections, and nobody else gets the port.
    placeholder: Option<TcpSocket>,
    acceptor: Option<Waker>,
}

fn bind(address: SocketAddr) -> io::Result<TcpSocket> {
    let socket = TcpSocket::new_v4()?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    Ok(socket)
}

impl Port {
    /// A free port, not yet open.
    pub fn reserve() -> io::Result<Self> {
        let socket = bind((Ipv4Addr::LOCALHOST, 0).into())?;
        let address = socket.local_addr()?;
        Ok(Self {
            address,
            state: Arc::new(Mutex::new(State { placeholder: Some(socket), ..State::default() })),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Must run inside the runtime that accepts.
    pub fn open(&self) -> io::Result<()> {
        let mut state = self.state();
        if state.listener.is_none() {
            let socket = state.placeholder.take().map_or_else(|| bind(self.address), Ok)?;
            state.listener = Some(socket.listen(1024)?);
            state.acceptor.take().into_iter().for_each(Waker::wake);
        }
        Ok(())
    }

    pub fn close(&self) {
        let mut state = self.state();
        if state.listener.take().is_some() {
            state.placeholder = bind(self.address).ok();
        }
    }
}

impl axum::serve::Listener for Port {
    type Io = TcpStream;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (TcpStream, SocketAddr) {
        loop {
            let accepted = poll_fn(|context| {
                let mut state = self.state();
                state.acceptor = Some(context.waker().clone());
                state.listener.as_ref().map_or(Poll::Pending, |listener| listener.poll_accept(context))
            });
            match accepted.await {
                Ok(connection) => return connection,
                Err(_) => tokio::time::sleep(Duration::from_millis(10)).await,
            }
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        Ok(self.address)
    }
}
