//! Starting, reloading and stopping the proxy.

use std::borrow::Cow;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use futures_util::future::join_all;
use plancompare_core::Date;
use tokio::net::{TcpListener, TcpSocket};
use tokio::task::JoinHandle;
use tokio::time::timeout;

use crate::app::{App, MAX_CHECKOUTS};
use crate::config::Config;
use crate::http::{self, WebFiles};
use crate::site::Site;

const DEFAULT_ADDRESS: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 8080));
const BACKLOG: u32 = 4096;
/// How long a reload waits for changed sources to answer before it judges the new config.
const TRIAL: Duration = Duration::from_secs(60);
const DRAIN: Duration = Duration::from_secs(25);

pub(crate) type Calendar = Arc<dyn Fn() -> Date + Send + Sync>;
type PostHandler = dyn Fn(&[u8]) -> Result<serde_json::Value, String> + Send + Sync;

pub(crate) struct PostRoute {
    pub(crate) path: &'static str,
    pub(crate) handler: Box<PostHandler>,
}

/// Sets up a [`Server`].
pub struct Builder {
    config: Config,
    listen: Option<SocketAddr>,
    web: WebFiles,
    extra_route: Option<PostRoute>,
    today: Calendar,
}

/// A running proxy. Dropping it stops it.
pub struct Server {
    app: Arc<App>,
    address: SocketAddr,
    operator_address: Option<SocketAddr>,
    listeners: Vec<JoinHandle<()>>,
    today: Calendar,
}

impl Builder {
    /// Overrides the config's `listen`.
    pub fn listen(self, address: SocketAddr) -> Self {
        Self { listen: Some(address), ..self }
    }

    /// Files to serve at `/`, by their paths without the leading slash.
    pub fn web_files(self, files: impl IntoIterator<Item = (String, Cow<'static, [u8]>)>) -> Self {
        Self { web: WebFiles::new(files), ..self }
    }

    /// One more route, with which the demo plays a merchant's server.
    #[doc(hidden)]
    pub fn post_route(
        self,
        path: &'static str,
        handler: impl Fn(&[u8]) -> Result<serde_json::Value, String> + Send + Sync + 'static,
    ) -> Self {
        Self { extra_route: Some(PostRoute { path, handler: Box::new(handler) }), ..self }
    }

    /// Lets tests turn the day.
    #[doc(hidden)]
    pub fn calendar(self, today: impl Fn() -> Date + Send + Sync + 'static) -> Self {
        Self { today: Arc::new(today), ..self }
    }

    /// Listens at once; sources are read in the background.
    pub async fn start(self) -> io::Result<Server> {
        let public = bind(self.listen.or(self.config.listen).unwrap_or(DEFAULT_ADDRESS))?;
        let operator = self.config.operator_listen.map(bind).transpose()?;
        let address = public.local_addr()?;
        let operator_address = operator.as_ref().map(TcpListener::local_addr).transpose()?;

        let site = Site::start(self.config, None, &self.today).await?;
        let app = Arc::new(App::new(site, self.web, self.extra_route));
        let mut listeners = vec![tokio::spawn(http::serve(public, app.clone(), http::public))];
        listeners.extend(
            operator.map(|listener| tokio::spawn(http::serve(listener, app.clone(), http::operator))),
        );
        tracing::info!(%address, operator_address = operator_address.map(|a| a.to_string()), "listening");
        Ok(Server { app, address, operator_address, listeners, today: self.today })
    }
}

impl Server {
    pub fn builder(config: Config) -> Builder {
        let today = Arc::new(|| day_of(Utc::now()));
        Builder { config, listen: None, web: WebFiles::default(), extra_route: None, today }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn operator_address(&self) -> Option<SocketAddr> {
        self.operator_address
    }

    /// Waits until every source has been tried once. Returns the tables that still have no catalog.
    pub async fn settled(&self) -> Vec<String> {
        let site = self.app.site.load_full();
        site.settle(None).await;
        site.unready_tables().into_iter().map(Into::into).collect()
    }

    /// Tries `config` beside the current one, and switches unless a table would lack a source or a
    /// vendor refuses the new credentials.
    pub async fn reload(&self, config: Config) -> io::Result<()> {
        let current = self.app.site.load_full();
        if (config.listen, config.operator_listen) != (current.config.listen, current.config.operator_listen)
        {
            tracing::warn!("listen and operator_listen change only at a restart");
        }
        let next = Site::start(config, Some(&current), &self.today).await?;
        timeout(TRIAL, next.settle(Some(&current))).await.ok();
        if let Some(why) = next.regression_from(&current) {
            return Err(io::Error::other(why));
        }
        self.app.site.store(Arc::new(next));
        Ok(())
    }

    /// Stops accepting connections, and waits a while for the requests and checkouts under way.
    pub async fn shut_down(mut self) {
        self.app.stop();
        let drain = async {
            join_all(std::mem::take(&mut self.listeners)).await;
            self.app.checkouts.acquire_many(MAX_CHECKOUTS).await.ok();
        };
        if timeout(DRAIN, drain).await.is_err() {
            tracing::warn!("stopping with requests still under way");
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.app.stop();
    }
}

pub(crate) fn day_of(time: DateTime<Utc>) -> Date {
    Date::from_unix_millis(time.timestamp_millis()).expect("the clock is within the years 1 to 9999")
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
