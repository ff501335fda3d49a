# They expect the job to be called biolattice. Every process reports the same queues and disk, hence the max and min.
groups:
  - name: biolattice
    rules:
      - alert: BioLatticeDown
        expr: absent(up{job="biolattice"} == 1)
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: No Bio-Lattice process answers.
      - alert: BioLatticeDiskFull
        expr: min(biolattice_disk_free_bytes - biolattice_disk_reserve_bytes) < 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Instances are being refused. Free some space, and reception resumes by itself.
      - alert: BioLatticeDiskFilling
        expr: min(biolattice_disk_free_bytes / biolattice_disk_size_bytes) < 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Less than a tenth of the archive's disk is free.
      - alert: BioLatticeAnalysisStalled
        expr: max(biolattice_queue_age_seconds{queue="analysis"}) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A study has waited over 15 minutes for a worker.
      - alert: BioLatticeDeliveryStalled
        expr: max(biolattice_queue_age_seconds{queue="delivery"}) > 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A result has waited over 30 minutes for a destination.
      - alert: BioLatticeDeliveryFailed
        expr: max(biolattice_failed_deliveries) > 0
        labels: {severity: critical}
        annotations:
          summary: Results were refused or given up. Send them again from the list of studies.
      - alert: BioLatticeAnalysisFailed
        expr: sum(increase(biolattice_studies_total{outcome="failed"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: A study was set aside because its analysis kept breaking down.
      - alert: BioLatticeInstancesRejected
        expr: sum(increase(biolattice_instances_total{outcome="rejected"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Instances were not stored. The log says why.
      - alert: BioLatticeCallersRefused
        expr: sum(increase(biolattice_refusals_total[15m])) > 100
        labels: {severity: warning}
        annotations:
          summary: Many callers are being turned away. The audit log says who.
