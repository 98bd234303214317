{{- if .Values.migration.enabled }}
{{- /* A hook runs before the release's own objects exist or change, so it brings copies of those it needs. */}}
{{- $name := print (include "triager.fullname" .) "-migrate" }}
{{- $hook := dict "helm.sh/hook" "pre-install,pre-upgrade" "helm.sh/hook-delete-policy" "before-hook-creation,hook-succeeded" }}
{{- $before := merge (dict "helm.sh/hook-weight" "-1") $hook }}
{{- $metadata := dict "root" . "component" "migration" "name" $name }}
apiVersion: v1
kind: ConfigMap
{{ include "triager.metadata" (set $metadata "annotations" $before) }}
data:
  {{- include "triager.files" . | fromJson | toYaml | nindent 2 }}
{{- if .Values.serviceAccount.create }}
---
apiVersion: v1
kind: ServiceAccount
{{ include "triager.metadata" (set $metadata "annotations" (merge dict $before .Values.serviceAccount.annotations)) }}
automountServiceAccountToken: false
{{- end }}
{{- with .Values.networkPolicy }}
{{- if .enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
{{ include "triager.metadata" (set $metadata "annotations" $before) }}
spec:
  podSelector:
    matchLabels:
      {{- include "triager.selector" (list $ "migration") | nindent 6 }}
  policyTypes: [Ingress, Egress]
  egress:
    {{- include "triager.egress" (list $ "dns" "postgres") | nindent 4 }}
{{- end }}
{{- end }}
---
apiVersion: batch/v1
kind: Job
{{ include "triager.metadata" (set $metadata "annotations" $hook) }}
spec:
  backoffLimit: {{ int .Values.migration.backoffLimit }}
  activeDeadlineSeconds: {{ int .Values.migration.activeDeadlineSeconds }}
  template:
    metadata:
      labels:
        {{- merge (include "triager.labels" (list . "migration") | fromYaml) .Values.migration.podLabels | toYaml | nindent 8 }}
      {{- with .Values.migration.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      restartPolicy: Never
      serviceAccountName: {{ .Values.serviceAccount.create | ternary $name (include "triager.serviceAccountName" .) | quote }}
      {{- include "triager.pod" (dict "root" . "configMap" $name) | nindent 6 }}
      initContainers:
        - name: check
          args: [config, check, /etc/triager/config/triager.yaml]
          {{- include "triager.container" . | nindent 10 }}
      containers:
        - name: migrate
          args: [migrate, --config, /etc/triager/config/triager.yaml]
          {{- include "triager.container" . | nindent 10 }}
{{- end }}
