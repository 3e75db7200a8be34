apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: fix-tests
resources:
  - redis.yaml
  - server.yaml
  - worker.yaml
  - autoscaling.yaml
  - network-policy.yaml
images:
  # Build the Dockerfile, push it to your registry, and set its name here.
  - name: fix-tests
    newName: registry.example.com/fix-tests
    newTag: 0.1.0
