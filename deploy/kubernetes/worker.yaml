apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: { app: worker }
  template:
    metadata:
      labels: { app: worker }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "3000" }
    spec:
      automountServiceAccountToken: false
      # Long enough for a step to reach its time limit. If a job takes longer, another worker takes it over.
      terminationGracePeriodSeconds: 960
      # bubblewrap has to create namespaces and mount its own /proc. Kubernetes unmasks /proc only in a pod
      # that has its own user namespace.
      hostUsers: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: Unconfined }
        appArmorProfile: { type: Unconfined }
      containers:
        - name: worker
          image: fix-tests
          args: [work]
          envFrom:
            - secretRef: { name: fix-tests }
          env:
            - name: FIX_TESTS_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@redis:6379
            # A worker does not need it.
            - { name: WEBHOOK_SECRET, value: "" }
          ports:
            - { name: http, containerPort: 3000 }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 20
            # Unpacking a large clone blocks the worker for a while.
            timeoutSeconds: 10
            failureThreshold: 12
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 10
          resources:
            requests: { cpu: "1", memory: 2Gi }
            # Two jobs at a time, each with 2 GB of memory and 2 GB of files in memory.
            limits: { memory: 9Gi }
          securityContext:
            procMount: Unmasked
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          emptyDir: { sizeLimit: 8Gi }
