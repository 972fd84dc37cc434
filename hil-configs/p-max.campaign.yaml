# yaml-language-server: $schema=schemas/campaign.schema.json
# Two of the paper's figures, measured on the same frames: energy efficiency and rate against the power limit.
# The values suit sim-paper.bench.yaml. On another bench, keep them within its radios' levels.
format_version: 1
name: p-max

schemes: [optimal, tx-only, rx-only, throughput]
rounds: 30

sweep:
  p_max: [-10 dBm, -5 dBm, 0 dBm, 5 dBm, 10 dBm, 15 dBm, 20 dBm, 25 dBm]
