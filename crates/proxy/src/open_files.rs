//! How many connections the limit on open files leaves room for.

const MAX_CONNECTIONS: u32 = 10_000;
const MAX_OPERATOR_CONNECTIONS: u32 = 64;
/// For vendor calls, checkouts, `state_dir` and the operator, which idle clients must not starve.
const RESERVE: u32 = 512;
const WANTED: u32 = MAX_CONNECTIONS + RESERVE;

#[derive(Clone, Copy)]
pub(crate) struct OpenFiles {
    limit: u32,
}

impl OpenFiles {
    /// Raises this process's limit, as far as that is needed and allowed.
    pub(crate) fn raise() -> Self {
        // It fails only on systems that have no such limit to read.
        let limit = rlimit::increase_nofile_limit(WANTED.into()).unwrap_or(u64::MAX);
        Self { limit: limit.min(WANTED.into()) as u32 }
    }

    pub(crate) fn connections(self) -> u32 {
        (self.limit - self.reserve()).max(1)
    }

    pub(crate) fn operator_connections(self) -> u32 {
        (self.reserve() / 4).clamp(1, MAX_OPERATOR_CONNECTIONS)
    }

    pub(crate) fn check(self) -> Result<(), String> {
        let (limit, connections) = (self.limit, self.connections());
        if limit == WANTED {
            return Ok(());
        }
        Err(format!(
            "the limit on open files is {limit}, so at most {connections} connections are accepted; \
             raise the hard limit to {WANTED} (ulimit -Hn, or systemd's LimitNOFILE)"
        ))
    }

    fn reserve(self) -> u32 {
        RESERVE.min(self.limit / 2)
    }
}
