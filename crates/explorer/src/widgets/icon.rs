use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Icon {
    Alert,
    Arrow,
    Braces,
    Chart,
    Check,
    Close,
    Code,
    Copy,
    Download,
    Inbox,
    Info,
    Link,
    List,
    Lock,
    Logo,
    Plus,
    Shield,
    Swap,
    Upload,
}

impl Icon {
    pub(crate) fn draw(self) -> Html {
        let path = match self {
            Self::Alert => "M10 3l8 14H2zM10 8.5v3.5M10 14.5v.1",
            Self::Arrow => "M4 10h12M11 5l5 5-5 5",
            Self::Braces => "M7 3C4 3 6 10 3 10c3 0 1 7 4 7M13 3c3 0 1 7 4 7-3 0-1 7-4 7",
            Self::Chart => "M3 3v14h14M6.5 13l3-4 3 2L17 5",
            Self::Check => "M4 10.5l4 4 8-9",
            Self::Close => "M6 6l8 8M14 6l-8 8",
            Self::Code => "M7 6l-4 4 4 4M13 6l4 4-4 4",
            Self::Copy => "M7.5 7.5H17V17H7.5zM4 12.5H3V3h9.5v1",
            Self::Download => "M10 3v10M6 9l4 4 4-4M4 17h12",
            Self::Inbox => "M3 11l2-7h10l2 7v5H3zM3 11h4l1 2h4l1-2h4",
            Self::Info => "M10 2.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM10 9.5v4M10 6.5v.1",
            Self::Link => "M8 12l4-4M9 5.5l1-1a3.9 3.9 0 015.5 5.5l-1 1M11 14.5l-1 1A3.9 3.9 0 014.5 10l1-1",
            Self::List => "M7 5h10M7 10h10M7 15h10M3 5h.5M3 10h.5M3 15h.5",
            Self::Lock => "M4.5 9h11v8h-11zM7 9V6a3 3 0 016 0v3",
            Self::Logo => "M5 15v-5M10 15V5M15 15V8",
            Self::Plus => "M10 4v12M4 10h12",
            Self::Shield => "M10 2.5l6.5 2.5v5c0 4-3 6.5-6.5 7.5C6.5 16.5 3.5 14 3.5 10V5zM7.5 10l2 2 3-4",
            Self::Swap => "M3 6.5h13M13 3l3.5 3.5L13 10M17 13.5H4M7 10l-3.5 3.5L7 17",
            Self::Upload => "M10 13V3M6 7l4-4 4 4M4 17h12",
        };
        html! { <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d={path} /></svg> }
    }
}
