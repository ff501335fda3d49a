{{- define "biolattice.name" -}}
{{- ternary .Release.Name (printf "%s-biolattice" .Release.Name) (contains "biolattice" .Release.Name) | trunc 52 | trimSuffix "-" -}}
{{- end -}}

{{- define "biolattice.selector" -}}
app.kubernetes.io/name: biolattice
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "biolattice.labels" -}}
{{ include "biolattice.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{/* The settings file that both roles share. */}}
{{- define "biolattice.settings" -}}
{{- $v := .Values -}}
{{- if not (or $v.signIn.usersSecret $v.signIn.oidc.url) }}{{ fail "set signIn.usersSecret or signIn.oidc.url" }}{{ end -}}
{{- if and (or $v.dicom.tls $v.http.https) (not $v.tls.secret) }}{{ fail "dicom.tls and http.https need tls.secret" }}{{ end -}}
{{- if and $v.dicom.clientCertificates (not $v.dicom.tls) }}{{ fail "dicom.clientCertificates needs dicom.tls" }}{{ end -}}
{{- if not (or $v.dicom.allowedCallers $v.dicom.clientCertificates) }}{{ fail "set dicom.allowedCallers or dicom.clientCertificates" }}{{ end -}}
{{- $own := dict
  "data-dir" "/data" "host" "0.0.0.0" "http-host" "0.0.0.0"
  "database-url" $v.database.url "database-user" $v.database.user "database-password-file" "/secrets/database/password"
  "aet" $v.dicom.aet "allowed-callers" (join "," $v.dicom.allowedCallers) "pacs" (join "," $v.dicom.pacs)
  "dicom-tls" $v.dicom.tls "dicom-client-certificates" $v.dicom.clientCertificates
  "https" $v.http.https "behind-proxy" $v.http.ingress.enabled -}}
{{- if $v.tls.secret -}}
{{- $own = merge $own (dict "tls-certificate" "/secrets/tls/tls.crt" "tls-key" "/secrets/tls/tls.key" "tls-trust" "/secrets/tls/ca.crt") -}}
{{- end -}}
{{- with $v.segmenter }}{{ if .folders -}}
{{- $own = merge $own (dict "segmenter" (join "," .folders) "segmenter-mode" .mode "segmenter-folds" (join "," .folds) "segmenter-mirror" .mirror) -}}
{{- end }}{{ end -}}
{{- if $v.signIn.usersSecret }}{{ $_ := set $own "users-file" "/secrets/users/users" }}{{ end -}}
{{- if $v.signIn.oidc.url -}}
{{- $own = merge $own (dict "oidc-url" $v.signIn.oidc.url "oidc-client-id" $v.signIn.oidc.clientId "oidc-secret-file" "/secrets/oidc/secret") -}}
{{- end -}}
{{- range $name, $value := omit $v.settings "research-root" }}{{ $_ := set $own $name $value }}{{ end -}}
{{- range $name, $value := $own }}
biolattice.{{ $name }}={{ ternary $value (toJson $value) (kindIs "string" $value) | toString | replace "\\" "\\\\" | replace "\n" "\\n" }}
{{- end -}}
{{- end -}}

{{/*
The claim's name, class and access mode, as YAML. None of them can change once a claim exists, so an existing one's are kept.
One that never got a volume is left for a new one when another class is named.
*/}}
{{- define "biolattice.claim" -}}
{{- $storage := .Values.storage -}}
{{- $class := $storage.storageClass -}}
{{- $first := include "biolattice.name" . -}}
{{- $second := printf "%s-%s" $first (sha256sum $class | trunc 6) -}}
{{- $name := $storage.existingClaim | default (ternary $first $second (empty (lookup "v1" "PersistentVolumeClaim" .Release.Namespace $second))) -}}
{{- $old := lookup "v1" "PersistentVolumeClaim" .Release.Namespace $name -}}
{{- if and $old $class (not $storage.existingClaim) (ne $class (dig "spec" "storageClassName" "" $old)) -}}
{{- if dig "spec" "volumeName" "" $old }}{{ fail (printf "the claim %s holds the archive, and its class cannot change; copy the data to a new claim, and name that in storage.existingClaim" $name) }}{{ end -}}
{{- $name = $second }}{{ $old = dict -}}
{{- end -}}
{{- $usual := ternary "ReadWriteOnce" "ReadWriteMany" (empty (or $class $storage.existingClaim)) -}}
name: {{ $name | quote }}
class: {{ $class | quote }}
mode: {{ dig "spec" "accessModes" (list ($storage.accessMode | default $usual)) $old | first }}
{{- end -}}

{{/* For an upgrade with --reuse-values, which brings no new defaults. */}}
{{- define "biolattice.podSecurity" -}}
{runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, fsGroup: 10001, fsGroupChangePolicy: OnRootMismatch, seccompProfile: {type: RuntimeDefault}}
{{- end -}}
