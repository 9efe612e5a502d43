//! What the service keeps outside its memory. A host gives whichever of the three kinds it has.

mod key_value;

use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, ok};

pub use self::key_value::KeyValue;

/// The outcome of a call to a store. An error is its cause, for the operator.
pub type Pending<'a, T> = BoxFuture<'a, Result<T, String>>;

#[derive(Clone, Default)]
pub struct Stores {
    pub archive: Option<Arc<dyn Archive>>,
    pub shared: Option<Arc<dyn Shared>>,
    /// A grant is used up in every one of them.
    pub ledgers: Vec<Arc<dyn Ledger>>,
}

impl Stores {
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        fn address<T: ?Sized>(store: &Option<Arc<T>>) -> Option<*const ()> {
            store.as_ref().map(|store| Arc::as_ptr(store).cast())
        }
        address(&self.archive) == address(&other.archive) && address(&self.shared) == address(&other.shared)
    }
}

/// One instance's last good catalogs, by source, for its next start.
pub trait Archive: Send + Sync {
    fn load<'a>(&'a self, source: &'a str) -> Pending<'a, Option<Vec<u8>>>;

    /// Leaves the old catalog or the new one, whatever happens.
    fn save<'a>(&'a self, source: &'a str, snapshot: Vec<u8>) -> Pending<'a, ()>;

    /// Moves a damaged catalog out of the way, and says where to.
    fn set_aside<'a>(&'a self, source: &'a str) -> Pending<'a, String>;
}

/// What instances share, so that all of them make the vendor calls of one.
pub trait Shared: Send + Sync {
    /// The outcome of a source's latest refresh. It is small, and asked for often.
    fn status<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>>;

    fn snapshot<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>>;

    fn put<'a>(&'a self, key: &'a str, status: String, snapshot: String) -> Pending<'a, ()>;

    /// Takes or extends the sole right to refresh a source. A store with no leases lets everyone.
    fn hold_lease<'a>(&'a self, _key: &'a str, _holder: &'a str, _time: Duration) -> Pending<'a, bool> {
        ok(true).boxed()
    }

    fn release_lease<'a>(&'a self, _key: &'a str, _holder: &'a str) -> Pending<'a, ()> {
        ok(()).boxed()
    }

    /// Counts a post against a limit, and gives the wait before it is allowed, which is zero where it is.
    /// With `None`, each instance counts for itself.
    fn admit<'a>(
        &'a self,
        _client: &'a str,
        _spacing: Duration,
        _burst: u32,
    ) -> Pending<'a, Option<Duration>> {
        ok(None).boxed()
    }
}

/// Remembers used grants.
pub trait Ledger: Send + Sync {
    /// Atomic. False where the grant is taken.
    fn reserve<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, bool>;

    /// Undoes a reservation that was made with this record, if one was.
    fn release<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, ()>;
}

/// One attempt to use a grant. The keys are hex digits.
#[derive(Clone, Debug)]
pub struct GrantRecord {
    /// The grant's key in a store that only one shop uses.
    pub local_key: String,
    /// Its keys in a store that shops may share. It is taken if either is.
    pub shop_keys: [String; 2],
    /// Tells this attempt from any other.
    pub holder: String,
    /// After this long the record may be forgotten.
    pub keep_for: Duration,
}
