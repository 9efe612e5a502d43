//! Reads a list to its end, and notices where it changed on the way.

use std::collections::HashSet;

use url::Url;

use crate::json::{Json, MAX_ROWS};
use crate::request::Request;
use crate::run::{ATTEMPTS, Run};
use crate::settings::Account;
use crate::{Error, ErrorKind, Reply};

/// Gives the paging parameter's value for the page after this one, if there is one.
pub(crate) type Next = fn(&Page<'_>) -> Result<Option<String>, Error>;

#[derive(Clone)]
pub(crate) struct List {
    /// The call for the first page.
    pub request: Request,
    /// The path of the rows in a reply, or several with `|` between them.
    pub rows: &'static str,
    /// The path of the id in a row.
    pub id: &'static str,
    /// The query parameter, or GraphQL variable, that picks a page.
    pub param: &'static str,
    pub next: Next,
    /// Pages are counted, not anchored to a row, so a change to the list can hide a row between two.
    pub by_position: bool,
    /// The path of the number of rows in all.
    pub total: Option<&'static str>,
    /// The vendor may leave out an empty array.
    pub may_omit_rows: bool,
}

pub(crate) struct Page<'a> {
    pub json: Json<'a>,
    /// Counted from 1.
    pub number: usize,
    pub rows: usize,
    /// On this page and those before.
    pub rows_so_far: usize,
    pub last_id: Option<&'a str>,
    account: &'a Account,
}

impl List {
    /// A list whose pages are anchored to a row.
    pub fn by_cursor(
        request: Request,
        rows: &'static str,
        id: &'static str,
        param: &'static str,
        next: Next,
    ) -> Self {
        Self { request, rows, id, param, next, by_position: false, total: None, may_omit_rows: false }
    }

    pub fn by_position(
        request: Request,
        rows: &'static str,
        id: &'static str,
        param: &'static str,
        next: Next,
    ) -> Self {
        Self { by_position: true, ..Self::by_cursor(request, rows, id, param, next) }
    }

    pub fn with_total(self, path: &'static str) -> Self {
        Self { total: Some(path), ..self }
    }

    pub fn may_omit_rows(self) -> Self {
        Self { may_omit_rows: true, ..self }
    }

    fn rows_of<'a>(&self, json: Json<'a>) -> Result<Vec<Json<'a>>, Error> {
        match self
            .rows
            .split('|')
            .map(|path| json.at(path))
            .find(|rows| !rows.is_null())
            .unwrap_or(Json::NULL)
        {
            rows if rows.is_array() => Ok(rows.items()),
            rows if self.may_omit_rows && !json.is_null() => {
                Ok(Some(rows).filter(|r| !r.is_null()).into_iter().collect())
            }
            _ => Err(Error::new(
                ErrorKind::Malformed,
                "the reply is JSON, but not this vendor's list; check `base_url`",
            )),
        }
    }

    fn ids_of(&self, rows: &[Json<'_>]) -> Vec<String> {
        rows.iter().filter_map(|row| row.at(self.id).text()).collect()
    }
}

impl Page<'_> {
    /// The next page's number, if there is `more`.
    pub fn number_after(&self, more: bool) -> Result<Option<String>, Error> {
        Ok(more.then(|| (self.number + 1).to_string()))
    }

    /// Whether the boolean at `path` promises more. A page that does not say may not be the last.
    pub fn has_more(&self, path: &str) -> Result<bool, Error> {
        let flag = self.json.at(path).text().and_then(|text| text.parse().ok());
        flag.ok_or_else(|| Error::new(ErrorKind::Malformed, format!("the reply lacks `{path}`")))
    }

    /// The value of `param` in the link at `path`. The link itself is never called.
    pub fn cursor_in_link(&self, path: &str, param: &str) -> Result<String, Error> {
        let base_url = &self.account.base_url;
        let unusable =
            || Error::new(ErrorKind::Paging, "the reply promises another page but does not say where");
        let link =
            self.json.at(path).text().and_then(|link| base_url.join(&link).ok()).ok_or_else(unusable)?;
        // Behind a gateway, links still name the vendor's own host.
        let vendors_own = self.account.api.profile.default_base_url.and_then(|url| Url::parse(url).ok());
        if link.origin() != base_url.origin() && vendors_own.is_none_or(|own| own.origin() != link.origin()) {
            let message = "the link to the next page leads to another origin, and was not followed";
            return Err(Error::new(ErrorKind::Redirect, message));
        }
        link.query_pairs()
            .find(|(name, _)| name == param)
            .map(|(_, value)| value.into_owned())
            .ok_or_else(unusable)
    }
}

/// Every row at `path` in these replies.
pub(crate) fn rows<'a>(replies: &'a [Reply], path: &'a str) -> impl Iterator<Item = Json<'a>> {
    replies.iter().flat_map(move |reply| Json::of(&reply.bytes).at(path).items())
}

impl Run<'_> {
    /// Every page of a list.
    pub async fn list(&self, list: &List) -> Result<Vec<Reply>, Error> {
        for attempt in 0..ATTEMPTS {
            self.pause_before(attempt).await;
            if let Some(replies) = self.read_through(list).await? {
                return self.keep(replies);
            }
        }
        let message =
            format!("the list changed between pages, or fell short of its total, {ATTEMPTS} times running");
        Err(Error::new(ErrorKind::Paging, message).during(&list.request))
    }

    /// One pass over the list; `None` where it shifted.
    async fn read_through(&self, list: &List) -> Result<Option<Vec<Reply>>, Error> {
        let mut pass = Pass::default();
        let mut request = list.request.clone();
        loop {
            let bytes = self.send(&request, pass.bytes).await?;
            let outcome =
                pass.add(list, self.account, &request, bytes).map_err(|error| error.during(&request))?;
            self.report(|progress| progress.plans = progress.plans.max(pass.rows));
            match outcome {
                Outcome::Shifted => return Ok(None),
                Outcome::Ended => break,
                Outcome::Continues(value) => {
                    let label = format!("page {}", pass.pages.len() + 1);
                    request = list.request.clone().page(list.param, value).label(label);
                }
            }
        }
        // A row deleted from a page already read pulls an unread row onto it, and leaves no other trace.
        pass.pages.pop();
        for (request, ids) in pass.pages.iter().filter(|_| list.by_position) {
            let bytes = self.send(request, 0).await?;
            if list.ids_of(&list.rows_of(Json::of(&bytes)).map_err(|error| error.during(request))?) != *ids {
                return Ok(None);
            }
        }
        Ok(Some(pass.replies))
    }
}

#[derive(Default)]
struct Pass {
    replies: Vec<Reply>,
    pages: Vec<(Request, Vec<String>)>,
    seen: HashSet<String>,
    total: Option<usize>,
    rows: usize,
    bytes: usize,
}

enum Outcome {
    Continues(String),
    Ended,
    Shifted,
}

impl Pass {
    fn add(
        &mut self,
        list: &List,
        account: &Account,
        request: &Request,
        bytes: Vec<u8>,
    ) -> Result<Outcome, Error> {
        let json = Json::of(&bytes);
        let rows = list.rows_of(json)?;
        let ids = list.ids_of(&rows);
        let number = self.pages.len() + 1;
        self.rows += rows.len();
        if self.rows > MAX_ROWS {
            return Err(Error::new(ErrorKind::TooLarge, format!("the list has more than {MAX_ROWS} rows")));
        }
        if !ids.is_empty() && self.pages.last().is_some_and(|(_, before)| *before == ids) {
            return Err(Error::new(
                ErrorKind::Paging,
                "paging never ends: the vendor repeats the page before",
            ));
        }
        let total = list.total.and_then(|path| json.at(path).number());
        if ids.iter().any(|id| self.seen.contains(id))
            || self.total.zip(total).is_some_and(|(old, new)| old != new)
        {
            return Ok(Outcome::Shifted);
        }
        self.total = total.or(self.total);

        let last_id = ids.last().map(String::as_str);
        let next =
            (list.next)(&Page { json, number, rows: rows.len(), rows_so_far: self.rows, last_id, account })?;
        self.seen.extend(ids.iter().cloned());
        self.pages.push((request.clone(), ids));
        self.bytes += bytes.len();
        self.replies.push(Reply { name: request.to_string(), bytes });
        match next {
            None if self.total.is_some_and(|total| self.rows < total) => Ok(Outcome::Shifted),
            None => Ok(Outcome::Ended),
            Some(_) if number >= account.limits.max_pages => Err(Error::new(
                ErrorKind::Paging,
                format!("paging never ends: there is more after {number} pages"),
            )),
            Some(value) => Ok(Outcome::Continues(value)),
        }
    }
}
