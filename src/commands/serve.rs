//! `stokesd serve`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use stokesd_server::{Access, Coordinator, Role, Settings, Tls, Tokens};
use stokesd_workflows::units;
use tokio::net::{TcpListener, TcpSocket};

use crate::api::DEFAULT_ADDRESS;
use crate::database_flags::DatabaseFlags;
use crate::runtime;

const TOKEN_VARIABLES: [(&str, Role); 3] = [
    ("STOKESD_READ_TOKEN", Role::Read),
    ("STOKESD_SUBMIT_TOKEN", Role::Submit),
    ("STOKESD_WORK_TOKEN", Role::Work),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The address to listen on. Any but loopback needs tokens
    #[arg(long, env = "STOKESD_LISTEN", value_name = "ADDR", default_value = DEFAULT_ADDRESS, value_parser = parse_address)]
    listen: SocketAddr,
    /// How long a silent worker keeps its work [default: 30]
    #[arg(long, value_name = "S", value_parser = parse_lease)]
    lease_seconds: Option<Duration>,
    /// Lines of `read TOKEN`, `submit TOKEN` or `work TOKEN`. The variables STOKESD_READ_TOKEN,
    /// STOKESD_SUBMIT_TOKEN and STOKESD_WORK_TOKEN add one each
    #[arg(long, env = "STOKESD_TOKENS_FILE", value_name = "FILE")]
    tokens_file: Option<PathBuf>,
    /// Serve HTTPS with this PEM certificate chain
    #[arg(
        long,
        env = "STOKESD_TLS_CERT",
        value_name = "FILE",
        requires = "tls_key"
    )]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM private key
    #[arg(
        long,
        env = "STOKESD_TLS_KEY",
        value_name = "FILE",
        requires = "tls_cert"
    )]
    tls_key: Option<PathBuf>,
    #[command(flatten)]
    database: DatabaseFlags,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let access = args.access()?;
    access.check(args.listen)?;
    let scheme = if access.tls.is_some() {
        "https"
    } else {
        "http"
    };
    let mut settings = Settings::default();
    settings.lease = args.lease_seconds.unwrap_or(settings.lease);
    let cores = std::thread::available_parallelism().map_or(2, usize::from);
    runtime::block_on_threads(cores.clamp(2, 16), async {
        let socket = bind(args.listen)?;
        let mut database = args.database.open()?;
        let coordinator = Coordinator::connect(&database.url(), settings).await?;
        let stop = runtime::stop_signal()?;
        let listener = listen(socket)?;
        tracing::info!("listening on {scheme}://{}", listener.local_addr()?);
        tokio::select! {
            served = coordinator.serve(listener, access, stop) => Ok(served?),
            failure = database.keep_running() => Err(failure),
        }
    })
}

impl Args {
    fn access(&self) -> anyhow::Result<Access> {
        let mut tokens = Tokens::default();
        if let Some(path) = &self.tokens_file {
            let parse = || anyhow::Ok(Tokens::parse(&std::fs::read_to_string(path)?)?);
            tokens = parse()
                .with_context(|| format!("cannot use the tokens file {}", path.display()))?;
        }
        for (name, role) in TOKEN_VARIABLES {
            if let Ok(token) = std::env::var(name) {
                tokens
                    .add(role, token.trim())
                    .with_context(|| format!("cannot use {name}"))?;
            }
        }
        let files = self.tls_cert.as_deref().zip(self.tls_key.as_deref());
        let tls = files
            .map(|(chain, key)| Tls::from_pem_files(chain, key))
            .transpose()?;
        Ok(Access { tokens, tls })
    }
}

/// Claims the address, so that a busy one is reported before a database is started.
pub(super) fn bind(address: SocketAddr) -> anyhow::Result<TcpSocket> {
    let socket = if address.is_ipv4() {
        TcpSocket::new_v4()
    } else {
        TcpSocket::new_v6()
    }?;
    socket.set_reuseaddr(true)?;
    let bound = socket.bind(address);
    bound.with_context(|| {
        format!("cannot listen on {address} (choose another address with --listen)")
    })?;
    Ok(socket)
}

pub(super) fn listen(socket: TcpSocket) -> anyhow::Result<TcpListener> {
    // After an outage, every worker calls at once.
    socket
        .listen(4096)
        .context("cannot listen (choose another address with --listen)")
}

pub(super) fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let addresses = text.to_socket_addrs().into_iter().flatten();
    addresses
        .min_by_key(SocketAddr::is_ipv6)
        .ok_or("expected an address and a port, such as 127.0.0.1:8650")
}

fn parse_lease(text: &str) -> Result<Duration, &'static str> {
    let lease = units::parse_seconds(text).ok();
    lease
        .filter(|lease| (1..=86_400).contains(&lease.as_secs()))
        .ok_or("expected 1 to 86400 seconds")
}
