rules_deps = [client_dep, config_dep, threads]
rules_lib = static_library('rules',
  'action.c',
  'holds.c',
  'judge.c',
  'report.c',
  'rule.c',
  'rulebook.c',
  'service.c',
  'sources/file.c',
  'sources/link.c',
  'sources/looker.c',
  'sources/path-watch.c',
  'sources/property.c',
  'sources/remote.c',
  'sources/systemd.c',
  'sources/time-span.c',
  'sources/time.c',
  'timer.c',
  'watcher.c',
  'watchers.c',
  dependencies: rules_deps)
rules_dep = declare_dependency(link_with: rules_lib, dependencies: rules_deps)

executable('ledd-rules', 'main.c', dependencies: rules_dep, install: true)
