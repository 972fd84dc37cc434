# yaml-language-server: $schema=schemas/campaign.schema.json
# The paper's third figure, measured: how many users are scheduled as the access point's static draw grows.
# The added draw is emulated. It enters the schedule and both EEs by arithmetic, on top of what the access point really draws.
format_version: 1
name: ap-static

schemes: [optimal]
rounds: 30

sweep:
  emulated_ap_static: [0 W, 3 W, 10 W, 30 W, 100 W, 300 W, 1 kW, 3 kW, 10 kW]
