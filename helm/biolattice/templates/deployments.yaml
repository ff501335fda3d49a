{{- $name := include "biolattice.name" . }}
{{- $secrets := dict "database" .Values.database.secret "users" .Values.signIn.usersSecret "tls" .Values.tls.secret "oidc" (ternary .Values.signIn.oidc.secret "" (ne .Values.signIn.oidc.url "")) }}
{{- $scheme := ternary "HTTPS" "HTTP" .Values.http.https }}
{{- $claim := include "biolattice.claim" . | fromYaml }}
{{- $pullSecrets := list }}
{{- range .Values.image.pullSecrets }}{{ $pullSecrets = append $pullSecrets (ternary (dict "name" .) . (kindIs "string" .)) }}{{ end }}
{{- $roles := dict "receiver" .Values.receivers "worker" .Values.workers }}
{{- $researchRoot := get .Values.settings "research-root" }}
{{- if $researchRoot }}{{ $_ := set $roles "research" .Values.research }}{{ end }}
{{- range $role, $own := $roles }}
{{- $worker := eq $role "worker" }}
{{- $gpu := and $worker $.Values.workers.gpu.enabled }}
{{- $resources := deepCopy $own.resources }}
{{- if $gpu }}{{ $resources = merge $resources (dict "limits" (dict $own.gpu.resource 1)) }}{{ end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-{{ $role }}
  labels: {{- include "biolattice.labels" $ | nindent 4 }}
spec:
  {{- if not (and $worker $.Values.workers.autoscaling.enabled) }}
  replicas: {{ $own.replicas }}
  {{- end }}
  # A new version may migrate the database, and then waits until every old pod has stopped.
  strategy:
    {{- $live := lookup "apps/v1" "Deployment" $.Release.Namespace (printf "%s-%s" $name $role) }}
    {{- if eq $.Values.upgradeStrategy "RollingUpdate" }}
    type: RollingUpdate
    # There may be no spare GPU for a new pod to start on before an old one stops.
    rollingUpdate: {{ ternary "{maxSurge: 0, maxUnavailable: 1}" "{maxSurge: 25%, maxUnavailable: 25%}" $gpu }}
    {{- else if and (dig "spec" "strategy" "rollingUpdate" "" $live) (not (contains "f:maxSurge" (dig "metadata" "managedFields" list $live | toJson))) }}
    # The server filled in this Deployment's limits, so Helm cannot remove them, and Recreate is refused beside them.
    # These limits also stop every old pod at once. Helm owns them, so the next upgrade can use Recreate.
    type: RollingUpdate
    rollingUpdate: {maxSurge: 0, maxUnavailable: 100%}
    {{- else }}
    type: Recreate
    {{- end }}
  selector:
    matchLabels:
      {{- include "biolattice.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $role }}
  template:
    metadata:
      labels:
        {{- include "biolattice.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $role }}
      annotations:
        checksum/settings: {{ include "biolattice.settings" $ | sha256sum }}
        {{- with $.Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 90
      {{- if and $gpu $own.gpu.runtimeClassName }}
      runtimeClassName: {{ $own.gpu.runtimeClassName | quote }}
      {{- end }}
      imagePullSecrets: {{ toJson $pullSecrets }}
      nodeSelector: {{ toJson $own.nodeSelector }}
      tolerations: {{ toJson $own.tolerations }}
      {{- if eq $claim.mode "ReadWriteOnce" }}
      # Such a volume is mounted on one machine at a time.
      affinity:
        podAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {{- include "biolattice.selector" $ | nindent 18 }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "biolattice.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $role }}
      securityContext: {{ $.Values.podSecurityContext | default (include "biolattice.podSecurity" $ | fromYaml) | toJson }}
      containers:
        - name: {{ $role }}
          image: "{{ ternary $.Values.image.gpuRepository $.Values.image.repository $gpu }}:{{ $.Values.image.tag | default $.Chart.AppVersion }}"
          imagePullPolicy: {{ $.Values.image.pullPolicy }}
          args: [serve, --config=/settings/biolattice.properties, --role={{ $role }}, --device={{ ternary "gpu" "cpu" $gpu }}{{ if eq $role "research" }}, {{ printf "--research-root=%s" $researchRoot | quote }}{{ end }}]
          env:
            - {name: JAVA_OPTS, value: "-Xmx{{ $own.heap }}"}
            # A user whom the image does not know has no home folder otherwise. Research runs inherit this.
            - {name: JAVA_TOOL_OPTIONS, value: -Duser.home=/home/biolattice}
            # So that verify finds the node's settings under kubectl exec.
            - {name: BIOLATTICE_CONFIG, value: /settings/biolattice.properties}
            {{- with $.Values.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: http, containerPort: 8080}
            {{- if not $worker }}
            - {name: dicom, containerPort: 11112}
            {{- end }}
          startupProbe:
            httpGet: {path: /q/health/live, port: http, scheme: {{ $scheme }}}
            periodSeconds: 3
            failureThreshold: 100
          livenessProbe:
            httpGet: {path: /q/health/live, port: http, scheme: {{ $scheme }}}
            timeoutSeconds: 5
            failureThreshold: 6
          # A receiver stores without the database, so an outage must not take it out of its Service.
          readinessProbe:
            httpGet: {path: /q/health/{{ ternary "ready" "group/reception" $worker }}, port: http, scheme: {{ $scheme }}}
            timeoutSeconds: 5
          resources: {{ toJson $resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: settings, mountPath: /settings, readOnly: true}
            # Native libraries unpack themselves into the home folder.
            - {name: scratch, mountPath: /home/biolattice, subPath: home}
            - {name: scratch, mountPath: /tmp, subPath: tmp}
            {{- range $purpose, $secret := $secrets }}{{ if $secret }}
            - {name: {{ $purpose }}, mountPath: /secrets/{{ $purpose }}, readOnly: true}
            {{- end }}{{ end }}
            {{- with $.Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - {name: data, persistentVolumeClaim: {claimName: {{ $claim.name | quote }}}}
        - {name: settings, configMap: {name: {{ $name }}}}
        - {name: scratch, emptyDir: {}}
        {{- range $purpose, $secret := $secrets }}{{ if $secret }}
        - {name: {{ $purpose }}, secret: {secretName: {{ $secret | quote }}, defaultMode: 288}}
        {{- end }}{{ end }}
        {{- with $.Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}-{{ $role }}
  labels: {{- include "biolattice.labels" $ | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "biolattice.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $role }}
{{- end }}
