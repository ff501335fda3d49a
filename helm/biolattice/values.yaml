# No image is published. Build them from deploy/, push them, and name them here.
image:
  repository: biolattice
  # Empty for the chart's appVersion.
  tag: ""
  # For workers with a GPU.
  gpuRepository: biolattice-gpu
  pullPolicy: IfNotPresent
  # Names of existing Secrets.
  pullSecrets: []

# PostgreSQL 14 or later, which the chart does not install.
database:
  url: jdbc:postgresql://postgres:5432/biolattice
  user: biolattice
  # An existing Secret with the key "password".
  secret: biolattice-database

# One volume that every pod can write. It outlives the release. Where the driver ignores fsGroup, as NFS
# does, the share must belong to the pods' user beforehand.
storage:
  existingClaim: ""
  storageClass: ""
  # Empty for the existing claim's; else ReadWriteMany with a class, and ReadWriteOnce on the default one.
  # ReadWriteOnce keeps all pods on one machine. "helm template" sees no existing claim, so name its mode there.
  accessMode: ""
  size: 500Gi

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
podAnnotations: {}

dicom:
  aet: BIOLATTICE
  # As AET, AET@address or AET@network/bits.
  allowedCallers: [PACS]
  # Where results go.
  pacs: []
  tls: false
  clientCertificates: false
  service:
    type: ClusterIP
    port: 11112
    annotations: {}

http:
  https: false
  ingress:
    enabled: false
    className: ""
    host: biolattice.example.org
    tlsSecret: ""
    # Studies are large, so lift the controller's limit on bodies here.
    annotations: {}

tls:
  # An existing Secret with tls.crt, tls.key and ca.crt.
  secret: ""

signIn:
  # An existing Secret with the key "users": name:role:password lines. Empty for OIDC alone.
  usersSecret: biolattice-users
  oidc:
    url: ""
    clientId: biolattice
    # An existing Secret with the key "secret".
    secret: biolattice-oidc

# Recreate stops all pods first, as an upgrade that migrates the database needs; senders retry meanwhile.
# RollingUpdate keeps reception up, and is for a change of settings.
upgradeStrategy: Recreate

# Networks from "biolattice model import", in folders that every pod can read: under /data, or in extraVolumes.
# Give the workers a heap of 2g and a limit of 8Gi for one of MAMA-MIA's size.
segmenter:
  folders: []
  # whole, or quick for workers without a GPU.
  mode: whole
  folds: []
  mirror: false

# Any other setting, without its prefix, as in "retention-age: 90d".
settings: {}

# For every pod: what a setting refers to, such as a model or a destination's token.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

receivers:
  replicas: 2
  heap: 768m
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 1536Mi}
  nodeSelector: {}
  tolerations: []

# With settings.research-root, the research page gets a pod of its own, so that a run which
# exhausts its memory stops no reception.
research:
  replicas: 1
  heap: 1g
  resources:
    requests: {cpu: "1", memory: 2Gi}
    limits: {memory: 6Gi}
  nodeSelector: {}
  tolerations: []

workers:
  replicas: 2
  heap: 1g
  gpu:
    enabled: true
    resource: nvidia.com/gpu
    runtimeClassName: ""
  resources:
    requests: {cpu: "2", memory: 2Gi}
    limits: {memory: 4Gi}
  nodeSelector: {}
  tolerations: []
  # Scales on the number of waiting studies. It needs KEDA, and a Prometheus that scrapes the receivers.
  autoscaling:
    enabled: false
    minReplicas: 1
    maxReplicas: 4
    studiesPerWorker: 5
    prometheusUrl: http://prometheus-operated.monitoring:9090

networkPolicy:
  enabled: true
  # NetworkPolicy peers. By default only pods of this namespace may call.
  dicomFrom:
    - podSelector: {}
  httpFrom:
    - podSelector: {}
  # Egress rules for the database, the PACS and the sign-in provider; DNS is added. Empty leaves egress open.
  egress: []

# These need the Prometheus Operator.
monitoring:
  serviceMonitor: false
  alerts: false
  labels: {}
  # An existing Secret with "username" and "password" of a user with the monitor role.
  secret: biolattice-monitor
