apiVersion: v1
kind: ConfigMap
{{ include "triager.metadata" (dict "root" .) }}
data:
  {{- include "triager.files" . | fromJson | toYaml | nindent 2 }}
