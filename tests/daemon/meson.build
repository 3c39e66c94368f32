foreach name : ['dim', 'stream', 'pixels', 'rounds',
                'time', 'lookahead', 'layers', 'displays', 'scenes', 'recovery', 'reload', 'state',
                'coarse', 'timing-options', 'inherit', 'stop', 'color', 'clock', 'digits']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: rig_dep),
    kwargs: unit)
endforeach

foreach name : ['planner', 'property', 'random-colors', 'random-options', 'soak']
  test(name, executable('test-' + name, 'test-' + name + '.c', 'random-requests.c',
    'wanted-light.c', dependencies: reference_dep), kwargs: unit)
endforeach
