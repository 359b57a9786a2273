# The autoscaler sets the number of replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: workers
spec:
  selector:
    matchLabels: {app: worker}
  template:
    metadata:
      labels: {app: worker}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true}
      terminationGracePeriodSeconds: 30
      containers:
        - name: worker
          image: stokesd
          args: [worker, "--server=http://coordinator:8650", --log-format=json]
          env:
            - name: STOKESD_TOKEN
              valueFrom:
                secretKeyRef: {name: stokesd, key: STOKESD_WORK_TOKEN}
          # A worker reads these limits from its cgroup, and takes only what fits.
          resources:
            limits: {cpu: "4", memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
