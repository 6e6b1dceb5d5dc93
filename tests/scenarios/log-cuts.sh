# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# Power cuts under the record log; see tests/programs/log-cuts.c. make test runs a row each for an
# E, a D and a NOR part. make soak sets cuts, seed, oddities and only.
#
# lanes: x86

. /tests/lib/guest.sh

# survives CHIP SIM-PARAMETER PARAMETER...: the log is on mtd0.
survives() {
	local chip="$1 $2"

	shift 2
	board "$chip mem_too=1" "$@"
	put "${oddities:-0}" $SIM/oddities
	log-cuts /dev/mtd0 "${cuts:-20}" "${seed:-1}"
}

dmesg -n 3

n=0
while read -r config; do
	n=$((n + 1))
	if [ "${only-}" = $n ] || { [ -z "${only-}" ] && [ $n -le 3 ]; }; then
		# shellcheck disable=SC2086 # it holds several words
		check "$config" survives $config
	fi
done <<-END
	at45db021e boot_size=67584 layout=byte
	at45db011d boot_size=0 layout=block journal=1
	at25dl161 boot_size=65536 layout=page
	at45db161e:binary boot_size=131072 layout=byte journal=0
	at45db011d boot_size=0 layout=page
	at45db041e boot_size=131072 layout=ubi journal=1
	at26df161 boot_size=65536 layout=page
	at45db021d boot_size=135168 layout=sector journal=1
END

finish
