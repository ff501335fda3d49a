{{- $name := include "biolattice.name" . }}
{{- $labels := merge (include "biolattice.labels" . | fromYaml) .Values.monitoring.labels }}
{{- if .Values.monitoring.serviceMonitor }}
{{- if not .Values.signIn.usersSecret }}{{ fail "monitoring.serviceMonitor signs in as a user, so it needs signIn.usersSecret" }}{{ end }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  labels: {{ toJson $labels }}
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "biolattice.selector" . | nindent 6 }}
      app.kubernetes.io/component: metrics
  endpoints:
    - port: http
      path: /q/metrics
      basicAuth:
        username: {name: {{ .Values.monitoring.secret | quote }}, key: username}
        password: {name: {{ .Values.monitoring.secret | quote }}, key: password}
      {{- if .Values.http.https }}
      scheme: https
      tlsConfig:
        serverName: {{ $name }}.{{ .Release.Namespace }}.svc
        ca:
          secret: {name: {{ .Values.tls.secret | quote }}, key: ca.crt}
      {{- end }}
{{- end }}
{{- if .Values.monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  labels: {{ toJson $labels }}
spec: {{- .Files.Get "alerts.yml" | nindent 2 }}
{{- end }}
