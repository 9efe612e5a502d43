//! Starting, reloading and stopping the proxy.

use std::borrow::Cow;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::join_all;
use hyper::{Method, Request};
use plancompare_service::{Caller, Options, PostRoute, Service};
use tokio::net::{TcpListener, TcpSocket};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tower::ServiceExt;

use crate::config::{Addresses, Config};
use crate::connection::serve;
use crate::open_files::OpenFiles;
use crate::operator;
use crate::running::{Current, Running};
use crate::storage::Storage;

const DEFAULT_ADDRESS: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 8080));
const BACKLOG: u32 = 4096;
const DRAIN: Duration = Duration::from_secs(25);

/// Sets up a [`Server`].
pub struct Builder {
    config: Config,
    listen: Option<SocketAddr>,
    options: Options,
}

/// A running proxy. Dropping it stops it.
pub struct Server {
    running: Arc<Running>,
    configured: Addresses,
    address: SocketAddr,
    operator_address: Option<SocketAddr>,
    listeners: Vec<JoinHandle<()>>,
}

impl Builder {
    /// Overrides the config's `listen`.
    pub fn listen(self, address: SocketAddr) -> Self {
        Self { listen: Some(address), ..self }
    }

    /// Files to serve at `/`, by their paths without the leading slash.
    pub fn web_files(mut self, files: impl IntoIterator<Item = (String, Cow<'static, [u8]>)>) -> Self {
        self.options.web_files = files.into_iter().collect();
        self
    }

    /// One more route, with which the demo plays a merchant's server.
    pub fn post_route(
        mut self,
        path: &'static str,
        handler: impl Fn(&[u8]) -> Result<serde_json::Value, String> + Send + Sync + 'static,
    ) -> Self {
        self.options.post_route = Some(PostRoute { path, handler: Box::new(handler) });
        self
    }

    /// Listens at once; sources are read in the background.
    pub async fn start(self) -> io::Result<Server> {
        let Config { service, addresses: configured, storage } = self.config;
        let open_files = OpenFiles::raise();
        if let Err(warning) = open_files.check() {
            tracing::warn!(warning, "few open files are allowed");
        }
        let public = bind(self.listen.or(configured.public).unwrap_or(DEFAULT_ADDRESS))?;
        let operator = configured.operator.map(bind).transpose()?;
        let address = public.local_addr()?;
        let operator_address = operator.as_ref().map(TcpListener::local_addr).transpose()?;

        let storage = Storage::open(storage).await?;
        let service =
            Service::with_timers(service, storage.stores(), self.options).await.map_err(io::Error::other)?;
        let running = Arc::new(Running::new(Current { service, storage }, open_files));
        let mut listeners = vec![tokio::spawn(serve_public(public, running.clone()))];
        listeners.extend(operator.map(|listener| tokio::spawn(serve_operator(listener, running.clone()))));
        tracing::info!(%address, operator_address = operator_address.map(|a| a.to_string()), "listening");
        Ok(Server { running, configured, address, operator_address, listeners })
    }
}

async fn serve_public(listener: TcpListener, running: Arc<Running>) {
    let (shared, max_connections) = (running.clone(), running.open_files.connections());
    let handle = move |mut request: Request<_>, peer| {
        if request.method() == Method::POST {
            request.extensions_mut().insert(Caller { address: Some(peer), executor: None });
        }
        shared.current.load().service.handle(request)
    };
    serve(listener, running, max_connections, handle).await;
}

async fn serve_operator(listener: TcpListener, running: Arc<Running>) {
    let (router, max_connections) =
        (operator::router(running.clone()), running.open_files.operator_connections());
    let handle = move |request, _| router.clone().oneshot(request).map(|Ok(response)| response);
    serve(listener, running, max_connections, handle).await;
}

impl Server {
    pub fn builder(config: Config) -> Builder {
        Builder { config, listen: None, options: Options::default() }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn operator_address(&self) -> Option<SocketAddr> {
        self.operator_address
    }

    /// Waits until every source has been tried once. Returns the tables that still have no catalog.
    pub async fn settled(&self) -> Vec<String> {
        self.running.current.load_full().service.settled().await
    }

    /// Tries `config` beside the current one, and switches unless shoppers would be worse off.
    pub async fn reload(&self, config: Config) -> io::Result<()> {
        self.note_reload(self.switch_to(config).await)
    }

    /// The same, for a file that may not load.
    pub async fn reload_file(&self, path: &Path) -> io::Result<()> {
        match Config::load(path) {
            Ok(config) => self.reload(config).await,
            Err(error) => self.note_reload(Err(io::Error::other(error))),
        }
    }

    fn note_reload(&self, outcome: io::Result<()>) -> io::Result<()> {
        self.running.reload_error.store(outcome.as_ref().err().map(|error| Arc::new(error.to_string())));
        outcome
    }

    async fn switch_to(&self, config: Config) -> io::Result<()> {
        let current = self.running.current.load_full();
        if config.addresses != self.configured {
            tracing::warn!("listen and operator_listen change only at a restart");
        }
        let storage = if config.storage == current.storage.config {
            current.storage.clone()
        } else {
            Storage::open(config.storage).await?
        };
        let service =
            current.service.reload(config.service, storage.stores()).await.map_err(io::Error::other)?;
        self.running.current.store(Arc::new(Current { service, storage }));
        Ok(())
    }

    /// Stops accepting connections, and waits a while for the requests and checkouts under way.
    pub async fn shut_down(mut self) {
        self.running.stop();
        let drain = async {
            join_all(std::mem::take(&mut self.listeners)).await;
            while self.running.current.load().service.checkouts_under_way() > 0 {
                sleep(Duration::from_millis(20)).await;
            }
        };
        if timeout(DRAIN, drain).await.is_err() {
            tracing::warn!("stopping with requests still under way");
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.running.stop();
    }
}

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let listen = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // On Windows the option would let another program take over the port.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address)?;
        socket.listen(BACKLOG)
    };
    listen().map_err(|error| io::Error::new(error.kind(), format!("cannot listen on {address}: {error}")))
}
