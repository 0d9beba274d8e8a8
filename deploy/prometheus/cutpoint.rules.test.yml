# promtool test rules cutpoint.rules.test.yml
rule_files: [cutpoint.rules.yml]
evaluation_interval: 1m

tests:
  - name: A warning on two replicas is one alert, and ends with it
    interval: 1m
    input_series:
      - { series: 'cutpoint_warnings{instance="a", deployment="loans", code="inputs_shifted"}', values: "1x10 0x80" }
      - { series: 'cutpoint_warnings{instance="b", deployment="loans", code="inputs_shifted"}', values: "1x10 0x80" }
      - { series: 'cutpoint_warnings{instance="a", deployment="ward", code="drift"}', values: "1x90" }
      - { series: 'cutpoint_warnings{instance="a", deployment="ward", code="outcomes_uneven"}', values: "1x90" }
    alert_rule_test:
      - eval_time: 8m
        alertname: CutpointInputsShifted
        exp_alerts:
          - exp_labels: { severity: critical, deployment: loans }
            exp_annotations:
              summary: The cases sent to loans have changed
              description: A broken feed gives wrong recommendations at once. The deployment's report says what has moved.
      - { eval_time: 15m, alertname: CutpointInputsShifted, exp_alerts: [] }
      - eval_time: 40m
        alertname: CutpointDrift
        exp_alerts:
          - exp_labels: { severity: warning, deployment: ward }
            exp_annotations:
              summary: Outcomes in ward are not what they were
              description: The deployment's report says since when, in which direction and at what cost.
      - eval_time: 70m
        alertname: CutpointWarning
        exp_alerts:
          - exp_labels: { severity: warning, deployment: ward, code: outcomes_uneven }
            exp_annotations:
              summary: ward has the warning outcomes_uneven
              description: The deployment's report says what to do.

  - name: The service's own troubles
    interval: 1m
    input_series:
      - { series: 'up{job="cutpoint", instance="a"}', values: "1x20 0x20" }
      - { series: 'cutpoint_replica_lag_seconds{instance="a"}', values: "0+60x20" }
      - { series: 'cutpoint_rejections_total{instance="a", code="queue_full"}', values: "0+5x20" }
      - { series: 'cutpoint_rejections_total{instance="a", code="unknown_id"}', values: "0+5x20" }
      - { series: 'cutpoint_warnings_age_seconds{instance="a"}', values: "21000+60x20" }
    alert_rule_test:
      - { eval_time: 15m, alertname: CutpointDown, exp_alerts: [] }
      - eval_time: 25m
        alertname: CutpointDown
        exp_alerts:
          - { exp_labels: { severity: critical }, exp_annotations: { summary: No replica of Cutpoint answers } }
      - eval_time: 15m
        alertname: CutpointReplicaBehind
        exp_alerts:
          - { exp_labels: { severity: critical, instance: a }, exp_annotations: { summary: a cannot follow the database } }
      - eval_time: 15m
        alertname: CutpointFailing
        exp_alerts:
          - exp_labels: { severity: critical, code: queue_full }
            exp_annotations: { summary: Requests keep failing with queue_full }
      - eval_time: 15m
        alertname: CutpointWarningsStale
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: No replica has looked for warnings in six hours }
