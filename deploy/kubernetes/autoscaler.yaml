# Scales the workers on the queue's depth, down to none. The depth counts leased configurations
# too, so the last worker stays until its samples are in.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: workers
spec:
  scaleTargetRef: {name: workers}
  minReplicaCount: 0
  maxReplicaCount: 100
  pollingInterval: 15
  cooldownPeriod: 120
  triggers:
    - type: metrics-api
      metadata:
        url: http://coordinator.stokesd.svc:8650/metrics
        format: prometheus
        valueLocation: stokesd_queue_depth
        # Configurations for each worker: some minutes of work for four cores at N = 800.
        targetValue: "200"
        authMode: bearer
      authenticationRef: {name: read-token}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: read-token
spec:
  secretTargetRef:
    - {parameter: token, name: stokesd, key: STOKESD_READ_TOKEN}
