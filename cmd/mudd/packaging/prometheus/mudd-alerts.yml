# Alerts for mudd. Name this file under rule_files in prometheus.yml, and give the jobs
# that scrape mudd names that start with "mudd". docs/monitoring.md has the rest.
groups:
  - name: mudd
    rules:
      - alert: MuddDown
        expr: up{job=~"mudd.*"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has stopped, or is not answering."

      - alert: MuddCannotSave
        expr: mudd_disk_failing == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write its database, so play has stalled."

      - alert: MuddGatewayCutOff
        expr: mudd_gateway_linked == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The gateway {{ $labels.instance }} does not hear its world."

      - alert: MuddBackupFailing
        expr: mudd_backup_failing == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot make backups; mudd status says why."

      # Two hours late in all. A new server has no backup for its first hour.
      - alert: MuddBackupLate
        expr: >
          time() - mudd_backup_last_success_timestamp_seconds > mudd_backup_interval_seconds + 30 * 60
          and mudd_backup_interval_seconds > 0
        for: 90m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is more than two hours late with its backup."

      # By then it has been tried five times.
      - alert: MuddBackupCommandFailing
        expr: mudd_backup_command_failing == 1
        for: 20m
        labels: {severity: warning}
        annotations:
          summary: "backup-command fails on {{ $labels.instance }}; mudd status says why."

      - alert: MuddCertificateFailing
        expr: mudd_certificate_failing == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot get, renew or read its certificate; its log says why."

      # With 14 days left, or a sixth of the life of a short-lived certificate.
      - alert: MuddCertificateExpiring
        expr: >
          (mudd_certificate_expiry_timestamp_seconds > 0) - time()
          < clamp_max((mudd_certificate_expiry_timestamp_seconds - mudd_certificate_start_timestamp_seconds) / 6, 14 * 86400)
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The certificate of {{ $labels.instance }} is about to expire, or has."

      # A backup needs room for a copy of the database, and so does a restart.
      - alert: MuddDiskLow
        expr: mudd_disk_free_bytes < ignoring (folder) group_left () (2 * mudd_database_bytes + 100 * 2^20)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The disk of the {{ $labels.folder }} folder of {{ $labels.instance }} is nearly full."

      - alert: MuddDiskFilling
        expr: >
          predict_linear(mudd_disk_free_bytes[6h], 86400) < 0
          and mudd_disk_free_bytes < mudd_disk_size_bytes / 4
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The disk of the {{ $labels.folder }} folder of {{ $labels.instance }} will be full within a day."

      - alert: MuddCommandsSlow
        expr: histogram_quantile(0.99, rate(mudd_command_duration_seconds_bucket[5m])) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One command in a hundred holds {{ $labels.instance }} up for over 100 ms."

      - alert: MuddSyncsSlow
        expr: histogram_quantile(0.99, rate(mudd_sync_duration_seconds_bucket[5m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One sync in a hundred takes {{ $labels.instance }} over 500 ms."

      - alert: MuddScriptsFailing
        expr: rate(mudd_script_errors_total[5m]) * 60 > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Scripts fail more than once a minute on {{ $labels.instance }}; its log names them."

      - alert: MuddWebhookFailing
        expr: mudd_webhook_failing == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot deliver to the webhook {{ $labels.webhook }}; mudd status says why."

      - alert: MuddFidoNetStuck
        expr: mudd_ftn_failing + mudd_ftn_set_aside_files + mudd_ftn_stranded > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has FidoNet mail that is held up or set aside; mudd status says why."

      - alert: MuddOutOfFiles
        expr: process_open_fds{job=~"mudd.*"} > 0.9 * process_max_fds
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is near its limit of open files, and so of players."
