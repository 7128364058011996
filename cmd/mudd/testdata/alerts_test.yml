# For promtool test rules. Each alert must wait, and then fire for the instance "ill" alone.
rule_files: [../packaging/prometheus/mudd-alerts.yml]
tests:

  - interval: 1m
    input_series:
      - {series: 'up{job="mudd", instance="ill"}', values: 0x30}
      - {series: 'up{job="mudd", instance="well"}', values: 1x30}
      - {series: 'up{job="other", instance="other"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddDown, eval_time: 1m}
      - alertname: MuddDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical}
            exp_annotations: {summary: "ill has stopped, or is not answering."}

  - interval: 1m
    input_series:
      - {series: 'mudd_disk_failing{job="mudd", instance="ill"}', values: 1x30}
      - {series: 'mudd_disk_failing{job="mudd", instance="well"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddCannotSave, eval_time: 0m}
      - alertname: MuddCannotSave
        eval_time: 2m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical}
            exp_annotations: {summary: "ill cannot write its database, so play has stalled."}

  - interval: 1m
    input_series:
      - {series: 'mudd_gateway_linked{job="mudd", instance="ill"}', values: 0x30}
      - {series: 'mudd_gateway_linked{job="mudd", instance="well"}', values: 1x30}
    alert_rule_test:
      - {alertname: MuddGatewayCutOff, eval_time: 1m}
      - alertname: MuddGatewayCutOff
        eval_time: 3m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical}
            exp_annotations: {summary: "The gateway ill does not hear its world."}

  - interval: 1m
    input_series:
      - {series: 'mudd_backup_failing{job="mudd", instance="ill"}', values: 1x30}
      - {series: 'mudd_backup_failing{job="mudd", instance="well"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddBackupFailing, eval_time: 4m}
      - alertname: MuddBackupFailing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "ill cannot make backups; mudd status says why."}

  - interval: 1m
    input_series:
      - {series: 'mudd_backup_last_success_timestamp_seconds{job="mudd", instance="ill"}', values: 1x200}
      - {series: 'mudd_backup_interval_seconds{job="mudd", instance="ill"}', values: 3600x200}
      - {series: 'mudd_backup_last_success_timestamp_seconds{job="mudd", instance="well"}', values: 0+60x200}
      - {series: 'mudd_backup_interval_seconds{job="mudd", instance="well"}', values: 3600x200}
      - {series: 'mudd_backup_last_success_timestamp_seconds{job="mudd", instance="off"}', values: 0x200}
      - {series: 'mudd_backup_interval_seconds{job="mudd", instance="off"}', values: 0x200}
    alert_rule_test:
      - {alertname: MuddBackupLate, eval_time: 170m}
      - alertname: MuddBackupLate
        eval_time: 190m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical}
            exp_annotations: {summary: "ill is more than two hours late with its backup."}

  - interval: 1m
    input_series:
      - {series: 'mudd_backup_command_failing{job="mudd", instance="ill"}', values: 1x30}
      - {series: 'mudd_backup_command_failing{job="mudd", instance="well"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddBackupCommandFailing, eval_time: 19m}
      - alertname: MuddBackupCommandFailing
        eval_time: 21m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "backup-command fails on ill; mudd status says why."}

  - interval: 1m
    input_series:
      - {series: 'mudd_certificate_failing{job="mudd", instance="ill"}', values: 1x30}
      - {series: 'mudd_certificate_failing{job="mudd", instance="well"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddCertificateFailing, eval_time: 14m}
      - alertname: MuddCertificateFailing
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "ill cannot get, renew or read its certificate; its log says why."}

  - interval: 1m
    input_series:
      - {series: 'mudd_certificate_start_timestamp_seconds{job="mudd", instance="ill"}', values: -6652800x30}
      - {series: 'mudd_certificate_expiry_timestamp_seconds{job="mudd", instance="ill"}', values: 1123200x30}
      - {series: 'mudd_certificate_start_timestamp_seconds{job="mudd", instance="well"}', values: -6480000x30}
      - {series: 'mudd_certificate_expiry_timestamp_seconds{job="mudd", instance="well"}', values: 1296000x30}
      - {series: 'mudd_certificate_start_timestamp_seconds{job="mudd", instance="short-lived"}', values: -259200x30}
      - {series: 'mudd_certificate_expiry_timestamp_seconds{job="mudd", instance="short-lived"}', values: 259200x30}
      - {series: 'mudd_certificate_start_timestamp_seconds{job="mudd", instance="none-yet"}', values: 0x30}
      - {series: 'mudd_certificate_expiry_timestamp_seconds{job="mudd", instance="none-yet"}', values: 0x30}
    alert_rule_test:
      - {alertname: MuddCertificateExpiring, eval_time: 14m}
      - alertname: MuddCertificateExpiring
        eval_time: 16m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical}
            exp_annotations: {summary: "The certificate of ill is about to expire, or has."}

  - interval: 1m
    input_series:
      - {series: 'mudd_disk_free_bytes{job="mudd", instance="ill", folder="data"}', values: 2e9x30}
      - {series: 'mudd_disk_free_bytes{job="mudd", instance="ill", folder="backups"}', values: 3e9x30}
      - {series: 'mudd_database_bytes{job="mudd", instance="ill"}', values: 1e9x30}
    alert_rule_test:
      - {alertname: MuddDiskLow, eval_time: 4m}
      - alertname: MuddDiskLow
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: critical, folder: data}
            exp_annotations: {summary: "The disk of the data folder of ill is nearly full."}

  - interval: 1m
    input_series:
      - {series: 'mudd_disk_free_bytes{job="mudd", instance="ill", folder="data"}', values: 1e9-1e6x100}
      - {series: 'mudd_disk_size_bytes{job="mudd", instance="ill", folder="data"}', values: 1e10x100}
      - {series: 'mudd_disk_free_bytes{job="mudd", instance="well", folder="data"}', values: 1e9x100}
      - {series: 'mudd_disk_size_bytes{job="mudd", instance="well", folder="data"}', values: 1e10x100}
    alert_rule_test:
      - {alertname: MuddDiskFilling, eval_time: 30m}
      - alertname: MuddDiskFilling
        eval_time: 90m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning, folder: data}
            exp_annotations: {summary: "The disk of the data folder of ill will be full within a day."}

  - interval: 1m
    input_series:
      - {series: 'mudd_command_duration_seconds_bucket{job="mudd", instance="ill", le="0.1"}', values: 0+90x30}
      - {series: 'mudd_command_duration_seconds_bucket{job="mudd", instance="ill", le="0.25"}', values: 0+100x30}
      - {series: 'mudd_command_duration_seconds_bucket{job="mudd", instance="ill", le="+Inf"}', values: 0+100x30}
      - {series: 'mudd_command_duration_seconds_bucket{job="mudd", instance="well", le="0.1"}', values: 0+100x30}
      - {series: 'mudd_command_duration_seconds_bucket{job="mudd", instance="well", le="+Inf"}', values: 0+100x30}
    alert_rule_test:
      - {alertname: MuddCommandsSlow, eval_time: 10m}
      - alertname: MuddCommandsSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "One command in a hundred holds ill up for over 100 ms."}

  - interval: 1m
    input_series:
      - {series: 'mudd_sync_duration_seconds_bucket{job="mudd", instance="ill", le="0.5"}', values: 0+90x30}
      - {series: 'mudd_sync_duration_seconds_bucket{job="mudd", instance="ill", le="1"}', values: 0+100x30}
      - {series: 'mudd_sync_duration_seconds_bucket{job="mudd", instance="ill", le="+Inf"}', values: 0+100x30}
      - {series: 'mudd_sync_duration_seconds_bucket{job="mudd", instance="well", le="0.5"}', values: 0+100x30}
      - {series: 'mudd_sync_duration_seconds_bucket{job="mudd", instance="well", le="+Inf"}', values: 0+100x30}
    alert_rule_test:
      - {alertname: MuddSyncsSlow, eval_time: 10m}
      - alertname: MuddSyncsSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "One sync in a hundred takes ill over 500 ms."}

  - interval: 1m
    input_series:
      - {series: 'mudd_script_errors_total{job="mudd", instance="ill"}', values: 0+5x30}
      - {series: 'mudd_script_errors_total{job="mudd", instance="well"}', values: 100x30}
    alert_rule_test:
      - {alertname: MuddScriptsFailing, eval_time: 10m}
      - alertname: MuddScriptsFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "Scripts fail more than once a minute on ill; its log names them."}

  - interval: 1m
    input_series:
      - {series: 'process_open_fds{job="mudd", instance="ill"}', values: 1000x30}
      - {series: 'process_max_fds{job="mudd", instance="ill"}', values: 1024x30}
      - {series: 'process_open_fds{job="mudd", instance="well"}', values: 100x30}
      - {series: 'process_max_fds{job="mudd", instance="well"}', values: 1024x30}
    alert_rule_test:
      - {alertname: MuddOutOfFiles, eval_time: 4m}
      - alertname: MuddOutOfFiles
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "ill is near its limit of open files, and so of players."}

  - interval: 1m
    input_series:
      - {series: 'mudd_ftn_failing{job="mudd", instance="ill"}', values: 0x30}
      - {series: 'mudd_ftn_stranded{job="mudd", instance="ill"}', values: 0x30}
      - {series: 'mudd_ftn_set_aside_files{job="mudd", instance="ill"}', values: 1x30}
    alert_rule_test:
      - {alertname: MuddFidoNetStuck, eval_time: 10m}
      - alertname: MuddFidoNetStuck
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, severity: warning}
            exp_annotations: {summary: "ill has FidoNet mail that is held up or set aside; mudd status says why."}

  - interval: 1m
    input_series:
      - {series: 'mudd_webhook_failing{job="mudd", instance="ill", webhook="news"}', values: 1x30}
      - {series: 'mudd_webhook_failing{job="mudd", instance="ill", webhook="lobby"}', values: 1x10 0x20}
    alert_rule_test:
      - {alertname: MuddWebhookFailing, eval_time: 10m}
      - alertname: MuddWebhookFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: mudd, instance: ill, webhook: news, severity: warning}
            exp_annotations: {summary: "ill cannot deliver to the webhook news; mudd status says why."}
