//! What every request can reach, and what outlives a reload.

use std::sync::Arc;

use arc_swap::ArcSwap;
use tokio::sync::{Semaphore, watch};

use crate::checkout::rate_limit::RateLimiter;
use crate::http::WebFiles;
use crate::server::PostRoute;
use crate::site::Site;

pub(crate) const MAX_CHECKOUTS: u32 = 256;
/// Rendering is the only slow work that a visitor can cause, so it gets one core at most.
const MAX_RENDERS: usize = 1;

pub(crate) struct App {
    pub(crate) site: ArcSwap<Site>,
    pub(crate) web: WebFiles,
    pub(crate) extra_route: Option<PostRoute>,
    pub(crate) limiter: RateLimiter,
    pub(crate) checkouts: Arc<Semaphore>,
    pub(crate) renders: Arc<Semaphore>,
    stopping: watch::Sender<bool>,
}

impl App {
    pub(crate) fn new(site: Site, web: WebFiles, extra_route: Option<PostRoute>) -> Self {
        Self {
            site: ArcSwap::from_pointee(site),
            web,
            extra_route,
            limiter: RateLimiter::default(),
            checkouts: Arc::new(Semaphore::new(MAX_CHECKOUTS as usize)),
            renders: Arc::new(Semaphore::new(MAX_RENDERS)),
            stopping: watch::Sender::new(false),
        }
    }

    pub(crate) fn stop(&self) {
        self.stopping.send_replace(true);
    }

    pub(crate) fn is_stopping(&self) -> bool {
        *self.stopping.borrow()
    }

    pub(crate) async fn stopped(&self) {
        self.stopping.subscribe().wait_for(|&stopping| stopping).await.ok();
    }
}
