//! The speed comparison. See `--help`.

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use ll1_bench::inputs::Files;
use ll1_bench::measure::{medians, repeat};
use ll1_bench::race::{Outcome, Race};
use ll1_bench::workloads::WORKLOADS;

const USAGE: &str = "\
usage: cargo run --release -- [OPTIONS] [FILE...]

Times ll1 and its peers on .json, .stmt, .toml and .lua files. A language with no file gets generated input.
The last column is time relative to the first row: above 1, the first row is faster.

  -w, --workload NAME    only this workload; may be repeated
  -i, --input NAME       only this input; may be repeated
  -c, --contender NAME   only this contender; may be repeated
  -r, --rounds N         take the median of N rounds [default: 31]
      --repeat N         for a profiler: run N times, with no check and no timing.

Workloads:";

struct Options {
    workloads: Vec<String>,
    inputs: Vec<String>,
    contenders: Vec<String>,
    rounds: usize,
    repeat: Option<usize>,
}

/// The time of a contender over that of the first, in one race.
type Ratio = (&'static str, f64);

fn main() -> ExitCode {
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains(["-h", "--help"]) {
        println!("{USAGE}");
        WORKLOADS.iter().for_each(|(name, about, _)| println!("  {name:10} {about}"));
        return ExitCode::SUCCESS;
    }
    let (fault, status) = match parse(arguments).map(|(options, files)| run(&options, files)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(fault)) => (fault, 1),
        Err(fault) => (format!("{fault}; see --help"), 2),
    };
    eprintln!("error: {fault}");
    ExitCode::from(status)
}

fn parse(mut arguments: pico_args::Arguments) -> Result<(Options, Files), Box<dyn Error>> {
    let options = Options {
        workloads: arguments.values_from_str(["-w", "--workload"])?,
        inputs: arguments.values_from_str(["-i", "--input"])?,
        contenders: arguments.values_from_str(["-c", "--contender"])?,
        rounds: arguments.opt_value_from_str(["-r", "--rounds"])?.map_or(31, NonZeroUsize::get),
        repeat: arguments.opt_value_from_str("--repeat")?,
    };
    if let Some(unknown) = options.workloads.iter().find(|&name| WORKLOADS.iter().all(|(known, ..)| known != name)) {
        return Err(format!("no workload is called {unknown}").into());
    }
    let paths: Vec<PathBuf> = arguments.finish().into_iter().map(PathBuf::from).collect();
    Ok((options, Files::read(&paths)?))
}

fn passes(filter: &[String], name: &str) -> bool {
    filter.is_empty() || filter.iter().any(|wanted| wanted == name)
}

fn run(options: &Options, mut files: Files) -> Outcome {
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its times mean nothing; pass --release");
    }
    let mut held_any = false;
    for (name, about, workload) in WORKLOADS.iter().filter(|(name, ..)| passes(&options.workloads, name)) {
        println!("{name}: {about}");
        let mut races = Vec::new();
        workload(&mut files, &mut |mut race| {
            race.contenders.retain(|contender| passes(&options.contenders, contender.name));
            if passes(&options.inputs, race.input) && !race.contenders.is_empty() {
                races.push(hold(options, &race).map_err(|fault| format!("{name}, {}: {fault}", race.input))?);
            }
            Ok(())
        })?;
        held_any |= !races.is_empty();
        print_means(&races);
        println!();
    }
    if held_any { Ok(()) } else { Err("no input and contender have those names".to_owned()) }
}

fn hold(options: &Options, race: &Race) -> Result<Vec<Ratio>, String> {
    if let Some(count) = options.repeat {
        for contender in &race.contenders {
            repeat(contender, count);
            println!("  {}: {} ran {count} times on {} bytes", race.input, contender.name, contender.bytes);
        }
        return Ok(Vec::new());
    }
    (race.verify)()?;
    println!("  {}, {} bytes", race.input, race.contenders[0].bytes);
    let times = medians(&race.contenders, options.rounds);
    let rows = race.contenders.iter().zip(&times).map(|(contender, time)| {
        let (seconds, ratio) = (time.as_secs_f64(), time.div_duration_f64(times[0]));
        let speed = contender.bytes as f64 / seconds / 1e6;
        println!("    {:18}{:10.3} ms{speed:9.1} MB/s{ratio:8.2}", contender.name, seconds * 1e3);
        (contender.name, ratio)
    });
    Ok(rows.collect())
}

fn print_means(races: &[Vec<Ratio>]) {
    let [first, _, ..] = races else { return };
    let means = first.iter().enumerate().skip(1).map(|(at, (name, _))| {
        let product: f64 = races.iter().map(|ratios| ratios[at].1).product();
        format!("{name} {:.2}", product.powf(1.0 / races.len() as f64))
    });
    if first.len() > 1 {
        println!("  geometric mean: {}", means.collect::<Vec<_>>().join(", "));
    }
}
