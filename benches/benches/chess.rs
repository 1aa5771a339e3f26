//! Every workload under criterion, for confidence intervals and for comparing two commits.

use std::time::Duration;

use benches::{corpus::Corpus, workloads};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

fn chess(criterion: &mut Criterion) {
    for workload in workloads::all(&Corpus::load()) {
        workload.check();
        let mut group = criterion.benchmark_group(workload.name);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
        for competitor in workload.competitors {
            let units = competitor.cases.iter().map(|case| case.units).sum();
            group.throughput(Throughput::Elements(units));
            group.bench_function(competitor.name, |timer| {
                timer.iter(|| {
                    for case in &competitor.cases {
                        case.run();
                    }
                })
            });
        }
    }
}

criterion_group!(benches, chess);
criterion_main!(benches);
