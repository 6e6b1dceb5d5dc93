# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The harness notices a failed case, a warning, a hang and a violation.
#
# lanes: x86

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

mkdir files
# shellcheck disable=SC2016 # it is for the guest
echo 'modprobe dataflash; modprobe dataflash_broken how=$how' >files/broken
with_files files

broken() {
	run_guest /broken "kunit.enable=1 how=$1"
}

check "a suite without a fault passes" passes broken not
check "a failed case fails" says "not ok - breaks_as_asked" broken case
check "a kernel warning fails" says "not ok - the kernel warned" broken warning
check "a violation fails" says "not ok - the simulator recorded" broken violation
TIMEOUT=15 check "a hang fails" says "not ok - the guest hung" broken hang

# The runner turns any such line into its exit status.
exit_status() {
	copy_tree tree
	printf '# lanes: host\necho "ok - one"; echo "not ok - two"\n' >tree/tests/host/failing.sh
	refuses "1 passed, 1 failed" make -s -C tree test FILTER=failing
	refuses "no test matches" make -s -C tree test FILTER=nonesuch
}
check "make test exits non-zero" exit_status
