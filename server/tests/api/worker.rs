//! A worker that does each step only when a test tells it to.

use reqwest::{Method, RequestBuilder};
use serde_json::json;
use stokesd_common::wire::{
    Failure, FailureKind, HeartbeatReply, Lease, LeaseReply, LeaseToken, NumberedSample, Receipt,
    Registered, Registration, SamplePost, WorkerId,
};
use stokesd_physics::PHYSICS_VERSION;

use crate::harness::{Server, accepted, eventually, status_of};
use crate::synthetic;

pub(crate) struct Worker<'a> {
    pub id: WorkerId,
    server: &'a Server,
    registration: Registration,
}

impl<'a> Worker<'a> {
    pub(crate) async fn join(server: &'a Server, cores: u32) -> Self {
        Self::join_as(server, synthetic::registration(cores)).await
    }

    pub(crate) async fn join_as(server: &'a Server, registration: Registration) -> Self {
        let worker = Self {
            id: WorkerId::random(),
            server,
            registration,
        };
        worker.register().await;
        worker
    }

    pub(crate) async fn register(&self) {
        let request = self.server.request(Method::PUT, &self.path(""));
        accepted::<Registered>(request.json(&self.registration)).await;
    }

    pub(crate) fn path(&self, rest: &str) -> String {
        format!("/v1/workers/{}{rest}", self.id)
    }

    pub(crate) async fn ask(&self, idle: bool) -> Option<Lease> {
        let request = json!({"cores": self.registration.cores, "idle": idle});
        let request = self.server.post(&self.path("/leases")).json(&request);
        accepted::<LeaseReply>(request).await.lease
    }

    pub(crate) async fn lease(&self) -> Lease {
        self.ask(false).await.expect("there is work")
    }

    pub(crate) async fn heartbeat(&self, leases: &[LeaseToken]) -> Vec<LeaseToken> {
        let request = self.server.post(&self.path("/heartbeat"));
        accepted::<HeartbeatReply>(request.json(&json!({"leases": leases})))
            .await
            .revoked
    }

    pub(crate) fn posting(&self, lease: &Lease) -> RequestBuilder {
        self.server
            .post(&format!("/v1/leases/{}/samples", lease.token))
    }

    /// Posts some of a lease's samples, and returns how many were new.
    pub(crate) async fn post(&self, lease: &Lease, indices: &[u64]) -> u64 {
        let request = self.posting(lease).json(&samples(lease, indices));
        accepted::<Receipt>(request).await.stored
    }

    pub(crate) async fn finish(&self, lease: &Lease) -> u64 {
        self.post(lease, &lease.indices).await
    }

    /// Works until nothing is on offer, and returns how many samples it delivered.
    pub(crate) async fn drain(&self) -> u64 {
        let mut stored = 0;
        while let Some(lease) = self.ask(false).await {
            stored += self.finish(&lease).await;
        }
        stored
    }

    pub(crate) async fn fail(&self, lease: &Lease, index: u64, kind: FailureKind, reason: &str) {
        let failure = Failure {
            index,
            kind,
            reason: reason.into(),
        };
        let request = self
            .server
            .post(&format!("/v1/leases/{}/failures", lease.token));
        assert_eq!(status_of(request.json(&failure)).await, 204);
    }

    /// Falls silent for a long time, and waits for the coordinator to notice.
    pub(crate) async fn die(&self) {
        let silence = "UPDATE workers SET seen_at = now() - interval '2 hours' WHERE id";
        self.server
            .database
            .execute(&format!("{silence} = '{}'", self.id))
            .await;
        self.let_leases_expire().await;
    }

    pub(crate) async fn let_leases_expire(&self) {
        let (database, id) = (&self.server.database, self.id);
        let expire = "UPDATE leases SET expires_at = now() - interval '1 hour' WHERE worker_id";
        database.execute(&format!("{expire} = '{id}'")).await;
        let live = format!("leases WHERE live AND worker_id = '{id}'");
        eventually(async || database.count(&live).await == 0).await;
    }
}

pub(crate) fn samples(lease: &Lease, indices: &[u64]) -> SamplePost {
    let numbered = |&index: &u64| NumberedSample {
        index,
        seconds: lease.seconds_each,
        sample: synthetic::sample(&lease.recipe, index),
    };
    SamplePost {
        physics_version: PHYSICS_VERSION,
        samples: indices.iter().map(numbered).collect(),
    }
}
