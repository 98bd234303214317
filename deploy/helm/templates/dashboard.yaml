{{- with .Values.dashboard }}
{{- if .enabled }}
apiVersion: v1
kind: ConfigMap
{{ include "triager.metadata" (dict "root" $ "suffix" "-dashboard" "namespace" .namespace "labels" .labels "annotations" .annotations) }}
data:
  triager.json: |
    {{- $.Files.Get "files/dashboard.json" | trim | nindent 4 }}
{{- end }}
{{- end }}
