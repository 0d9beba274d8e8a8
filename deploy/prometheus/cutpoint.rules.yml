# Add this file to rule_files. The scrape job must be named cutpoint, and needs a reader's key.
groups:
  - name: cutpoint-deployments
    rules:
      - alert: CutpointInputsShifted
        expr: max by (deployment) (cutpoint_warnings{code="inputs_shifted"}) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The cases sent to {{ $labels.deployment }} have changed"
          description: "A broken feed gives wrong recommendations at once. The deployment's report says what has moved."

      - alert: CutpointDrift
        expr: max by (deployment) (cutpoint_warnings{code="drift"}) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "Outcomes in {{ $labels.deployment }} are not what they were"
          description: "The deployment's report says since when, in which direction and at what cost."

      - alert: CutpointWarning
        expr: max by (deployment, code) (cutpoint_warnings{code!~"inputs_shifted|drift"}) == 1
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.deployment }} has the warning {{ $labels.code }}"
          description: "The deployment's report says what to do."

  - name: cutpoint-service
    rules:
      - alert: CutpointDown
        expr: absent(up{job="cutpoint"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No replica of Cutpoint answers

      - alert: CutpointReplicaBehind
        expr: cutpoint_replica_lag_seconds > 30
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot follow the database"

      - alert: CutpointFailing
        expr: sum by (code) (rate(cutpoint_rejections_total{code=~"database_unavailable|log_unreadable|queue_full|internal_error"}[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "Requests keep failing with {{ $labels.code }}"

      - alert: CutpointWarningsStale
        expr: min(cutpoint_warnings_age_seconds) > 6 * 3600
        labels: { severity: warning }
        annotations:
          summary: No replica has looked for warnings in six hours
