{{- define "triager.name" -}}
{{ .Values.nameOverride | default .Chart.Name | trunc 63 | trimSuffix "-" }}
{{- end }}

{{/* Short enough for the longest suffix. */}}
{{- define "triager.fullname" -}}
{{- $name := include "triager.name" . }}
{{- $full := contains $name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name $name) }}
{{- .Values.fullnameOverride | default $full | replace "." "-" | trunc 53 | trimSuffix "-" }}
{{- end }}

{{- define "triager.serviceAccountName" -}}
{{ .Values.serviceAccount.name | default (.Values.serviceAccount.create | ternary (include "triager.fullname" .) "default") }}
{{- end }}

{{/* Takes the root and a component. */}}
{{- define "triager.selector" -}}
{{- $root := first . -}}
app.kubernetes.io/name: {{ include "triager.name" $root | quote }}
app.kubernetes.io/instance: {{ $root.Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Takes the root and a component. */}}
{{- define "triager.labels" -}}
{{- $root := first . -}}
{{ include "triager.selector" . }}
app.kubernetes.io/version: {{ regexReplaceAll "[^A-Za-z0-9]+$" ($root.Values.image.tag | default $root.Chart.AppVersion | trunc 63) "" | quote }}
app.kubernetes.io/managed-by: {{ $root.Release.Service }}
helm.sh/chart: {{ printf "%s-%s" $root.Chart.Name $root.Chart.Version | replace "+" "_" | trunc 63 | trimSuffix "-" }}
{{- end }}

{{/* Takes root, and optionally component, suffix, name, namespace, labels and annotations. */}}
{{- define "triager.metadata" -}}
metadata:
  name: {{ .name | default (print (include "triager.fullname" .root) (.suffix | default "")) | quote }}
  namespace: {{ .namespace | default .root.Release.Namespace | quote }}
  labels:
    {{- $own := include "triager.labels" (list .root (.component | default "worker")) | fromYaml }}
    {{- merge $own (.labels | default dict) | toYaml | nindent 4 }}
  {{- with .annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
