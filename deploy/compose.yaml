# A whole site on one machine, with its ports on loopback. From this folder: ./make-secrets && docker compose up --build
name: biolattice

x-node: &node
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 90s
  depends_on:
    postgres: {condition: service_healthy}
  volumes: [archive:/data]
  secrets: [database-password, users]
  environment:
    JAVA_OPTS: -Xmx1g
    BIOLATTICE_DATABASE_URL: jdbc:postgresql://postgres:5432/biolattice
    BIOLATTICE_DATABASE_USER: biolattice
    BIOLATTICE_DATABASE_PASSWORD_FILE: /run/secrets/database-password
    BIOLATTICE_USERS_FILE: /run/secrets/users
    BIOLATTICE_ALLOWED_CALLERS: ORTHANC
    BIOLATTICE_PACS: dicom://orthanc:4242/ORTHANC?commit=true
    BIOLATTICE_QUIET_PERIOD: 10s

services:
  receiver:
    <<: *node
    command: [serve, --role=receiver]
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *node
    command: [serve, --role=worker]

  # Puts the release of OHIF that the results are tested in into the data folder, where the receiver serves it.
  ohif-package:
    image: node:20-slim
    working_dir: /package
    command: [npm, pack, --ignore-scripts, "@ohif/app@3.13.2"]
    volumes: [ohif-package:/package]

  ohif:
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: [ohif, install, --from=/package/ohif-app-3.13.2.tgz]
    depends_on:
      ohif-package: {condition: service_completed_successfully}
    volumes: [archive:/data, "ohif-package:/package:ro"]

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: biolattice
      POSTGRES_PASSWORD_FILE: /run/secrets/database-password
    secrets: [database-password]
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, biolattice]
      interval: 3s
      retries: 30

  orthanc:
    image: jodogne/orthanc-plugins:1.12.4
    restart: unless-stopped
    command: [/etc/site/]
    ports: ["127.0.0.1:4242:4242", "127.0.0.1:8042:8042"]
    volumes:
      - ./orthanc/orthanc.json:/etc/site/orthanc.json:ro
      - ./orthanc/route.lua:/etc/site/route.lua:ro
      - ./secrets/orthanc-users.json:/etc/site/users.json:ro
      - orthanc:/var/lib/orthanc/db

  prometheus:
    image: prom/prometheus:v2.53.2
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    secrets: [monitor-password]
    volumes: ["./prometheus:/etc/prometheus:ro", prometheus:/prometheus]

  grafana:
    image: grafana/grafana:11.2.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    secrets: [admin-password]
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/admin-password
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - ./grafana/datasources.yml:/etc/grafana/provisioning/datasources/biolattice.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/biolattice.yml:ro
      - ./grafana/dashboard.json:/var/lib/grafana/dashboards/biolattice.json:ro

secrets:
  admin-password: {file: secrets/admin-password}
  database-password: {file: secrets/database-password}
  monitor-password: {file: secrets/monitor-password}
  users: {file: secrets/users}

volumes:
  archive:
  ohif-package:
  orthanc:
  postgres:
  prometheus:
