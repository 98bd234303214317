{{/* Takes the root, and then the names of the destinations in networkPolicy. */}}
{{- define "triager.egress" -}}
{{- $values := (first .).Values }}
{{- $rules := list }}
{{- range $name := rest . }}
  {{- $destination := get $values.networkPolicy $name }}
  {{- $numbers := $destination.ports }}
  {{- if eq $name "kafka" }}
    {{- range $values.config.kafka.brokers }}{{ $numbers = append $numbers (splitList ":" . | last) }}{{ end }}
  {{- end }}
  {{- $ports := list }}
  {{- range $numbers }}
    {{- $ports = append $ports (dict "protocol" "TCP" "port" (int .)) }}
    {{- if eq $name "dns" }}{{ $ports = append $ports (dict "protocol" "UDP" "port" (int .)) }}{{ end }}
  {{- end }}
  {{- /* A rule without ports would open all of them. */}}
  {{- if $ports }}
    {{- $rules = append $rules (merge (dict "ports" (uniq $ports)) (empty $destination.to | ternary dict (pick $destination "to"))) }}
  {{- end }}
{{- end }}
{{- concat $rules $values.networkPolicy.extraEgress | toYaml }}
{{- end }}
