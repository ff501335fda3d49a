{{- if not .Values.storage.existingClaim }}
{{- $claim := include "biolattice.claim" . | fromYaml }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: {{ $claim.name }}
  labels: {{- include "biolattice.labels" . | nindent 4 }}
  annotations:
    helm.sh/resource-policy: keep
spec:
  accessModes: [{{ $claim.mode }}]
  {{- with $claim.class }}
  storageClassName: {{ . | quote }}
  {{- end }}
  resources:
    requests:
      storage: {{ .Values.storage.size | quote }}
{{- end }}
