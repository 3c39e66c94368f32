chips: {chain: {type: max7219, spi: 0.0}}
displays: {sign: {chip: chain}}
scenes: {fault: {show: {sign: blink}}}
rules:
  a: {when: {link: eth0, is-not: down}, show: {sign: scroll $address}, else: {sign: text $$}}
  b: {when: [{unit: app, is: [failed]}, {system: running}], play: fault, priority: 5}
  c: {when: {file: /a, scale: 0.1, above: 8, hysteresis: 5, for: 10s}, show: {sign: bar $value%}}
  d: {when: {property: a.b /c d.e F, every: 1s, changes: true}, dim: $value%}
  e: {when: {time: "22:00-07:00", days: [mon-fri, sun]}, dim: 5%}
