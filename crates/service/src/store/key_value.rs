//! Shared catalogs and a ledger, over a store that only gets and puts text.

use std::sync::Arc;
use std::time::Duration;

use super::{GrantRecord, Ledger, Pending, Shared, Stores};

/// The version is that of the keys and of the values under them.
const PREFIX: &str = "plancompare:kv1";
const RELEASED: &str = "released";
/// How often a grant can be tried again after a checkout that created nothing.
const MAX_ATTEMPTS: u32 = 20;

/// A store of text, such as Workers KV or a Redis client.
pub trait KeyValue: Send + Sync {
    fn get<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>>;

    fn put<'a>(&'a self, key: &'a str, value: String) -> Pending<'a, ()>;

    /// Whether it has [`put_if_absent`](Self::put_if_absent), which grants need.
    fn is_atomic(&self) -> bool;

    /// False where the key has a value. The store may forget the key after `keep_for`.
    fn put_if_absent<'a>(&'a self, key: &'a str, value: String, keep_for: Duration) -> Pending<'a, bool>;
}

impl Stores {
    pub fn key_value(store: Arc<dyn KeyValue>) -> Self {
        let adapter = Arc::new(Adapter(store));
        let ledger = adapter.0.is_atomic().then(|| adapter.clone() as Arc<dyn Ledger>);
        Self { archive: None, shared: Some(adapter), ledgers: Vec::from_iter(ledger) }
    }
}

struct Adapter(Arc<dyn KeyValue>);

impl Adapter {
    /// A source is one value of two lines, so that a reader never has the status of another snapshot.
    async fn line(&self, key: &str, index: usize) -> Result<Option<String>, String> {
        let value = self.0.get(&format!("{PREFIX}:source:{key}")).await?;
        Ok(value.and_then(|value| value.splitn(2, '\n').nth(index).map(String::from)))
    }

    /// The store cannot delete, so a released key stays, and the next attempt takes the key after it.
    async fn take(&self, key: &str, grant: &GrantRecord) -> Result<bool, String> {
        for key in attempts(key) {
            if self.0.put_if_absent(&key, grant.holder.clone(), grant.keep_for).await? {
                return Ok(true);
            }
            if self.0.get(&key).await?.as_deref() != Some(RELEASED) {
                break;
            }
        }
        Ok(false)
    }

    async fn give_back(&self, key: &str, grant: &GrantRecord) -> Result<(), String> {
        for key in attempts(key) {
            match self.0.get(&key).await? {
                Some(holder) if holder == grant.holder => return self.0.put(&key, RELEASED.into()).await,
                Some(holder) if holder == RELEASED => {}
                _ => break,
            }
        }
        Ok(())
    }
}

fn attempts(key: &str) -> impl Iterator<Item = String> {
    (0..MAX_ATTEMPTS).map(move |attempt| format!("{PREFIX}:grant:{key}:{attempt}"))
}

impl Shared for Adapter {
    fn status<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>> {
        Box::pin(self.line(key, 0))
    }

    fn snapshot<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>> {
        Box::pin(self.line(key, 1))
    }

    fn put<'a>(&'a self, key: &'a str, status: String, snapshot: String) -> Pending<'a, ()> {
        Box::pin(async move {
            self.0.put(&format!("{PREFIX}:source:{key}"), format!("{status}\n{snapshot}")).await
        })
    }
}

impl Ledger for Adapter {
    fn reserve<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, bool> {
        let [first, second] = &grant.shop_keys;
        Box::pin(async { Ok(self.take(first, grant).await? && self.take(second, grant).await?) })
    }

    fn release<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, ()> {
        let [first, second] = &grant.shop_keys;
        Box::pin(async {
            self.give_back(second, grant).await?;
            self.give_back(first, grant).await
        })
    }
}
