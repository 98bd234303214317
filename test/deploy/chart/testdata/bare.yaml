# All that can be left out is. OpenShift chooses the user and groups itself.
replicaCount: 0
existingSecret: ""
secretRefs:
  TRIAGER_DATABASE_URL: {name: postgres-app, key: uri}
  TRIAGER_SECRET_KEY: {name: triager, key: TRIAGER_SECRET_KEY}
migration: {enabled: false}
podDisruptionBudget: {enabled: false}
serviceAccount: {create: false}
podSecurityContext: {runAsUser: null, runAsGroup: null, fsGroup: null}
resources: null
topologySpreadConstraints: []
preStopSeconds: 0
strategy: {type: Recreate}
