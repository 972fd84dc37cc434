# Three ADALM-Pluto radios through SoapySDR, cabled through attenuators and a combiner. See docs/sdr.md.
# Tested against a simulated SoapySDR module only, never on these radios.
# Needs SoapyPlutoSDR, which Debian 12 does not package. Its search for a radio scans USB
# and the local network, even with a uri. Give each Pluto an address of its own in its config.txt.
format_version: 1

plan:
  first_link: 2450 MHz
  bandwidth: 15 kHz

limits:
  bands: [{ from: 2400 MHz, to: 2483.5 MHz }]  # State the band that you may use.
  max_radio_power: -5 dBm
  max_receiver_power: -20 dBm
  min_path_loss: 30 dB

timing:
  sounding: 200 ms  # Shorter leaves more scatter in the noise, and so in every SNR.

radios:
  - name: ap
    role: ap
    soapy:
      device: driver=plutosdr,uri=ip:192.168.2.1
      gain: 35 dB
      search: 150 kHz  # Two clocks that are each within 25 ppm need 123 kHz here.
    rails: { bus: /dev/i2c-1, address: 0x40, shunt: 100 mOhm, max_current: 1 A }

  - name: ue1
    role: user
    links: 4
    soapy:
      device: driver=plutosdr,uri=ip:192.168.3.1
      # A guess on the high side, which the power limits rest on: measure it.
      full_scale: 7 dBm
    rails: { bus: /dev/i2c-1, address: 0x41, shunt: 100 mOhm, max_current: 1 A }

  # On another host, with its monitor on that host's I2C bus.
  - name: ue2
    role: user
    links: 4
    soapy:
      device: driver=plutosdr,uri=ip:192.168.4.1
      full_scale: 7 dBm
      host: lab@far-bench.example
      i2c: /dev/i2c-1
    rails: { address: 0x40, shunt: 100 mOhm, max_current: 1 A }
