# Needs KEDA, and a Prometheus that scrapes the servers.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef:
    name: worker
  # One worker always runs, so that a command gets its reaction at once.
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        # Every server reports the same queue.
        query: sum(max by (state) (fix_tests_queue_jobs{lane="work", state=~"waiting|active"}))
        threshold: "4"
