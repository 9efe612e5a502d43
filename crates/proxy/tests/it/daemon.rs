//! Real `redis-server` and `nginx` processes, each on a loopback port of its own.

use std::net::{SocketAddr, TcpListener};
use std::process::{Child, Command, Stdio};

use crate::harness::{ANY_PORT, Folder, eventually};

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

/// A Redis that keeps nothing on disk.
pub struct RedisServer {
    address: SocketAddr,
    _daemon: Daemon,
}

impl RedisServer {
    pub async fn start() -> Self {
        let address = free_address();
        let arguments = ["--bind", "127.0.0.1", "--port", &address.port().to_string(), "--save", ""];
        Self { address, _daemon: Daemon::start("redis-server", &arguments, address).await }
    }

    /// The config's line for it, whose secret goes to `folder`.
    pub fn setting(&self, folder: &Folder) -> String {
        folder.write("redis.url", format!("redis://{}", self.address));
        r#"redis = { file = "redis.url" }"#.into()
    }

    pub fn run(&self, command: &[impl AsRef<str>]) -> redis::Value {
        let mut connection =
            redis::Client::open(format!("redis://{}", self.address)).unwrap().get_connection().unwrap();
        let mut call = redis::Cmd::new();
        command.iter().for_each(|word| _ = call.arg(word.as_ref()));
        call.query(&mut connection).unwrap()
    }
}
