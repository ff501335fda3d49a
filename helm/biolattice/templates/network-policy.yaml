{{- with .Values.networkPolicy }}{{ if .enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "biolattice.name" $ }}
  labels: {{- include "biolattice.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "biolattice.selector" $ | nindent 6 }}
  policyTypes: [Ingress{{ if .egress }}, Egress{{ end }}]
  ingress:
    - from: {{ toJson .dicomFrom }}
      ports: [{port: 11112}]
    - from: {{ toJson .httpFrom }}
      ports: [{port: 8080}]
  {{- with .egress }}
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}{{ end }}
