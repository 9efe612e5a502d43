//! The native half of `cargo xtask bench`. Each command prints JSON for `benches/native.mjs`.

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use plancompare_core::{Catalog, Input, Options, normalize};
use rustix::time::{ClockId, clock_gettime};
use serde_json::{Value, json};

const FEWEST_ROUNDS: usize = 3;
const LEAST_TIME: Duration = Duration::from_millis(200);

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["vendors"] => json!(plancompare_sandbox::VENDORS),
        ["generate", vendor, count, file] => {
            let reply = plancompare_sandbox::list_reply(vendor, count.parse()?).context("no such vendor")?;
            fs::write(file, reply)?;
            Value::Null
        }
        ["time", "normalize", file] => {
            let bytes = fs::read(file)?;
            json!({ "ms": best_milliseconds(|| read(&bytes))? })
        }
        ["time", "value", file] => {
            let bytes = fs::read(file)?;
            json!({ "ms": best_milliseconds(|| Ok(serde_json::from_slice::<Value>(&bytes)?))? })
        }
        ["once", file] => once(file)?,
        _ => bail!("usage: vendors | generate VENDOR COUNT FILE | time normalize|value FILE | once FILE"),
    };
    println!("{result}");
    Ok(())
}

fn read(bytes: &[u8]) -> Result<Catalog> {
    Ok(normalize(&[Input { name: "", bytes }], &Options::default())?)
}

/// Freeing the result is not timed.
fn best_milliseconds<T>(work: impl Fn() -> Result<T>) -> Result<f64> {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < FEWEST_ROUNDS || began.elapsed() < LEAST_TIME {
        let start = processor_time();
        let _result = black_box(work()?);
        times.push(processor_time() - start);
    }
    Ok(times.iter().min().map_or(0.0, |best| best.as_secs_f64() * 1000.0))
}

/// Unlike the clock on the wall, it stands still while other programs run.
fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

/// A process's first call. `peak` is how far it and loading the file raise the peak resident size.
fn once(file: &str) -> Result<Value> {
    let before = peak_resident_bytes()?;
    let bytes = fs::read(file)?;
    let start = processor_time();
    let catalog = black_box(read(&bytes)?);
    let ms = (processor_time() - start).as_secs_f64() * 1000.0;
    Ok(json!({ "plans": catalog.plans.len(), "ms": ms, "peak": peak_resident_bytes()? - before }))
}

fn peak_resident_bytes() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status").context("measuring memory needs Linux")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no VmHWM")?;
    Ok(line.trim_end_matches("kB").trim().parse::<u64>()? * 1024)
}
