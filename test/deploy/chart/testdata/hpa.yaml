image:
  digest: sha256:0000000000000000000000000000000000000000000000000000000000000000
autoscaling:
  kind: hpa
  hpa: {lagMetric: triager_kafka_lag}
rules: {existingConfigMap: own-rules, keepBundled: false}
resources:
  limits: {cpu: 1.5, memory: 2000000000}
service: {type: NodePort, port: 80}
ingress: {enabled: true, host: triager.example, tls: {enabled: false}, hideMetrics: false}
podDisruptionBudget: {maxUnavailable: 25%}
networkPolicy: {enabled: true, from: []}
serviceAccount: {create: false, name: own-account}
