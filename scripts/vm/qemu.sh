# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Booting a lane's guest, and judging what it printed.
#
# boot reads these variables, of which use_lane sets the first three:
#
#   KERNEL    the kernel
#   INITRD    the initramfs, or empty for none
#   RAM_MIB   the memory, which costs boot time
#   DTB       the device tree, for the arm lane
#   CHIP      a file that holds the first chip's array; see boot_with_chip
#   CONSOLE   a file that gets a copy of the console
#   REALTIME  if set, idling takes real time, and the debug lane has two CPUs
#   TIMEOUT   real seconds after which the guest counts as hung; 0 for never

# The guest's RAM is a file when a chip is to outlive it, and holds the chip here.
STORE_MIB=160
STORE_ARRAY=4096

run_qemu() {
	local options=(-m "$RAM_MIB" -accel tcg -nodefaults -display none -no-reboot -kernel "$KERNEL")
	local line="panic=-1 panic_print=32 panic_on_warn=1 oops=panic hung_task_panic=1 $1" machine=pc
	local qemu=qemu-system-x86_64 shift_ns=2 sleep=off console=stdio,id=console

	shift
	[[ -z $INITRD ]] || options+=(-initrd "$INITRD")
	if [[ $LANE == arm ]]; then
		qemu=qemu-system-arm machine=virt,highmem=off
		options+=(-cpu cortex-a15 ${DTB:+-dtb "$DTB"})
		line="console=ttyAMA0 mem=${STORE_MIB}M $line"
	else
		line="console=ttyS0 reboot=t tsc=reliable no_timer_check memmap=16M\$${STORE_MIB}M $line"
	fi

	# The checkers multiply the work, most of all that of each plain SPI message.
	if [[ $LANE == debug ]]; then
		shift_ns=0 line="dataflash_sim.mem_too=1 dataflash_rig.few=1 $line"
	fi

	# Virtual time: an instruction takes 2^shift_ns nanoseconds. In real time the guest has the
	# host's TSC. Either way it is told the rate, since its calibration fails on a busy host.
	#
	# A kernel with CONFIG_JUMP_LABEL, such as Debian's, must not have two CPUs. It patches its
	# running code by way of a breakpoint, and under QEMU the other CPU can still hit that
	# after it has been removed. That ends in "Oops: int3".
	if [[ ${REALTIME-} && $LANE == debug ]]; then
		options+=(-smp 2)
		line="tsc_early_khz=$(awk '/^cpu MHz/ { printf "%d", 1000 * $4; exit }' /proc/cpuinfo) $line"
	else
		[[ -z ${REALTIME-} ]] || sleep=on
		options+=(-icount "shift=$shift_ns,sleep=$sleep" -rtc clock=vm)
		line="tsc_early_khz=1000000 $line"
	fi

	# On a terminal, Ctrl-C goes to the guest, and Ctrl-A X ends QEMU.
	[[ ! -t 0 ]] || console+=,mux=on,signal=off
	[[ -z ${CONSOLE-} ]] || console+=,logfile=${CONSOLE//,/,,}
	options+=(-chardev "$console" -serial chardev:console)
	[[ ! -t 0 ]] || options+=(-mon console)

	# QEMU must not outlive a script that is killed.
	setpriv --pdeathsig TERM timeout --foreground "${TIMEOUT:-900}" \
		"$qemu" -machine "$machine" "${options[@]}" "$@" -append "$line"
}

store_address() {
	local ram_start=0

	[[ $LANE != arm ]] || ram_start=0x40000000
	echo $((ram_start + (STORE_MIB << 20)))
}

# boot_with_chip LINE [OPTION...]: CHIP holds every page at its native size, and CHIP.regs
# the chip's registers. Both are updated when the guest has ended.
boot_with_chip() {
	local ram base=$((STORE_MIB << 20)) status=0

	ram=$(mktemp)
	truncate -s "${RAM_MIB}M" "$ram"
	[[ ! -e $CHIP.regs ]] ||
		dd if="$CHIP.regs" of="$ram" oflag=seek_bytes seek=$base conv=notrunc status=none
	dd if="$CHIP" of="$ram" bs=1M oflag=seek_bytes seek=$((base + STORE_ARRAY)) conv=notrunc \
		status=none

	run_qemu "dataflash_sim.store=$(store_address) $1" "${@:2}" -machine memory-backend=ram \
		-object "memory-backend-file,id=ram,size=${RAM_MIB}M,share=on,mem-path=${ram//,/,,}" ||
		status=$?

	dd if="$ram" of="$CHIP.regs" iflag=skip_bytes skip=$base bs=$STORE_ARRAY count=1 status=none
	dd if="$ram" of="$CHIP" bs=1M iflag=skip_bytes,count_bytes skip=$((base + STORE_ARRAY)) \
		count="$(stat -c %s "$CHIP")" conv=notrunc status=none
	rm "$ram"
	return $status
}

# boot LINE [OPTION...]: boot with these words on the kernel's command line, and options for QEMU.
boot() {
	if [[ ${CHIP-} ]]; then
		boot_with_chip "$@"
	else
		run_qemu "$@"
	fi
}

# preprocess_dts CPP-ARGUMENT...
preprocess_dts() {
	cpp -nostdinc -undef -x assembler-with-cpp -P -I"$KSRC/include" "$@"
}

compile_dts() {
	preprocess_dts -I"$TOP/tests/trees" - | dtc -q -@ -o "$1"
}

# make_dtb DTB DTS [OVERLAY...]: QEMU's own tree for the arm lane, with additions.
make_dtb() {
	local dtb=$1 dts=$2 overlay

	shift 2
	qemu-system-arm -machine "virt,highmem=off,dumpdtb=$dtb" -cpu cortex-a15 -m "$RAM_MIB" \
		-nodefaults -display none 2>/dev/null
	{ dtc -q -I dtb -O dts "$dtb" && cat "$dts"; } | compile_dts "$dtb.new"
	for overlay; do
		dtc -q -@ -o "$dtb.overlay" "$overlay"
		fdtoverlay -i "$dtb.new" -o "$dtb.new" "$dtb.overlay"
	done
	mv "$dtb.new" "$dtb"
}

# blank_chip FILE BYTES
blank_chip() {
	head -c "$2" /dev/zero | tr '\0' '\377' >"$1"
	rm -f "$1.regs"
}

# judge: pass a guest's console on, restate KUnit's results as the scenarios
# give theirs, and add a failed case for each kind of mishap.
judge() {
	perl -e '
		$| = 1;
		my %mishaps = ("the guest hung or stopped early" => 1);
		while (<STDIN>) {
			tr/\r//d;
			print;
			print "$1 - $2\n" if /^\[.*?\] +(not ok) \d+ (?:- )?(.*)/ ||
				!/# SKIP/ && /^\[.*?\]     (ok) \d+ (?:- )?(.*)/;
			delete $mishaps{"the guest hung or stopped early"} if /== finished$/;
			$mishaps{"the simulator recorded a violation"} = 1 if /dataflash_sim: VIOLATION/;
			$mishaps{"the kernel warned or crashed"} = 1
				if /(WARNING|BUG|UBSAN|Oops):|Kernel panic/;
		}
		print "\nnot ok - $_\n" for sort keys %mishaps'
}

# run_guest SCRIPT [LINE]: run a script in the guest, and print its judged console.
run_guest() {
	{ boot "run=$1 ${2-}" </dev/null 2>&1 || true; } | judge
}
