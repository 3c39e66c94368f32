client_tests = ['dither', 'fit', 'gif', 'json', 'lines', 'paint', 'plain-pictures', 'png']
if libjpeg.found() and libwebp.found()
  client_tests += 'libraries'
endif
foreach name : client_tests
  test('client-' + name,
    executable('test-' + name, 'test-' + name + '.c', 'picture.c',
      dependencies: [test_dep, ledctl_dep]),
    kwargs: unit)
endforeach

# The stand-ins are linked before the library, and so take the place of its decoders.
test('client-no-libraries',
  executable('test-no-libraries', 'test-no-libraries.c',
    '../../client/ledctl/image/no-jpeg.c', '../../client/ledctl/image/no-webp.c',
    dependencies: [test_dep, ledctl_dep]),
  kwargs: unit)

test('client-time-span',
  executable('test-time-span', 'test-time-span.c', dependencies: [test_dep, rules_dep]),
  kwargs: unit)
