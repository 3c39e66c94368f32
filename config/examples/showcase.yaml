# The board of tools/demo: the outputs of demo.yaml with a longer sign, a ring and a colour matrix.
chips:
  rgb:    {type: lv5236v, i2c: 1, address: 0x40, current: 10mA}
  wheel:  {type: lv5236v, i2c: 1, address: 0x41, current: 10mA}
  front:  {type: stled524, spi: 0.0}
  side:   {type: stled524, spi: 0.1}
  pixels: {type: ws2812, spi: 1.0, pixels: 256, width: 32, wiring: columns, serpentine: true, power-limit: 4A}

lights:
  status: {chip: rgb, red: R1, green: G1, blue: B1}
  alarm:  {chip: rgb, red: R2, green: G2, blue: B2}
  power:  {chip: rgb, channel: G3, default: set on}
  all:    {members: [status, alarm, power]}
  ring1:  {chip: wheel, red: R1, green: G1, blue: B1}
  ring2:  {chip: wheel, red: R2, green: G2, blue: B2}
  ring3:  {chip: wheel, red: R3, green: G3, blue: B3}
  ring4:  {chip: wheel, red: R4, green: G4, blue: B4}
  ring5:  {chip: wheel, red: R5, green: G5, blue: B5}
  ring6:  {chip: wheel, red: R6, green: G6, blue: B6}
  ring7:  {chip: wheel, red: R7, green: G7, blue: B7}
  ring8:  {chip: wheel, red: R8, green: G8, blue: B8}

displays:
  ring:   {lights: [ring1, ring2, ring3, ring4, ring5, ring6, ring7, ring8]}
  matrix: {chip: pixels}
  panel:
    tiles:
      - {chip: front, x: 0, y: 0}
      - {chip: side, x: 24, y: 0, rotate: 180}
  ticker: {of: panel, x: 0, y: 0, width: 43, height: 5}
  icon:   {of: panel, x: 43, y: 0, width: 5, height: 5}

scenes:
  low-battery:
    priority: 50
    show:
      status: blink red 200ms 800ms
      ticker: scroll "LOW BATTERY" --count 2

rules:
  # Try it with "touch /tmp/doorbell", and end it with "rm /tmp/doorbell".
  doorbell:
    when: {file: /tmp/doorbell}
    show: {ring: blink yellow 150ms, matrix: scroll "Ding dong" --color yellow}
    priority: 60
