{{- with .Values.autoscaling }}
{{- if eq .kind "hpa" }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
{{ include "triager.metadata" (dict "root" $) }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ include "triager.fullname" $ | quote }}}
  minReplicas: {{ int .minReplicas }}
  maxReplicas: {{ int .maxReplicas }}
  metrics:
    {{- if .hpa.cpuUtilization }}
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ int .hpa.cpuUtilization }}}
    {{- end }}
    {{- if .hpa.lagMetric }}
    - type: Pods
      pods:
        metric: {name: {{ quote .hpa.lagMetric }}}
        target: {type: AverageValue, averageValue: {{ int .lagPerWorker | quote }}}
    {{- end }}
  {{- with .behavior }}
  behavior:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
{{- end }}
