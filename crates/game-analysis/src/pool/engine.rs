//! An engine that is started again after a failure.

use uci_engine::{Engine, EngineConfig, ObeyedLimits, StartError};
use uci_filter::{EngineProfile, SearchRequest, SearchResult};

use super::SearchError;

pub(super) struct RestartingEngine {
    config: EngineConfig,
    profile: EngineProfile,
    running: Option<Engine>,
}

impl RestartingEngine {
    /// Starts the first copy of an engine, and finds out which limits it obeys.
    pub(super) async fn start(mut config: EngineConfig) -> Result<RestartingEngine, StartError> {
        let program = config.program.clone();
        let failed = |cause| StartError::new(&program, cause);
        let mut engine = Engine::start(&config).await.map_err(failed)?;
        config.obeyed = engine.learn_limits(&config).await.map_err(failed)?;
        warn_of_ignored_limits(&engine.profile().name, config.obeyed);
        Ok(RestartingEngine { config, profile: engine.profile().clone(), running: Some(engine) })
    }

    pub(super) fn unstarted_copy(&self) -> RestartingEngine {
        let (config, profile) = (self.config.clone(), self.profile.clone());
        RestartingEngine { config, profile, running: None }
    }

    pub(super) fn profile(&self) -> &EngineProfile {
        &self.profile
    }

    pub(super) fn obeyed_limits(&self) -> ObeyedLimits {
        self.config.obeyed
    }

    pub(super) async fn ensure_running(&mut self) -> Result<&mut Engine, StartError> {
        let engine = match self.running.take() {
            Some(engine) => engine,
            None => Engine::start(&self.config)
                .await
                .map_err(|cause| StartError::new(&self.config.program, cause))?,
        };
        Ok(self.running.insert(engine))
    }

    /// Call [`stop`](RestartingEngine::stop) if this fails or is cancelled.
    pub(super) async fn search(
        &mut self,
        request: &SearchRequest,
    ) -> Result<SearchResult, SearchError> {
        Ok(self.ensure_running().await?.search(request).await?)
    }

    pub(super) async fn stop(&mut self) {
        if let Some(engine) = self.running.take() {
            engine.stop().await;
        }
    }
}

fn warn_of_ignored_limits(name: &str, obeyed: ObeyedLimits) {
    let ignored = obeyed.ignored();
    if obeyed.needs_stop() {
        tracing::warn!(
            "{name} obeys no limit of `go`, so it is told to stop after a time; if it stops \
             sooner, its verdicts may be wrong"
        );
    } else if !ignored.is_empty() {
        tracing::warn!(
            "{name} ignores `go {}`, or does not show that it obeys; it gets another limit, \
             for about the same effort",
            ignored.join("` and `go ")
        );
    }
}
