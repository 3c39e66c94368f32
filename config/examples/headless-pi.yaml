# A Raspberry Pi with no screen: a MAX7219 sign on SPI0 scrolls its address. See docs/rules.md.
chips:
  board: {type: kernel}
  chain: {type: max7219, spi: /dev/spidev0.0, modules: 4, module-rotate: -90}

lights:
  activity: {chip: board, channel: ACT, default: set on}

displays:
  sign: {chip: chain, default: scroll "No network"}

rules:
  boot:     {when: {system: starting}, show: {activity: breathe, sign: text Boot}}
  wifi:     {when: {link: wlan0, is: routable}, show: {sign: scroll $address}, priority: 1}
  cable:    {when: {link: eth0, is: routable}, show: {sign: scroll $address}, priority: 2}
  failed:   {when: {system: degraded}, show: {activity: blink on 100ms}}
  shutdown: {when: {system: stopping}, show: {activity: set off, sign: text Bye}, priority: 90}
