apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "biolattice.name" . }}
  labels: {{- include "biolattice.labels" . | nindent 4 }}
data:
  biolattice.properties: |
    {{- include "biolattice.settings" . | trim | nindent 4 }}
