{{- with .Values.workers.autoscaling }}{{ if .enabled }}
{{- $name := include "biolattice.name" $ }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-worker
  labels: {{- include "biolattice.labels" $ | nindent 4 }}
spec:
  scaleTargetRef:
    name: {{ $name }}-worker
  minReplicaCount: {{ .minReplicas }}
  maxReplicaCount: {{ .maxReplicas }}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ .prometheusUrl | quote }}
        # Every pod reports the same queue, so their values are not added up.
        query: max(biolattice_queue_depth{queue="analysis",namespace="{{ $.Release.Namespace }}",service="{{ $name }}-metrics"})
        threshold: {{ .studiesPerWorker | quote }}
{{- end }}{{ end }}
