//! A TCP proxy on loopback that cuts the link at chosen moments of an HTTP exchange.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    /// The coordinator gets the start of a post of samples.
    MidPost,
    /// The coordinator stores the samples, and the worker never hears so.
    Receipt,
    /// The coordinator answers a request for work, and the worker never hears so.
    Lease,
}

#[derive(Default)]
struct Shared {
    target: String,
    armed: Option<Cut>,
    holds_posts: bool,
    held_posts: usize,
    edit: Option<(String, String)>,
}

/// Its address stays the same when the coordinator's changes.
pub(crate) struct Proxy {
    pub url: String,
    shared: Arc<Mutex<Shared>>,
}

impl Proxy {
    pub(crate) fn start(target_url: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let proxy = Self {
            url,
            shared: Arc::default(),
        };
        proxy.point_at(target_url);
        let shared = proxy.shared.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let shared = shared.clone();
                thread::spawn(move || relay(&client, &shared));
            }
        });
        proxy
    }

    pub(crate) fn point_at(&self, url: &str) {
        self.shared.lock().unwrap().target = url.trim_start_matches("http://").to_owned();
    }

    /// Makes this cut once, at the next chance.
    pub(crate) fn arm(&self, cut: Cut) {
        self.shared.lock().unwrap().armed = Some(cut);
    }

    /// Whether a cut is still to be made.
    pub(crate) fn is_armed(&self) -> bool {
        self.shared.lock().unwrap().armed.is_some()
    }

    /// While this is on, posts of samples hang. Everything else passes.
    pub(crate) fn hold_posts(&self, on: bool) {
        self.shared.lock().unwrap().holds_posts = on;
    }

    /// From now on, changes this text in requests into other text of the same length.
    pub(crate) fn edit_requests(&self, from: &str, to: &str) {
        self.shared.lock().unwrap().edit = Some((from.to_owned(), to.to_owned()));
    }

    pub(crate) fn held_posts(&self) -> usize {
        self.shared.lock().unwrap().held_posts
    }
}

fn relay(client: &TcpStream, shared: &Mutex<Shared>) {
    let target = shared.lock().unwrap().target.clone();
    let Ok(server) = TcpStream::connect(target) else {
        return;
    };
    let loses_reply = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            copy(&server, client, |chunk| {
                if loses_reply.load(SeqCst) {
                    0
                } else {
                    chunk.len()
                }
            })
        });
        copy(client, &server, |chunk| {
            if let Some((from, to)) = &shared.lock().unwrap().edit {
                let edited = String::from_utf8_lossy(chunk).replace(from, to);
                chunk.copy_from_slice(edited.as_bytes());
            }
            let first_line = String::from_utf8_lossy(&chunk[..chunk.len().min(100)]);
            let is_post = first_line.contains("/samples HTTP/");
            if is_post && shared.lock().unwrap().holds_posts {
                shared.lock().unwrap().held_posts += 1;
                super::wait_until("posts to be let through", || {
                    !shared.lock().unwrap().holds_posts
                });
            }
            let applies = |cut: &mut Cut| match cut {
                Cut::MidPost | Cut::Receipt => is_post,
                Cut::Lease => first_line.contains("/leases HTTP/"),
            };
            match shared.lock().unwrap().armed.take_if(applies) {
                Some(Cut::MidPost) => return chunk.len() - 1,
                Some(_) => loses_reply.store(true, SeqCst),
                None => {}
            }
            chunk.len()
        });
    });
}

/// Passes on as much of each chunk as `passes` says, and cuts the link once that is not all.
fn copy(mut from: &TcpStream, mut to: &TcpStream, passes: impl Fn(&mut [u8]) -> usize) {
    let _ = to.set_nodelay(true);
    let mut buffer = vec![0; 1 << 20];
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        let passed = passes(&mut buffer[..length]);
        if to.write_all(&buffer[..passed]).is_err() || passed < length {
            break;
        }
    }
    for stream in [from, to] {
        let _ = stream.shutdown(Shutdown::Both);
    }
}
