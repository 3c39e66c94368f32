# shellcheck shell=sh
# For the scripts that show ledd off: builds it, and runs it and its rules on models on a private bus.

build_demo() {
    tools/need build dbus-daemon
    echo "Building ledd..." >&2
    mkdir -p build-demo
    {
        { [ -f build-demo/build.ninja ] || meson setup build-demo; } &&
            ninja -C build-demo daemon/ledd client/ledctl/ledctl client/rules/ledd-rules
    } >build-demo/build.log 2>&1 || { cat build-demo/build.log >&2 && exit 1; }
}

# simulate BOARD: afterwards `ledctl` talks to it. Everything is ended when the script exits.
simulate() {
    build_demo
    folder=$(mktemp -d)
    trap 'kill ${page:-} ${rules:-} ${daemon:-} ${bus:-} 2>/dev/null; wait; rm -rf "$folder"' EXIT
    trap 'exit 130' HUP INT TERM
    cat >"$folder/bus.conf" <<EOF
<busconfig>
  <listen>unix:path=$folder/bus</listen>
  <policy context="default">
    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
  </policy>
</busconfig>
EOF
    export DBUS_SESSION_BUS_ADDRESS="unix:path=$folder/bus"
    dbus-daemon --nofork --config-file="$folder/bus.conf" 2>"$folder/log" &
    bus=$!
    await test -S "$folder/bus"
    env -u RUNTIME_DIRECTORY -u STATE_DIRECTORY -u NOTIFY_SOCKET \
        LEDD_CHIP_PATH=backends/chips/descriptions \
        build-demo/daemon/ledd --simulate --user --config "$1" 2>>"$folder/log" &
    daemon=$!
    printf '#!/bin/sh\nexec "%s" --user "$@"\n' "$PWD/build-demo/client/ledctl/ledctl" >"$folder/ledctl"
    chmod +x "$folder/ledctl"
    ln -s "$PWD/build-demo/client/rules/ledd-rules" "$folder"
    PATH=$folder:$PATH
    await ledctl list
    grep -q '^rules:' "$1" || return 0
    env -u NOTIFY_SOCKET ledd-rules --user --config "$1" 2>>"$folder/log" &
    rules=$!
}

# After simulate: serves the Cockpit page, and puts its address into $address.
serve_page() {
    tools/need cockpit-bridge
    mkfifo "$folder/address"
    tools/serve-page "$folder/ledctl" 9099 >"$folder/address" 2>>"$folder/log" &
    page=$!
    # shellcheck disable=SC2034 # the caller uses it
    read -r address <"$folder/address" || { cat "$folder/log" >&2 && exit 1; }
}

await() {
    tries=0
    until "$@" >/dev/null 2>&1; do
        tries=$((tries + 1))
        if [ $tries = 300 ] || ! kill -0 "${daemon:-$bus}" 2>/dev/null; then
            cat "$folder/log" >&2
            exit 1
        fi
        sleep 0.1
    done
}
