//! `paintshop serve`.

use clap::Args;
use paintshop_web::{DEFAULT_MEGABYTES, PublicUrl, Server};

use crate::cli::shell::{self, Exit};

/// Plan in a page in your browser, and answer other programs over HTTP
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  paintshop serve
  paintshop serve --port 8080 --no-open --public-url https://paint.example.com")]
pub(super) struct Flags {
    /// The port on this computer; 0 picks a free one [default: 8765, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open the page in a browser
    #[arg(long)]
    no_open: bool,
    /// The address at which your reverse proxy serves the page
    #[arg(long, value_name = "URL")]
    public_url: Option<PublicUrl>,
    /// The most memory that the server may hold, in megabytes
    #[arg(long, value_name = "MB", default_value_t = DEFAULT_MEGABYTES, value_parser = clap::value_parser!(u32).range(300..))]
    memory_limit: u32,
}

const DEFAULT_PORT: u16 = 8765;

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let bind = |port| {
        Server::bind(port, flags.public_url.clone())
            .map_err(|error| anyhow::anyhow!("cannot listen on port {port}: {error}"))
    };
    let server = flags.port.map_or_else(|| bind(DEFAULT_PORT).or_else(|_| bind(0)), bind)?;
    let interrupt = shell::catch_interrupt()?;
    let address = server.address();
    shell::print(|out| writeln!(out, "{address}"))?;
    shell::tell("The page is at this address until you press Ctrl-C.");
    if !flags.no_open && open::that_detached(&address).is_err() {
        shell::tell("note: no browser could be started; open the address yourself");
    }
    server.run(flags.memory_limit, &interrupt)?;
    Ok(Exit::Interrupted)
}
