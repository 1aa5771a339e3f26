//! Chooses the next position for each free engine.

use uci_filter::SearchRequest;

use super::{
    Action, Order, Scheduler, Slot, SlotId, StepId, TaskId,
    task::{StepState, TaskState},
};

type TaskEntry<'a> = (&'a TaskId, &'a TaskState);

impl Scheduler {
    /// Slots that can continue a run choose first. Otherwise their runs would look unassigned, and
    /// another slot would take them.
    pub(super) fn assign_free_slots(&mut self) {
        for slot in 0..self.slots.len() {
            if !self.slots[slot].is_busy()
                && let Some(next_in_run) = self.next_in_run(slot)
                && let Some(step_id) = self.choose_step(Some(next_in_run))
            {
                self.start_search(slot, step_id);
            }
        }
        for slot in 0..self.slots.len() {
            if !self.slots[slot].is_busy() {
                let Some(step_id) = self.choose_step(None) else { return };
                self.start_search(slot, step_id);
            }
        }
    }

    /// The step below the slot's last one, if that step is waiting.
    fn next_in_run(&self, slot: usize) -> Option<StepId> {
        let StepId { task, step } = self.slots[slot].step_id?;
        let below = step.checked_sub(1)?;
        let is_waiting = self.tasks.get(&task)?.steps[below].state == StepState::Waiting;
        is_waiting.then_some(StepId { task, step: below })
    }

    /// Returns `None` if no step is waiting.
    fn choose_step(&self, next_in_run: Option<StepId>) -> Option<StepId> {
        let (&task, state) = match (self.urgent_task(), next_in_run) {
            (Some((&urgent, _)), Some(next)) if next.task == urgent => return Some(next),
            (Some(urgent), _) => urgent,
            (None, Some(next)) => return Some(next),
            (None, None) => self.task_to_help()?,
        };
        Some(StepId { task, step: state.step_to_join_at()? })
    }

    /// The tasks that have waiting steps, oldest first.
    fn waiting_tasks(&self) -> impl Iterator<Item = TaskEntry<'_>> {
        self.tasks.iter().filter(|(_, state)| state.count(StepState::Waiting) > 0)
    }

    /// The task for which an engine must leave its run, if there is one.
    fn urgent_task(&self) -> Option<TaskEntry<'_>> {
        if let Some(move_task) = self.waiting_tasks().find(|(_, state)| state.is_move()) {
            return Some(move_task);
        }
        if let Some(at_risk) = self.task_at_risk() {
            return Some(at_risk);
        }
        self.waiting_tasks().find(|(_, state)| state.task.is_awaited)
    }

    /// The first task that will miss its deadline with the engines that it has. But a task with an
    /// even earlier deadline always keeps one engine.
    fn task_at_risk(&self) -> Option<TaskEntry<'_>> {
        let (id, at_risk) = self
            .waiting_tasks()
            .filter(|(_, state)| state.needs_more_engines(self.now))
            .min_by_key(|(_, state)| state.task.deadline)?;
        let earlier_without_engine = self.waiting_tasks().find(|(_, other)| {
            other.count(StepState::Searching) == 0
                && other.task.deadline.is_some()
                && other.task.deadline < at_risk.task.deadline
        });
        Some(earlier_without_engine.unwrap_or((id, at_risk)))
    }

    /// The task for an engine without a run: the oldest one with an unassigned run, or else the one
    /// whose longest run will take the most time.
    fn task_to_help(&self) -> Option<TaskEntry<'_>> {
        let has_unassigned_run = |(_, state): &TaskEntry| state.unassigned_runs().next().is_some();
        if let Some(task) = self.waiting_tasks().find(has_unassigned_run) {
            return Some(task);
        }
        self.waiting_tasks().max_by_key(|(_, state)| {
            let steps = state.longest_run().map_or(0, |run| run.len());
            state.search_time * steps as u32
        })
    }

    fn start_search(&mut self, slot: usize, step_id: StepId) {
        let Some(TaskState { task, steps, .. }) = self.tasks.get_mut(&step_id.task) else { return };
        let step = &mut steps[step_id.step];
        step.state = StepState::Searching;
        let mut request =
            SearchRequest::new(task.game.clone(), step.ply, task.goal, task.limits.clone());
        request.clear_hash = self.slots[slot].task() != Some(step_id.task);
        self.slots[slot] = Slot { step_id: Some(step_id), busy_since: Some(self.now) };
        let order = Order::Search { engine: task.engine, request: Box::new(request) };
        self.actions.push_back(Action::Engine(SlotId(slot), order));
    }
}
