# systemd and udev read lib/, never lib64/ or a multiarch folder, under /usr and /usr/local alike.
prefix = get_option('prefix')
unit_dir = get_option('unitdir') != '' ? get_option('unitdir') : 'lib/systemd/system'
udev_dir = get_option('udevdir') != '' ? get_option('udevdir') : 'lib/udev/rules.d'
dbus_dir = get_option('datadir') / 'dbus-1'
# The system bus reads policies from /usr/share and /etc, but not from /usr/local.
policy_dir = get_option('dbuspolicydir')
if policy_dir == ''
  policy_dir = prefix == '/usr/local' ? '/etc/dbus-1/system.d' : dbus_dir / 'system.d'
endif

paths = {
  'bindir': prefix / get_option('bindir'),
  'helperdir': prefix / get_option('libexecdir') / 'ledd',
}

configure_file(input: 'ledd.service.in', output: 'ledd.service', configuration: paths,
  install_dir: unit_dir)
configure_file(input: 'ledd-rules.service.in', output: 'ledd-rules.service', configuration: paths,
  install_dir: unit_dir)
configure_file(input: '99-ledd.rules.in', output: '99-ledd.rules', configuration: paths,
  install_dir: udev_dir)
install_data('share-led', install_dir: paths['helperdir'], install_mode: 'rwxr-xr-x')
install_data('ledd.sysusers', rename: 'ledd.conf', install_dir: 'lib/sysusers.d')
install_data('org.ledd1.conf', install_dir: policy_dir)
install_data('org.ledd1.service', 'org.ledd1.Rules.service',
  install_dir: dbus_dir / 'system-services')
install_data('../protocol/org.ledd1.xml', install_dir: dbus_dir / 'interfaces')
install_emptydir(config_dir / 'chips')

if have_mqtt
  configure_file(input: 'ledd-mqtt.service.in', output: 'ledd-mqtt.service',
    configuration: paths + {'configdir': config_dir}, install_dir: unit_dir)
  install_data('ledd-mqtt.sysusers', rename: 'ledd-mqtt.conf', install_dir: 'lib/sysusers.d')
  install_data('org.ledd1.mqtt.conf', install_dir: policy_dir)
endif
