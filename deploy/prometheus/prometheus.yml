global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: biolattice
    metrics_path: /q/metrics
    basic_auth:
      username: prometheus
      password_file: /run/secrets/monitor-password
    dns_sd_configs:
      - {names: [receiver, worker], type: A, port: 8080}
