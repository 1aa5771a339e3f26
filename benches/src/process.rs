//! What a running program uses, from Linux's `/proc`.

use std::fs;

/// The contents of one file for each thread.
fn thread_files(pid: i32, file: &str) -> Vec<String> {
    let tasks = fs::read_dir(format!("/proc/{pid}/task")).unwrap();
    tasks.flat_map(|task| fs::read_to_string(task.unwrap().path().join(file))).collect()
}

pub fn children(pid: i32) -> Vec<i32> {
    thread_files(pid, "children")
        .join(" ")
        .split_whitespace()
        .map(|pid| pid.parse().unwrap())
        .collect()
}

/// The CPU time so far, in steps of 10 ms. It includes threads that have ended.
pub fn cpu_seconds(pid: i32) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
    let user_and_system = stat.rsplit(") ").next().unwrap().split(' ').skip(11).take(2);
    user_and_system.map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}

/// The resident memory now.
pub fn current_megabytes(pid: i32) -> f64 {
    megabytes(pid, "VmRSS")
}

/// The most resident memory so far.
pub fn peak_megabytes(pid: i32) -> f64 {
    megabytes(pid, "VmHWM")
}

fn megabytes(pid: i32, field: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
}

/// A text such as `8.8 MB, 40 open files`.
pub fn memory_and_files(pid: i32) -> String {
    let files = fs::read_dir(format!("/proc/{pid}/fd")).unwrap().count();
    format!("{:.1} MB, {files} open files", current_megabytes(pid))
}
