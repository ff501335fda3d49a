# promtool test rules alerts-test.yml. Each alert is quiet at first, and then fires.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="biolattice",instance="a"}', values: 1x20 0x40}
      - {series: 'up{job="biolattice",instance="b"}', values: 0x60}
    alert_rule_test:
      - {alertname: BioLatticeDown, eval_time: 15m}
      - alertname: BioLatticeDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No Bio-Lattice process answers."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_disk_free_bytes', values: 900x20 400x40}
      - {series: 'biolattice_disk_reserve_bytes', values: 500x60}
    alert_rule_test:
      - {alertname: BioLatticeDiskFull, eval_time: 15m}
      - alertname: BioLatticeDiskFull
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Instances are being refused. Free some space, and reception resumes by itself."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_disk_free_bytes', values: 200x20 90x40}
      - {series: 'biolattice_disk_size_bytes', values: 1000x60}
    alert_rule_test:
      - {alertname: BioLatticeDiskFilling, eval_time: 30m}
      - alertname: BioLatticeDiskFilling
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Less than a tenth of the archive's disk is free."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_queue_age_seconds{queue="analysis"}', values: 0+60x60}
    alert_rule_test:
      - {alertname: BioLatticeAnalysisStalled, eval_time: 19m}
      - alertname: BioLatticeAnalysisStalled
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A study has waited over 15 minutes for a worker."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_queue_age_seconds{queue="delivery"}', values: 0+60x60}
    alert_rule_test:
      - {alertname: BioLatticeDeliveryStalled, eval_time: 30m}
      - alertname: BioLatticeDeliveryStalled
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A result has waited over 30 minutes for a destination."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_failed_deliveries', values: 0x20 8x40}
    alert_rule_test:
      - {alertname: BioLatticeDeliveryFailed, eval_time: 15m}
      - alertname: BioLatticeDeliveryFailed
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Results were refused or given up. Send them again from the list of studies."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_studies_total{outcome="failed"}', values: 3x20 4x40}
      - {series: 'biolattice_studies_total{outcome="analysed"}', values: 0+1x60}
    alert_rule_test:
      - {alertname: BioLatticeAnalysisFailed, eval_time: 15m}
      - alertname: BioLatticeAnalysisFailed
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A study was set aside because its analysis kept breaking down."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_instances_total{outcome="rejected"}', values: 0x20 5x40}
      - {series: 'biolattice_instances_total{outcome="stored"}', values: 0+100x60}
    alert_rule_test:
      - {alertname: BioLatticeInstancesRejected, eval_time: 15m}
      - alertname: BioLatticeInstancesRejected
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Instances were not stored. The log says why."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_refusals_total{protocol="http"}', values: 0+1x20 40+20x40}
    alert_rule_test:
      - {alertname: BioLatticeCallersRefused, eval_time: 15m}
      - alertname: BioLatticeCallersRefused
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Many callers are being turned away. The audit log says who."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_process_info{role="receiver"}', values: 1x20 stale}
      - {series: 'biolattice_process_info{role="worker"}', values: 1x60}
    alert_rule_test:
      - {alertname: BioLatticeReceiversDown, eval_time: 15m}
      - alertname: BioLatticeReceiversDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No receiver answers, so nothing can be sent to the node."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_process_info{role="worker"}', values: 1x20 stale}
      - {series: 'biolattice_queue_depth{queue="analysis"}', values: 1x60}
    alert_rule_test:
      - {alertname: BioLatticeWorkersDown, eval_time: 15m}
      - alertname: BioLatticeWorkersDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Studies are waiting, and no worker answers."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_database_up', values: 1x20 0x40}
    alert_rule_test:
      - {alertname: BioLatticeDatabaseDown, eval_time: 15m}
      - alertname: BioLatticeDatabaseDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The database does not answer. Instances are still stored, but nothing is analysed or found."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_data_folder_up', values: 1x20 0x40}
    alert_rule_test:
      - {alertname: BioLatticeDataFolderAway, eval_time: 15m}
      - alertname: BioLatticeDataFolderAway
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The data folder is unmounted or exchanged, so instances are being refused."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_damaged_studies', values: 0x20 1x40}
    alert_rule_test:
      - {alertname: BioLatticeArchiveDamaged, eval_time: 15m}
      - alertname: BioLatticeArchiveDamaged
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Studies have damaged files. Run biolattice verify."}
  - interval: 1m
    input_series:
      - {series: 'biolattice_certificate_expiry_timestamp_seconds', values: 1210800x60}
    alert_rule_test:
      - {alertname: BioLatticeCertificateExpiring, eval_time: 15m}
      - alertname: BioLatticeCertificateExpiring
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The certificate expires within 14 days. Replace its files; no restart is needed."}
