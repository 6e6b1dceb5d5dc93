# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian's swupdate, rauc, flashrom and mtdoops, and flashcp -p, on protected
# and unprotected chips. swupdate needs sockets, which only the stock kernels have.
#
# lanes: stock-6.12
# needs: openssl

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

UPDATERS=(swupdate rauc flashrom)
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

# Debian's swupdate takes only signed updates.
make_swu() {
	openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem \
		-addext keyUsage=digitalSignature -addext extendedKeyUsage=emailProtection
	cat >sw-description <<-END
		software = {
			version = "1";
			hardware-compatibility = [ "1" ];
			images = ({
				filename = "new.img";
				device = "/dev/mtd0";
				type = "flash";
				sha256 = "$(sha256sum new.img | cut -d ' ' -f 1)";
			});
		};
	END
	openssl cms -sign -in sw-description -out sw-description.sig -signer cert.pem \
		-inkey key.pem -outform DER -nosmimecap -binary
	printf '%s\n' sw-description sw-description.sig new.img | cpio -o -H crc >new.swu
}

[[ -d $PROGRAMS ]] || step "Unpacking Debian's update tools" unpack_updaters

# The images reach from sector 0a into 0b, and end inside an erase block.
head -c 20000 "$USERLAND/bin/busybox" >old.img
tail -c 20000 "$USERLAND/bin/flashcp" >new.img
step "Signing an update" make_swu

cp -r "$PROGRAMS" files
mkdir files/tmp
cp old.img new.img new.swu cert.pem files/tmp
xz -dc "$KROOT"/lib/modules/*/kernel/drivers/mtd/mtdoops.ko.xz >files/tmp/mtdoops.ko
with_files files
run_guest /tests/boots/updates.guest
