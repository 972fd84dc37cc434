# yaml-language-server: $schema=../hil-configs/schemas/bench.schema.json
# A simulated bench whose access point is measured by the monitor in OwnMonitor.cs.
format_version: 1
plan: { first_link: 2 GHz, bandwidth: 15 kHz }
radios:
  - { name: ap, role: ap, rails: { chip: custom } }
  - { name: ue1, role: user, links: 2, rails: { shunt: 100 mOhm } }
simulation: { seed: 1 }
