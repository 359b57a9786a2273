//! How a worker is told to work.

use std::time::Duration;

use stokesd_common::wire::{CampaignId, WorkerId};

/// How a worker presents itself, and when it stops.
#[derive(Debug, Clone)]
pub struct WorkerOptions {
    /// Starting under the id of a dead worker frees that worker's leases at once.
    pub id: WorkerId,
    /// Work on this campaign alone.
    pub campaign: Option<CampaignId>,
    /// Stop after the coordinator has had no work for this long.
    pub exit_when_idle: Option<Duration>,
}
