# yaml-language-server: $schema=schemas/campaign.schema.json
# The paper's four schemes, on any bench. docs/campaigns.md describes every key.
format_version: 1
name: compare

# Each round sounds the channel once, and then measures every scheme on that sounding, in random order.
schemes: [optimal, tx-only, rx-only, throughput]
rounds: 50

limits:
  ee_error_median: 5 %
  invalid_frames: 10 %
  # To gate a build on the scheduler's gain too:
  # gains:
  #   - { scheme: optimal, over: throughput, at_least: 20 % }
