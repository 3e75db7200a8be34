# An install step shares its worker's network, so only these rules restrict it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-all
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: app
spec:
  podSelector:
    matchExpressions:
      - { key: app, operator: In, values: [server, worker] }
  policyTypes: [Ingress, Egress]
  ingress:
    # The ingress controller and Prometheus.
    - from:
        - namespaceSelector: {}
      ports:
        - port: 3000
  egress:
    - to:
        - podSelector:
            matchLabels: { app: redis }
      ports:
        - port: 6379
    - to:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: kube-system }
      ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
    # GitHub and the package indexes: public addresses, over HTTPS. Not the cluster, the private network or the
    # cloud's metadata service. Add a rule for a GitHub Enterprise Server or an index with a private address.
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
      ports:
        - port: 443
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels: { app: redis }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app, operator: In, values: [server, worker] }
      ports:
        - port: 6379
