apiVersion: 1
providers:
  - {name: Bio-Lattice, type: file, options: {path: /var/lib/grafana/dashboards}}
