{{- $name := include "biolattice.name" . }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-dicom
  labels: {{- include "biolattice.labels" . | nindent 4 }}
  annotations: {{ toJson .Values.dicom.service.annotations }}
spec:
  type: {{ .Values.dicom.service.type }}
  {{- if ne .Values.dicom.service.type "ClusterIP" }}
  # Keeps callers' own addresses, for allowedCallers and the audit log.
  externalTrafficPolicy: Local
  {{- end }}
  selector:
    {{- include "biolattice.selector" . | nindent 4 }}
    app.kubernetes.io/component: receiver
  ports:
    - {name: dicom, port: {{ .Values.dicom.service.port }}, targetPort: dicom}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "biolattice.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "biolattice.selector" . | nindent 4 }}
    app.kubernetes.io/component: receiver
  ports:
    - {name: http, port: 8080, targetPort: http, appProtocol: {{ ternary "https" "http" .Values.http.https }}}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-metrics
  labels:
    {{- include "biolattice.labels" . | nindent 4 }}
    app.kubernetes.io/component: metrics
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{- include "biolattice.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http, appProtocol: {{ ternary "https" "http" .Values.http.https }}}
{{- if get .Values.settings "research-root" }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-research
  labels: {{- include "biolattice.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "biolattice.selector" . | nindent 4 }}
    app.kubernetes.io/component: research
  ports:
    - {name: http, port: 8080, targetPort: http, appProtocol: {{ ternary "https" "http" .Values.http.https }}}
{{- end }}
