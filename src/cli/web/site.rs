//! The answer to each request.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{self, HeaderValue};
use hyper::http::request::Parts;
use hyper::{Method, StatusCode};

use super::host::Hosts;
use super::link::{Link, Picture};
use super::{metrics, page};
use crate::cli::{output, status};

type Response = hyper::Response<Full<Bytes>>;

const HEADERS: [(&str, &str); 4] = [
    ("cache-control", "no-store"),
    (
        "content-security-policy",
        "default-src 'none'; img-src 'self'; style-src 'self'; script-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
];

pub struct Site {
    pub hosts: Hosts,
    pub link: Link,
}

impl Site {
    pub async fn answer(&self, request: &Parts) -> Response {
        match self.refusal(request) {
            Some(refusal) => refusal,
            None => self.get(request.uri.path()).await,
        }
    }

    fn refusal(&self, request: &Parts) -> Option<Response> {
        let mut hosts = request.headers.get_all(header::HOST).iter();
        let (Some(Ok(host)), None) = (hosts.next().map(HeaderValue::to_str), hosts.next()) else {
            return Some(text(StatusCode::BAD_REQUEST, ["one Host header is needed"]));
        };
        // A target that is a whole URL takes precedence over the header.
        let host = request.uri.authority().map_or(host, |it| it.as_str());
        if !self.hosts.allow(host) {
            let advice = "this host name is not allowed; give it to `lcdfb web --host`";
            return Some(text(StatusCode::FORBIDDEN, [advice]));
        }
        if !matches!(request.method, Method::GET | Method::HEAD) {
            let mut refusal = text(StatusCode::METHOD_NOT_ALLOWED, ["this view is read-only"]);
            let allowed = HeaderValue::from_static("GET, HEAD");
            refusal.headers_mut().insert(header::ALLOW, allowed);
            return Some(refusal);
        }
        None
    }

    async fn get(&self, path: &str) -> Response {
        let ok = |kind, body: String| response(StatusCode::OK, kind, body);
        match path {
            "/" => ok(
                "text/html; charset=utf-8",
                page::render(&self.link.displays().await),
            ),
            "/page.css" => ok("text/css", include_str!("page.css").into()),
            "/page.js" => ok("text/javascript", include_str!("page.js").into()),
            "/health" => self.health().await,
            "/metrics" => ok(
                "text/plain; version=0.0.4; charset=utf-8",
                metrics::render(self.link.displays().await.ok().as_deref()),
            ),
            _ => match (path.strip_prefix("/display/")).and_then(|it| it.strip_suffix(".png")) {
                Some(name) => self.picture(name).await,
                None => text(StatusCode::NOT_FOUND, ["there is no such page"]),
            },
        }
    }

    async fn health(&self) -> Response {
        let faults = match self.link.displays().await {
            Ok(displays) => displays.iter().flat_map(status::faults).collect(),
            Err(error) => vec![format!("{error:#}")],
        };
        match faults.is_empty() {
            true => text(StatusCode::OK, ["ok"]),
            false => text(StatusCode::SERVICE_UNAVAILABLE, faults),
        }
    }

    async fn picture(&self, name: &str) -> Response {
        match self.link.picture(name).await {
            Ok(Picture::Png(png)) => response(StatusCode::OK, "image/png", png),
            Ok(Picture::Private) => text(StatusCode::FORBIDDEN, ["this display is private"]),
            Ok(Picture::NoSuchDisplay) => text(StatusCode::NOT_FOUND, ["there is no such display"]),
            Err(error) => text(StatusCode::SERVICE_UNAVAILABLE, [format!("{error:#}")]),
        }
    }
}

fn text(status: StatusCode, lines: impl IntoIterator<Item: AsRef<str>>) -> Response {
    let lines = lines.into_iter();
    let body: String = lines
        .map(|it| output::one_line(it.as_ref()) + "\n")
        .collect();
    response(status, "text/plain; charset=utf-8", body)
}

fn response(status: StatusCode, kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    for (name, value) in HEADERS.into_iter().chain([("content-type", kind)]) {
        (response.headers_mut()).insert(name, HeaderValue::from_static(value));
    }
    response
}
