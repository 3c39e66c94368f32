# A router's front: its LEDs follow the system by rules alone. See docs/rules.md.
chips:
  rgb: {type: lv5236v, i2c: /dev/i2c-1, address: 0x40}

lights:
  status: {chip: rgb, red: R1, green: G1, blue: B1}
  wan:    {chip: rgb, red: R2, green: G2, blue: B2}
  lan:    {chip: rgb, channel: G3}

rules:
  boot:     {when: {system: starting}, show: {status: breathe blue}}
  up:       {when: {system: running}, show: {status: set lime}}
  failed:   {when: {system: degraded}, show: {status: blink red}, priority: 20}
  shutdown: {when: {system: stopping}, show: {status: blink yellow 200ms}, priority: 90}
  hot:
    when: {file: /sys/class/thermal/thermal_zone0/temp, scale: 0.001, above: 80, hysteresis: 5, for: 10s}
    show: {status: blink red 100ms}
    priority: 50

  online:     {when: {link: eth0, is: routable}, show: {wan: set lime}}
  no-address: {when: {link: eth0, is: carrier}, show: {wan: blink yellow}}
  no-cable:   {when: {link: eth0, is: [down, missing]}, show: {wan: set red}}
  lan:        {when: {link: eth1}, show: {lan: set on}}
  traffic:
    when: {file: /sys/class/net/eth1/statistics/rx_packets, changes: true, every: 500ms}
    show: {lan: blink on 60ms}
    priority: 1

  # The alarms above priority 10 stay bright.
  night: {when: {time: "22:00-07:00"}, dim: 10%, priority: 10}
