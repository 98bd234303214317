{{- include "triager.validate" . -}}
{{- $selector := include "triager.selector" (list . "worker") | fromYaml -}}
apiVersion: apps/v1
kind: Deployment
{{ include "triager.metadata" (dict "root" . "annotations" .Values.deploymentAnnotations) }}
spec:
  {{- if eq .Values.autoscaling.kind "none" }}
  replicas: {{ int .Values.replicaCount }}
  {{- end }}
  strategy:
    {{- eq .Values.strategy.type "Recreate" | ternary (pick .Values.strategy "type") .Values.strategy | toYaml | nindent 4 }}
  selector:
    matchLabels:
      {{- toYaml $selector | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (omit (include "triager.labels" (list . "worker") | fromYaml) "helm.sh/chart") .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        {{- merge (dict "checksum/config" (include "triager.files" . | sha256sum)) .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      serviceAccountName: {{ include "triager.serviceAccountName" . | quote }}
      terminationGracePeriodSeconds: {{ include "triager.gracePeriod" . }}
      {{- include "triager.pod" (dict "root" . "configMap" (include "triager.fullname" .)) | nindent 6 }}
      {{- with .Values.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.topologySpreadConstraints }}
      topologySpreadConstraints:
        {{- range . }}
        - {{ set (deepCopy .) "labelSelector" (.labelSelector | default (dict "matchLabels" $selector)) | toYaml | nindent 10 | trim }}
        {{- end }}
      {{- end }}
      containers:
        - name: triager
          args: [serve, --config, /etc/triager/config/triager.yaml]
          {{- include "triager.container" . | nindent 10 }}
          ports:
            - {name: http, containerPort: 8080}
          {{- range $probe, $path := dict "startup" "/healthz" "liveness" "/healthz" "readiness" "/readyz" }}
          {{ $probe }}Probe:
            {{- merge (dict "httpGet" (dict "path" $path "port" "http")) (get $.Values.probes $probe) | toYaml | nindent 12 }}
          {{- end }}
          {{- with .Values.preStopSeconds }}
          lifecycle:
            preStop:
              exec:
                command: [sleep, {{ int . | quote }}]
          {{- end }}
        {{- with .Values.extraContainers }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
