# shellcheck shell=sh
# The virtual machine's parts, for tests/kernel/run. What takes long is kept in $cache, and appears
# there only when it is whole.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/ledd-tests
mkdir -p "$cache"

depends() {
    apt-cache depends "$1" | awk -v want="$2" '$1 == "Depends:" && $2 ~ want { print $2 }'
}

# Sets $kernel to a folder with Debian's kernel, its headers and busybox, and $release.
fetch_kernel() {
    image=$(depends linux-image-amd64 '^linux-image-')
    [ -n "$image" ] || { echo "apt knows no linux-image-amd64" >&2; return 1; }
    release=${image#linux-image-}
    kernel=$cache/kernel-$release
    [ ! -d "$kernel" ] || return 0

    echo "Fetching Linux $release" >&2
    part=$(mktemp -d "$cache/part.XXXXXX")
    (
        cd "$part" || exit
        # shellcheck disable=SC2046
        apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$image" "linux-headers-$release" \
            $(depends "linux-headers-$release" '-common$|^linux-kbuild') busybox-static
        for deb in *.deb; do dpkg-deb -x "$deb" .; done
        rm -- *.deb
        [ -d lib/modules ] || ln -s usr/lib lib
        [ -d bin ] || ln -s usr/bin bin
        /sbin/depmod -b . "$release"
        sed -i "s|/usr/src/|$kernel/usr/src/|" "usr/src/linux-headers-$release/Makefile"
    )
    mv -T "$part" "$kernel"
}

# Sets $disk to a Debian system with systemd and the named packages.
build_disk() {
    packages=$(printf '%s\n' systemd systemd-sysv udev dbus kmod python3 "$@" | sort -u | paste -sd,)
    sources=$(tools/debian-sources)
    # A package built here may need libraries as new as this machine's.
    versions=$(dpkg-query -W "$@" 2>/dev/null || true)
    disk=$cache/root-$(echo "$packages $sources $versions" | sha256sum | cut -c1-12).img
    [ ! -f "$disk" ] || return 0

    echo "Building a Debian system with $packages" >&2
    part=$(mktemp -d "$cache/part.XXXXXX")
    echo "$sources" | mmdebstrap --quiet --variant=essential --include="$packages" --format=ext2 \
        --aptopt='Acquire::Check-Valid-Until "false"' --aptopt='Acquire::Retries "3"' \
        '' "$part/root.img" -
    /sbin/resize2fs -f "$part/root.img" 1G >/dev/null 2>&1
    mv "$part/root.img" "$disk"
    rmdir "$part"
}

# build_module SOURCE_FOLDER WORK_FOLDER
build_module() {
    cp -r "$1" "$2"
    make -s -C "$kernel/usr/src/linux-headers-$release" M="$2" CONFIG_DEBUG_INFO_BTF_MODULES= \
        modules >&2
}

# pack_initrd FOLDER FILE: adds busybox and the kernel's modules to the folder, and packs it.
pack_initrd() {
    modules=$1/lib/modules/$release
    mkdir -p "$1/bin" "$modules"
    cp "$kernel/bin/busybox" "$1/bin"
    cp "$kernel/lib/modules/$release"/modules.builtin* "$kernel/lib/modules/$release/modules.order" \
        "$modules"
    /sbin/modprobe -d "$kernel" -S "$release" -C /dev/null --show-depends -a virtio_pci virtio_blk \
        ext4 crc32c_generic pvpanic-mmio i2c-dev led-class-multicolor ledtrig-timer ledtrig-heartbeat \
        veth |
        awk '$1 == "insmod" { print $2 }' | sort -u | xargs cp -t "$modules"
    /sbin/depmod -b "$1" "$release"
    (cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2"
}
