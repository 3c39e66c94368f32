test_boards = static_library('test-boards', 'boards.c', dependencies: [test_dep, config_dep])

foreach name : ['board', 'controls', 'errors', 'geometry', 'limits', 'rules', 'variants', 'warnings']
  test('config-' + name,
    executable('test-' + name, 'test-@0@.c'.format(name),
      link_with: test_boards, dependencies: [test_dep, config_dep]),
    kwargs: unit)
endforeach

test('config-description',
  executable('test-description', 'test-description.c', dependencies: [test_dep, config_dep]),
  kwargs: unit)
