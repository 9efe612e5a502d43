//! The application's state, and every way to change it.

use std::ops::Deref;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::browser;
use crate::model::examples::Example;
use crate::model::library::Library;
use crate::model::link;
use crate::model::sorting::sort_out;
use crate::model::source::{Draft, File, Origin, Source};
use crate::model::view::{Page, View};
use crate::model::words;

#[derive(Clone, PartialEq)]
pub(crate) struct State {
    pub library: Rc<Library>,
    pub view: View,
    /// The diagnostic whose place is shown: its source's label and its index.
    pub diagnostic: Option<(String, usize)>,
    /// The label of the source whose diagnostics are to be scrolled to.
    pub sought_source: Option<String>,
    /// What the last reading brought.
    pub news: Option<String>,
    /// Why the last thing asked for was not done.
    pub problem: Option<String>,
    /// The readings under way.
    pub busy: usize,
}

impl Reducible for State {
    type Action = Box<dyn FnOnce(&mut Self)>;

    fn reduce(self: Rc<Self>, change: Self::Action) -> Rc<Self> {
        let mut state = Rc::unwrap_or_clone(self);
        change(&mut state);
        state.into()
    }
}

impl State {
    fn of(library: Library, view: View) -> Self {
        Self {
            library: library.into(),
            view,
            diagnostic: None,
            sought_source: None,
            news: None,
            problem: None,
            busy: 0,
        }
    }

    pub(crate) fn new() -> Self {
        let mut state = Self::of(Library::new(browser::today(), Vec::new()), View::default());
        state.follow_link();
        state
    }

    /// Opens the link in the address bar, if there is one.
    pub(crate) fn follow_link(&mut self) {
        match link::read(&browser::window().location().hash().unwrap_or_default(), browser::today()) {
            Some(Ok((library, view))) => *self = Self { busy: self.busy, ..Self::of(library, view) },
            Some(Err(problem)) => self.problem = Some(problem),
            None => {}
        }
    }

    /// Also drops the choices that named something now gone.
    pub(crate) fn set_library(&mut self, library: Library) {
        let (view, listing) = (&mut self.view, library.listing());
        view.picked.retain(|name| library.place(name).is_some());
        let filter = &mut view.filter;
        for (choice, choices) in
            [(&mut filter.period, &listing.periods), (&mut filter.currency, &listing.currencies)]
        {
            if !choices.iter().any(|(value, _)| value == choice) {
                choice.clear();
            }
        }
        (self.library, self.diagnostic) = (library.into(), None);
    }

    pub(crate) fn add(&mut self, draft: Draft, replace: bool) {
        match self.library.with(draft, replace) {
            Ok(library) => self.set_library(library),
            Err(problem) => self.problem = Some(problem),
        }
    }

    pub(crate) fn inspect(&mut self, reference: String) {
        (self.view.inspected, self.view.page, self.diagnostic) = (reference, Page::Inspect, None);
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Store(pub UseReducerHandle<State>);

#[derive(PartialEq, Properties)]
pub(crate) struct StoreProps {
    pub store: Store,
}

impl Deref for Store {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Store {
    pub(crate) fn change(&self, change: impl FnOnce(&mut State) + 'static) {
        self.0.dispatch(Box::new(change));
    }

    /// A callback that changes the state by what it is given.
    pub(crate) fn on<T: 'static>(&self, change: impl Fn(&mut State, T) + Clone + 'static) -> Callback<T> {
        let store = self.0.dispatcher();
        Callback::from(move |value| {
            let change = change.clone();
            store.dispatch(Box::new(move |state| change(state, value)));
        })
    }

    /// A callback that puts text in one of the view's fields.
    pub(crate) fn bind(&self, field: fn(&mut View) -> &mut String) -> Callback<String> {
        self.on(move |state, text| *field(&mut state.view) = text)
    }

    pub(crate) fn go(&self, page: Page) -> Callback<MouseEvent> {
        self.on(move |state, _| (state.view.page, state.news) = (page, None))
    }

    pub(crate) fn inspect(&self, reference: String) -> Callback<MouseEvent> {
        self.on(move |state, _| state.inspect(reference.clone()))
    }

    /// Goes to the page `then`, if all went well.
    fn bring(&self, then: Option<Page>, drafts: impl Future<Output = Result<Vec<Draft>, String>> + 'static) {
        let store = self.clone();
        store.change(|state| (state.busy, state.problem, state.news) = (state.busy + 1, None, None));
        spawn_local(async move {
            browser::pause(30).await;
            let drafts = drafts.await;
            store.change(move |state| {
                state.busy -= 1;
                match drafts {
                    Ok(drafts) => arrive(state, drafts, then),
                    Err(problem) => state.problem = Some(problem),
                }
            });
        });
    }

    pub(crate) fn bring_text(&self, text: String) {
        let file = File { name: "pasted text".into(), bytes: text.into_bytes().into() };
        self.bring(None, async { Ok(vec![Draft::new("Pasted", Origin::Pasted, vec![file])]) });
    }

    pub(crate) fn bring_files(&self, files: Vec<web_sys::File>) {
        let room = self.library.room();
        self.bring(None, async move { browser::read_files(files, room).await.map(sort_out) });
    }

    pub(crate) fn bring_table(&self, address: &str) {
        let (url, room) = (browser::web_url(address).filter(|_| address.contains('/')), self.library.room());
        self.bring(None, async move {
            let url = url.ok_or("A table's address looks like https://plans.shop.example/v1/tables/main.")?;
            // The label goes into links, so it holds no host or query.
            let name = url.pathname().rsplit('/').find(|part| !part.is_empty()).unwrap_or("table").to_owned();
            let file = File { name: name.clone(), bytes: browser::download(&url.href(), room).await?.into() };
            Ok(vec![Draft::new(name, Origin::Table, vec![file])])
        });
    }

    pub(crate) fn bring_examples(&self, examples: Vec<Example>, then: Option<Page>) {
        let room = self.library.room();
        self.bring(then, async move {
            let mut drafts = Vec::new();
            for example in examples {
                let mut files = Vec::new();
                for (name, url) in example.locations() {
                    files.push(File { name, bytes: browser::download(&url, room).await?.into() });
                }
                drafts.push(Draft::new(example.label(), Origin::Example, files));
            }
            Ok(drafts)
        });
    }
}

fn arrive(state: &mut State, drafts: Vec<Draft>, then: Option<Page>) {
    let before = state.library.clone();
    for draft in drafts {
        let origin = draft.origin;
        if origin == Origin::Pasted {
            // A new paste is taken for the mended form of one that failed.
            state
                .set_library(state.library.without(|old| old.draft.origin == origin && old.reading.is_err()));
        }
        state.add(draft, origin == Origin::Example);
    }
    let is_new = |source: &&Rc<Source>| !before.sources.iter().any(|old| Rc::ptr_eq(old, source));
    let new: Vec<_> = state.library.sources.iter().filter(is_new).collect();
    if new.iter().any(|source| source.reading.is_err()) {
        state.view.page = Page::Sources;
    } else if !new.is_empty() {
        let plans = new.iter().map(|source| source.plans().len()).sum();
        state.news = Some(format!("Read {}", words::count(plans, "plan")));
        state.view.page = then.unwrap_or(state.view.page);
    }
}
