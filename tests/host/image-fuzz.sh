# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The parsers of dataflash-image under libFuzzer, ASan and UBSan; see image-fuzz.c. By default
# each gets a short run from SEED. FUZZ_SECONDS gives each that long instead.
#
# lanes: host
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils u-boot-tools device-tree-compiler clang libclang-rt-dev

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

builds() {
	local file sources=()

	for file in "${TOOL_SOURCES[@]}"; do
		[[ $file != *.c || $file == */main.c ]] || sources+=("$file")
	done
	echo 'src:*/kernel-shim.h' >unguided
	clang -O1 -g -Wall -Werror -I"$TOP/tools/lib" -D_GNU_SOURCE \
		-DVERSION='""' -fno-sanitize-recover=all \
		-fsanitize=fuzzer,address,undefined -fsanitize-coverage-ignorelist=unguided \
		-Dexit=leave_command -Dstart_fuzzing=LLVMFuzzerInitialize \
		-Dtry_input=LLVMFuzzerTestOneInput -o fuzzer "$TOP/tests/host/image-fuzz.c" \
		"${sources[@]}" -lfdt -lz
}
check "the fuzzer builds" builds

# change BASE OFFSET TEMPLATE VALUE...: an input that packs the values there.
change() {
	perl -e '($base, $at, $template) = splice @ARGV, 0, 3; $bytes = pack $template, @ARGV;
		print $base, pack("N", $at << 8 | length $bytes), $bytes' "$@"
}

make_seeds() {
	local chip=(--part at45db011d) record=$((497 * 264))

	sample_files files
	echo x >small
	echo a=b | mkenvimage -r -s 0x200 -o env.bin -
	printf '[v]\nmode=ubi\nimage=small\nvol_id=0\nvol_name=v\n' >ubi.ini
	ubinize -m 256 -p 16384 -Q 1 -o ubi.bin ubi.ini
	export SOURCE_DATE_EPOCH=0
	dataflash-image build "${chip[@]}" --journal -o base-0 fs=files
	dataflash-image build "${chip[@]}" --layout block --ubi-start-sector 2 --journal -o base-1 \
		--mtdparts '2112(env),-(fs)' env=env.bin fs=files ubi=ubi.bin
	dataflash-image build "${chip[@]}" --layout ubi --page-size 256 -o base-2 ubi=ubi.bin

	mkdir trees mtdparts plans images environments records nodes
	printf 'ebootargs=ro mtdparts=spi0.0-AT45DB011B:0x420(a)ro,2k@0x840(b),-(c)\0a=b' >environments/1
	printf 'emtdparts=mtdparts=nand:1m;dataflash0:528,-@0;spi-ubi:-' >environments/2
	head -c 100 files/binary >piece
	for format in ihex srec; do
		objcopy -I binary -O $format --change-addresses 0xfff0 piece records.txt
		cat <(printf h) records.txt >records/$format
	done
	mkdir squeezed
	seq 400 >squeezed/numbers
	perl -e 'print map { chr() x 4 } 0 .. 255' >squeezed/runs
	mkfs.jffs2 -r squeezed | cat <(printf j) - >nodes/zlib
	mkfs.jffs2 -r squeezed -x zlib | cat <(printf j) - >nodes/rtime

	for dts in "$TOP"/dt-bindings/*.dtso; do
		preprocess_dts "$dts" | dtc -q | cat <(printf d) - >"trees/${dts##*/}"
	done
	dtc -q <<-'END' | cat <(printf d) - >trees/small
		/dts-v1/; / { chosen { bootargs = "dataflash.journal mtdparts=\"spi0.0-AT45DB011B:1k(a)\""; };
		f { compatible = "atmel,at45db011d"; atmel,ubi-start-sector = <1>; status = "okay";
		ubi { #size-cells = <1>; p { reg = <0 1>; }; }; }; };
	END
	printf 'mmtdparts=spi0.0-AT45DB011B:2112(a)ro,010k@0x840(b;c)lk,-;spi0.0-AT45DB011B-ubi:16KiB' >mtdparts/1
	printf 'm1k,-(x);-(y)' >mtdparts/2
	printf 'p--part\nAT45DB161E\nboot=1.5 KiB\nenv=0x2100\na=264k,jffs2\nb=rest:ubifs' >plans/1
	printf 'p--part=at25dl161\n--layout=sector\n--only=dts\n--no-journal\nkernel=1M\ndata=-' >plans/2
	printf 'p--part=at45db642d\n--device=spi0.1\nboot=33k@0\nenv=8k@66k,single-env\nf=-@528k,ubifs' >plans/3

	change 0 $record a4CCvVx4v4Vv3VV DFJL 1 2 42 2 264 0 0 1 0 0 498 1 0 0 >images/refresh
	change 0 $record a4CCvVx4vvVV DFJL 1 3 28 2 264 0 0 0 >images/erase
	change 0 $record a4CCvVx4vvx24 DFJL 1 1 44 2 10000 0 >images/counts
	change 1 2112 vvV 6533 8195 264 >images/marker
	change 1 $((256 * 264)) a4Cx11NN 'UBI#' 1 256 512 >images/coded
	change 2 256 a4C4N 'UBI!' 1 1 0 5 2147479551 >images/volume
}
check "its first inputs are made" make_seeds

# A command that fails leaves its temporary files open.
ulimit -n hard

# fuzz DIRECTORY RUNS KINDS: a failure prints the input.
fuzz() {
	local length=(-runs="$2")

	[[ -z ${FUZZ_SECONDS-} ]] || length=(-max_total_time="$FUZZ_SECONDS")
	KINDS=$3 ./fuzzer -seed="${SEED:-1}" "${length[@]}" -max_len=2048 -timeout=60 \
		-close_fd_mask=3 -print_funcs=0 -reload=0 "$1" &>log ||
		fail "$(grep -aE -A 6 'ERROR|runtime error|^Base64' log)"
	echo "# $1: $(grep -a DONE log)"
}
check "device trees" fuzz trees 20000 d
check "mtdparts" fuzz mtdparts 5000 m
check "the arguments of plan" fuzz plans 20000 p
check "environments" fuzz environments 1000 e
check "records" fuzz records 20000 h
check "JFFS2's nodes" fuzz nodes 500 j
check "images" fuzz images 200 012
