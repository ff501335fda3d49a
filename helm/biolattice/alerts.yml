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
      - alert: BioLatticeReceiversDown
        expr: absent(biolattice_process_info{role=~"receiver|all"}) and on() count(biolattice_process_info)
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: No receiver answers, so nothing can be sent to the node.
      - alert: BioLatticeWorkersDown
        expr: absent(biolattice_process_info{role=~"worker|all"}) and on() max(biolattice_queue_depth{queue="analysis"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Studies are waiting, and no worker answers.
      - alert: BioLatticeDatabaseDown
        expr: min(biolattice_database_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The database does not answer. Instances are still stored, but nothing is analysed or found.
      - alert: BioLatticeDataFolderAway
        expr: min(biolattice_data_folder_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The data folder is unmounted or exchanged, so instances are being refused.
      - alert: BioLatticeArchiveDamaged
        expr: max(biolattice_damaged_studies) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Studies have damaged files. Run biolattice verify.
      - alert: BioLatticeCertificateExpiring
        expr: min(biolattice_certificate_expiry_timestamp_seconds) - time() < 14 * 86400
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The certificate expires within 14 days. Replace its files; no restart is needed.
