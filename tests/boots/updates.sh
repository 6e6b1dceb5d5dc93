# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian's swupdate, rauc, flashrom and mtdoops, and flashcp -p, on protected
# and unprotected chips; and the first two with the slots that dataflash-image plan prints.
# They need sockets, which only the stock kernels have.
#
# lanes: stock-6.12
# needs: openssl squashfs-tools u-boot-tools gcc libc6-dev libfdt-dev zlib1g-dev

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

UPDATERS=(swupdate rauc dbus-daemon flashrom)
TOOLS=("${UPDATERS[@]}" swupdate-client)
PROGRAMS=$CACHE/updaters-$(digest <<<"${TOOLS[*]}")

unpack_updaters() {
	local all=$SCRATCH/all new=$SCRATCH/programs packages

	mapfile -t packages < <(cache_apt amd64 apt-get install -s --no-install-recommends \
		"${UPDATERS[@]}" | awk '$1 == "Inst" && $2 ~ /^(lib|zlib)/ { print $2 }')
	unpack amd64 "$all" "${UPDATERS[@]}" "${packages[@]}"
	copy_tools "$all" "$new" "${TOOLS[@]}"
	mv "$new" "$PROGRAMS"
}

sign() {
	openssl cms -sign -in "$1" -signer cert.pem -inkey key.pem -outform DER -nosmimecap -binary
}

# make_swu NAME FILE...: with standard input inside its description. Debian's swupdate takes only
# signed updates. The checksums are filled in as swugenerator and meta-swupdate do.
make_swu() {
	printf 'software = {\nversion = "1";\nhardware-compatibility = [ "1" ];\n%s\n};\n' "$(cat)" |
		perl -pe 's/\$swupdate_get_sha256\((.*?)\)/substr `sha256sum $1`, 0, 64/e' >sw-description
	sign sw-description >sw-description.sig
	printf '%s\n' sw-description sw-description.sig "${@:2}" | cpio -o -H crc >"files/tmp/$1.swu"
}

# flash_image OFFSET
flash_image() {
	echo "images = ({ filename = \"new.img\"; sha256 = \"\$swupdate_get_sha256(new.img)\";
		device = \"/dev/mtd0\"; type = \"flash\"; offset = \"$1\"; });"
}

# A plain bundle is a squashfs, its signature, and the length of that.
make_bundle() {
	local class

	printf '[update]\ncompatible=test\n' >manifest.raucm
	for class in kernel rootfs; do
		printf '[image.%s]\nfilename=%s.img\nsize=%s\nsha256=%s\n' $class $class \
			"$(stat -c %s $class.img)" "$(sha256sum $class.img | cut -c 1-64)"
	done >>manifest.raucm
	mksquashfs manifest.raucm kernel.img rootfs.img bundle -quiet -all-root
	sign bundle >signature
	perl -e 'print pack "Q>", -s "signature"' | cat bundle signature - >files/tmp/slots.raucb
}

plan() {
	"$TOP/build/dataflash-image" plan --part at45db161e --slots kernel,rootfs env=8k kernel=128k \
		rootfs=128k,squashfs --only "$1"
}

make_updates() {
	openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem \
		-addext keyUsage=digitalSignature -addext extendedKeyUsage=emailProtection
	flash_image 0 | make_swu new new.img
	flash_image 8192 | make_swu offset new.img

	cp "$TOP/packaging/swupdate-preinstall" .
	plan swupdate | make_swu slots swupdate-preinstall kernel.img rootfs.img
	make_bundle

	install -D -t files/usr/lib/rauc "$TOP/packaging/rauc-backend"
	plan table >files/tmp/table
	plan fw_env >files/tmp/fw_env.config
	plan script | mkenvimage -r -s 8192 -o files/tmp/env.bin -
	printf '[system]\ncompatible=test\n[keyring]\npath=cert.pem\n%s\n' "$(plan rauc)" \
		>files/tmp/system.conf
}

[[ -d $PROGRAMS ]] || step "Unpacking Debian's update tools" unpack_updaters
step "Building dataflash-image" make -C "$TOP/tools/dataflash-image"

# The images reach from sector 0a into 0b, and end inside an erase block.
head -c 20000 "$USERLAND/bin/busybox" >old.img
tail -c 20000 "$USERLAND/bin/flashcp" >new.img
cp new.img kernel.img
tail -c 30000 "$USERLAND/bin/busybox" >rootfs.img

cp -r "$PROGRAMS" files
mkdir files/tmp
step "Signing the updates" make_updates
cp ./*.img cert.pem files/tmp
xz -dc "$KROOT"/lib/modules/*/kernel/drivers/mtd/mtdoops.ko.xz >files/tmp/mtdoops.ko
with_files files
run_guest /tests/boots/updates.guest rauc.slot=a
