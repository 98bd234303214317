image:
  repository: registry.example:5000/security/triager
  tag: "1.10"
imagePullSecrets: [{name: registry}]
config:
  kafka:
    brokers: [a.kafka.example:9093, b.kafka.example:9093, "[2001:db8::1]:9094"]
    topics: [llm-events, "2026"]
    buffer_bytes: 67108864
    drain_timeout: 1m30s
    sasl: {mechanism: SCRAM-SHA-512, username: triager}
  slack:
    channel: "#security"
    routes: [{tier: critical, channel: "#pager"}]
  detectors:
    signature: {timeout: 2s}
secretRefs:
  TRIAGER_DATABASE_URL: {name: postgres-app, key: uri}
  TRIAGER_KAFKA_SASL_PASSWORD: {name: kafka-user, key: password}
  TRIAGER_SLACK_TOKEN: {name: slack, key: token}
kafkaTLS: {existingSecret: kafka-tls, certKey: tls.crt, keyKey: tls.key}
rules:
  files:
    project.yar: |
      // Helm must leave {{ this }} alone, and "ü", tabs	and trailing spaces.  
      rule project_name {
        meta:
          severity = "high"
        strings:
          $name = "project bluebird" nocase
        condition:
          $name
      }
serviceAccount:
  annotations: {identity.example/role: triager}
migration:
  podLabels: {mesh.example/inject: "false"}
  podAnnotations: {mesh.example/inject: "false"}
ingress:
  enabled: true
  className: public
  host: triager.example
  tls: {secretName: triager-tls}
  annotations: {issuer.example/name: public}
autoscaling: {kind: keda, lagPerWorker: 2000000}
networkPolicy:
  enabled: true
  from:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: ingress}}
  postgres:
    to: [{ipBlock: {cidr: 192.0.2.0/24}}]
  https: {ports: []}
  kafka: {ports: [9095]}
  extraEgress:
    - ports: [{protocol: TCP, port: 3128}]
serviceMonitor:
  enabled: true
  labels: {release: prometheus}
  relabelings: [{action: labeldrop, regex: endpoint}]
prometheusRule:
  enabled: true
  alertLabels: {team: security}
  overrides:
    TriagerNoTraffic: {enabled: false}
    TriagerBehind: {for: 1h, labels: {severity: critical}}
dashboard: {enabled: true}
deploymentAnnotations: {reload.example/auto: "true"}
podAnnotations: {note.example/owner: security}
podLabels: {team: security, app.kubernetes.io/name: other}
extraEnv: [{name: TRIAGER_LOG_LEVEL, value: debug}, {name: GOMEMLIMIT, value: 600MiB}]
extraVolumes: [{name: postgres-ca, secret: {secretName: kafka-tls}}]
extraVolumeMounts: [{name: postgres-ca, mountPath: /etc/triager/postgres, readOnly: true}]
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: dedicated, operator: Exists}]
priorityClassName: important
affinity:
  nodeAffinity:
    requiredDuringSchedulingIgnoredDuringExecution:
      nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/arch, operator: In, values: [amd64]}]}]
