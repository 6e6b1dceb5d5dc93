# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The record log's library against a model, and its reader under libFuzzer, both with ASan and
# UBSan; see log-model.c and log-fuzz.c. SEED changes their input. RUNS and FUZZ_SECONDS make
# them longer.
#
# lanes: host
# needs: gcc libc6-dev zlib1g-dev clang libclang-rt-dev xz-utils

# shellcheck source=tests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"

LIBRARY=$TOP/tools/dataflash-log
FLAGS=(-O2 -g -Wall -Wextra -Werror -D_GNU_SOURCE -I"$LIBRARY" -fno-sanitize-recover=all
	"$LIBRARY/dataflash_log.c")

# 28 runs give each geometry a run of each kind.
model() {
	gcc "${FLAGS[@]}" -fsanitize=address,undefined -o model "$TOP/tests/host/log-model.c" \
		-Wl,--wrap=pread64,--wrap=pwrite64,--wrap=ioctl -Dfake_pread=__wrap_pread64 \
		-Dfake_pwrite=__wrap_pwrite64 -Dfake_ioctl=__wrap_ioctl
	./model flash "${SEED:-1}" "${RUNS:-7}"
}
check "cuts, faults, and a reader beside the writer, against a model" model

# The first input changes nothing, and the second a header's sequence number.
fuzz() {
	local length=(-runs=3000)

	[[ -z ${FUZZ_SECONDS-} ]] || length=(-max_total_time="$FUZZ_SECONDS")
	clang "${FLAGS[@]}" -fsanitize=fuzzer,address,undefined -Dtry_input=LLVMFuzzerTestOneInput \
		-o fuzzer "$TOP/tests/host/log-fuzz.c" -lz
	xz -d <"$TOP/tests/released/1.4/log/nor.xz" >base
	mkdir inputs
	printf '\0' >inputs/1
	printf '\200\0\020\1\3' >inputs/2
	BASE=base ./fuzzer -seed="${SEED:-1}" "${length[@]}" -max_len=512 -len_control=0 \
		-timeout=60 -print_funcs=0 -reload=0 inputs &>log ||
		fail "$(grep -aE -A 6 'ERROR|runtime error|^Base64' log)"
	echo "# $(grep -a DONE log)"
}
check "the reader, on damaged and forged logs" fuzz

example() {
	make -s -C "$LIBRARY" O="$PWD" CFLAGS="-O0 -Werror"
	blank_chip example $((4 * 8448))
	perl -ne 'print pack "H*", join "", split' manual/log-example |
		dd of=example bs=8448 seek=1 conv=notrunc status=none
	is "$(./dataflash-log read --numbered example 2>&1 | xargs)" \
		"1 2027-01-31T08:00:00.000Z on 2 2027-01-31T08:00:01.500Z off"
}
check "the example in the format's description" example
