//! Real `redis-server` and `nginx` processes, each on a loopback port of its own.

use std::net::{SocketAddr, TcpListener};
use std::process::{Child, Command, Stdio};

use crate::harness::{ANY_PORT, eventually};

pub fn free_address() -> SocketAddr {
    TcpListener::bind(ANY_PORT).unwrap().local_addr().unwrap()
}

/// Killed when dropped.
pub struct Daemon(Child);

impl Daemon {
    pub async fn start(program: &str, arguments: &[&str], address: SocketAddr) -> Self {
        // Debian keeps nginx where only root's PATH looks.
        let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default());
        let child = Command::new(program).env("PATH", path).args(arguments).stdout(Stdio::null()).spawn();
        let advice = "on Debian or Ubuntu, run: apt-get install redis-server nginx-light";
        let mut daemon =
            Self(child.unwrap_or_else(|error| panic!("cannot run {program} ({error}); {advice}")));
        eventually(&format!("{program} listens"), async || {
            assert_eq!(daemon.0.try_wait().unwrap(), None, "{program} ended");
            tokio::net::TcpStream::connect(address).await.is_ok()
        })
        .await;
        daemon
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
