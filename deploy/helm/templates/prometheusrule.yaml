{{- with .Values.prometheusRule }}
{{- if .enabled }}
{{- $selector := .selector | default (printf "namespace=%q,job=%q" $.Release.Namespace (include "triager.fullname" $)) }}
{{- $group := ($.Files.Get "files/alerts.yaml" | fromYaml).groups | first }}
{{- $unknown := keys .overrides }}
{{- $rules := list }}
{{- range $rule := $group.rules }}
  {{- $unknown = without $unknown $rule.alert }}
  {{- $override := get $.Values.prometheusRule.overrides $rule.alert | default dict }}
  {{- if dig "enabled" true $override }}
    {{- $rule = mergeOverwrite $rule (dict "labels" (deepCopy $.Values.prometheusRule.alertLabels)) (omit $override "enabled") }}
    {{- $rules = append $rules (set $rule "expr" (replace "job=\"triager\"" $selector $rule.expr)) }}
  {{- end }}
{{- end }}
{{- with $unknown }}{{ fail (printf "prometheusRule.overrides: no alert is named %s" (sortAlpha . | join " or ")) }}{{ end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "triager.metadata" (dict "root" $ "labels" .labels) }}
spec:
  groups:
    - name: {{ $group.name }}
      rules:
        {{- toYaml $rules | nindent 8 }}
{{- end }}
{{- end }}
