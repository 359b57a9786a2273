//! `stokesd slurm`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, ensure};
use stokesd_workflows::units;

use crate::api::ServerFlags;
use crate::{output, runtime};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many workers, each a task of one job array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    workers: u32,
    /// Cores for each worker
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=4096))]
    cores: u16,
    /// Memory for each core; `submit` prints what one job needs
    #[arg(long, value_name = "AMOUNT", default_value = "1G", value_parser = units::parse_memory)]
    memory_per_core: u64,
    /// Each worker's time limit: minutes, 12:00:00 or 2-00:00:00
    #[arg(long, default_value = "12:00:00", value_parser = units::parse_wall_time)]
    time: Duration,
    /// A worker gives its node back once there has been no work for this long
    #[arg(long, value_name = "S", default_value = "60", value_parser = units::parse_seconds)]
    exit_when_idle: Duration,
    /// Submit the script with sbatch and print the job's id, instead of printing the script
    #[arg(long)]
    submit: bool,
    /// More options for sbatch, such as --partition=short
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch_options: Vec<String>,
    #[command(flatten)]
    server: ServerFlags,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let api = args.server.api()?;
    let script = args.script(api.client.server(), &std::env::current_exe()?)?;
    if api.client.is_loopback() {
        tracing::warn!(
            "workers on other nodes cannot reach {}, which is each node's own loopback address. \
             Give the coordinator's host with --server, and start it with --listen 0.0.0.0:8650",
            api.client.server()
        );
    }
    if !args.submit {
        if args.server.token.is_some() && args.server.token_file.is_none() {
            output::note("The script holds no token. Have STOKESD_TOKEN set when you run sbatch.");
        }
        return output::text(script);
    }
    // A mistyped address is better found now than after a day in the queue.
    let health = api.client.request(reqwest::Method::GET, "/healthz");
    if let Err(error) = runtime::block_on(async { Ok(api.client.send(health).await?) }) {
        tracing::warn!("{error}; submitting anyway");
    }
    let mut sbatch = Command::new("sbatch");
    sbatch
        .arg("--parsable")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    sbatch.envs(
        args.server
            .token
            .iter()
            .map(|token| ("STOKESD_TOKEN", token)),
    );
    let mut child = sbatch
        .spawn()
        .context("cannot run sbatch (leave out --submit to print the script)")?;
    let written = child
        .stdin
        .take()
        .map(|mut input| input.write_all(script.as_bytes()));
    let answer = child.wait_with_output()?;
    ensure!(answer.status.success(), "sbatch refused the job");
    written.transpose()?;
    output::bytes(&answer.stdout)
}

impl Args {
    fn script(&self, server: &str, program: &Path) -> anyhow::Result<String> {
        let seconds = self.time.as_secs();
        let mut directives = vec![
            "--job-name=stokesd".to_owned(),
            format!("--array=1-{}", self.workers),
            "--ntasks=1".to_owned(),
            format!("--cpus-per-task={}", self.cores),
            format!("--mem-per-cpu={}M", self.memory_per_core.div_ceil(1 << 20)),
            format!(
                "--time={}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            ),
            "--output=stokesd-%A_%a.log".to_owned(),
            "--open-mode=append".to_owned(),
            "--requeue".to_owned(),
            "--export=ALL".to_owned(),
        ];
        if !self.sbatch_options.is_empty() {
            let options = self
                .sbatch_options
                .iter()
                .map(|option| directive_word(option));
            directives.push(options.collect::<anyhow::Result<Vec<_>>>()?.join(" "));
        }
        let mut command = format!(
            "exec {} worker --server {}",
            shell_path(program)?,
            shell_word(server)
        );
        for (flag, path) in [
            ("--token-file", &self.server.token_file),
            ("--ca-file", &self.server.ca_file),
        ] {
            if let Some(path) = path {
                command += &format!(" {flag} {}", shell_path(path)?);
            }
        }
        Ok(format!(
            "#!/bin/sh\n#SBATCH {}\n\n\
             # These would be the submitting job's.\n\
             unset SLURM_MEM_PER_NODE SLURM_STEP_TASKS_PER_NODE\n\
             # The worker reads its cores, memory and time limit from Slurm. `exec` lets SIGTERM reach it.\n\
             {command} --exit-when-idle {}\n",
            directives.join("\n#SBATCH "),
            self.exit_when_idle.as_secs_f64(),
        ))
    }
}

/// One word of an `#SBATCH` line, which is a comment to the shell for as long as it is one line.
fn directive_word(option: &str) -> anyhow::Result<String> {
    let is_special = |c: char| c.is_control() || c == '"' || c == '\\';
    ensure!(
        !option.contains(is_special),
        "an sbatch option cannot hold line breaks, double quotes or backslashes"
    );
    let needs_quotes = option.contains([' ', '#', '\'']);
    Ok(if needs_quotes {
        format!("\"{option}\"")
    } else {
        option.to_owned()
    })
}

fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn shell_path(path: &Path) -> anyhow::Result<String> {
    let path = std::path::absolute(path)?;
    let text = path
        .to_str()
        .with_context(|| format!("{} is not valid UTF-8", path.display()))?;
    Ok(shell_word(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_text_reaches_the_worker_as_text() {
        let text = "it's $HOME; `id` \"φ\"\n\\";
        let script = format!("printf %s {}", shell_word(text));
        let printed = Command::new("sh").args(["-c", &script]).output().unwrap();
        assert_eq!(printed.stdout, text.as_bytes());
        assert!(directive_word("--comment=a\necho b").is_err());
        assert_eq!(
            directive_word("--comment=a #b").unwrap(),
            "\"--comment=a #b\""
        );
    }
}
