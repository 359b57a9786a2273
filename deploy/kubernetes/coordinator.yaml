apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  selector: {app: coordinator}
  ports:
    - {name: http, port: 8650}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  replicas: 2
  # Two versions must not serve one database while its schema changes. Workers ride out the gap.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: coordinator}
  template:
    metadata:
      labels: {app: coordinator}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true}
      containers:
        - name: coordinator
          image: stokesd
          args: [serve, "--listen=0.0.0.0:8650", --log-format=json]
          env:
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: stokesd, key: POSTGRES_PASSWORD}
            - name: DATABASE_URL
              value: postgres://stokesd:$(POSTGRES_PASSWORD)@database/stokesd
          envFrom:
            - secretRef: {name: stokesd}
          ports:
            - {name: http, containerPort: 8650}
          # /healthz fails while the database is away, which a restart would not mend.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 3
          livenessProbe:
            tcpSocket: {port: http}
          startupProbe:
            tcpSocket: {port: http}
            periodSeconds: 2
            failureThreshold: 900
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
