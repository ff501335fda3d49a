{{- with .Values.http.ingress }}{{ if .enabled }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ include "biolattice.name" $ }}
  labels: {{- include "biolattice.labels" $ | nindent 4 }}
  {{- /* Other controllers go by the services' appProtocol. */}}
  annotations: {{ merge dict .annotations (ternary (dict "nginx.ingress.kubernetes.io/backend-protocol" "HTTPS") dict $.Values.http.https) | toJson }}
spec:
  {{- with .className }}
  ingressClassName: {{ . | quote }}
  {{- end }}
  {{- if .tlsSecret }}
  tls:
    - {hosts: [{{ .host | quote }}], secretName: {{ .tlsSecret | quote }}}
  {{- end }}
  rules:
    - host: {{ .host | quote }}
      http:
        paths:
          {{- if get $.Values.settings "research-root" }}
          {{- range list "/research" "/api/research" }}
          - path: {{ . }}
            pathType: Prefix
            backend:
              service: {name: {{ include "biolattice.name" $ }}-research, port: {name: http}}
          {{- end }}
          {{- end }}
          - path: /
            pathType: Prefix
            backend:
              service: {name: {{ include "biolattice.name" $ }}, port: {name: http}}
{{- end }}{{ end }}
