# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# dataflash-check with a chip's name: it binds the chip, tests its bus, and asks it the guesses.
#
# lanes: x86 (arm) (stock-6.12)

. /tests/lib/guest.sh

SCRIPT=/tools/dataflash-check

# fresh "CHIP [SIM-PARAMETER...]" [PARAMETER...]: a chip with data in all but its end.
fresh() {
	board "$@"
	[ -e /sys/bus/spi/drivers/spidev ] || modprobe spidev
	size=$(wc -c <$SIM/array)
	noise 1 $((size - 20000)) >$SIM/array
	cat $SIM/array >before
	rm -f mtd0.backup
}

unchanged() {
	cmp $SIM/array before
	is "$(sim irreversible) $(sim protect_cycles)" "0 0"
	is "$(basename "$(readlink $SPI/driver)")" "${1-dataflash}"
}

# The guesses that the last report answers with yes.
affirmed() {
	sed -n 's/^  \(.*[^ ]\)  *yes\(:.*\)\?$/\1/p' "$SAID" | tr '\n' ';'
}

guide() {
	fresh "at45db021e modalias=unnamed hz=4000000"
	refuses "Name its SPI device: spi0.0 (no driver)" $SCRIPT

	# As in the guide, the programs are built but not installed.
	mkdir -p checkout/build checkout/tools
	cp $SCRIPT checkout/tools
	mv /bin/dataflash-ask /bin/dataflash-ctl checkout/build
	trap 'mv /tmp/checkout/build/* /bin' EXIT
	cd checkout
	sed 's/^sudo //' /manual/first-report >report
	says "Result: PASS" sh report
	is "$(sim programs) $(sim erases)" "0 0"
	grep -q "ok    200 pages through the SRAM buffer, .* at 4000000 Hz" "$SAID"
	grep -q "clears COMP in a program or erase  *not asked: give --scratch" "$SAID"

	sed 's/^sudo //' /manual/first-scratch >report
	says "Result: PASS" sh report
	cat "$SAID" >/tmp/whole-report
	is "$(affirmed)" ""
	is "$(grep -c 'not asked: give --scratch' "$SAID")" 0
	[ ! -e mtd0.backup ]
	cd ..
	unchanged
}
check "the guide's commands bind a chip that nothing names, and leave its data alone" guide

# Each measured time is the simulator's, which is the datasheet's typical one.
true_times() {
	is "$(awk '/^  (erase|program|byte program)/ && $NF ~ /^[0-9]+$/ {
		print ($(NF - 3) > 0.95 * $(NF - 1) && $(NF - 2) < 1.05 * $(NF - 1)) }' whole-report | xargs)" \
		"1 1 1 1 1 1"
	fresh at45db021e
	put 1 $SIM/slowest
	says "datasheet" dataflash-ask guesses --scratch mtd0 spi0.0
	grep -E "erase, smallest +[0-9]+ +2[45][0-9]{3} +25[0-9]{3} +6000 +25000$" "$SAID"
}
check "the report has the chip's times beside the datasheet's" true_times

every_guess() {
	sed -n '/^Where the datasheets/,/^  Times/s/^  \([a-z].\{55\}\).*/\1/p' whole-report |
		sed 's/ *$//' | sort >asked
	is "$(sort /manual/guesses | diff - asked)" ""
	[ -s asked ]
}
check "it has every guess of the manual, in the same words" every_guess

# dip_when_asked: be the user at the bench, for a program that prompts in the file "prompts".
dip_when_asked() {
	for count in 1 2; do
		for _ in $(seq 100); do
			[ "$(grep -c 'press Enter' prompts)" != $count ] || break
			usleep 300000
		done
		put 1 $SIM/dip
		echo
	done
}

ask_all() {
	dataflash-ask guesses --scratch mtd0 --dips spi0.0 >"$SAID" 2>prompts
}

# answers CHIP FILE VALUE GUESSES: with that oddity or fault, just those are answered with yes.
answers() {
	fresh "$1"
	put "$3" "$SIM/$2"
	: >prompts
	case $1 in
	at25dl* | at26*) ask_all </dev/null ;;
	*) dip_when_asked | ask_all ;;
	esac
	cat "$SAID" prompts
	is "$(affirmed)" "$4"
	unchanged
}

# odd BIT GUESS [CHIP]
odd() {
	check "oddity $1 on an ${3-at45db041e}: $2" answers "${3-at45db041e}" oddities $((1 << $1)) "$2;"
}

for part in at45db041e at45db041e:binary at45db011d at25pe40 at25dl161 at26df161; do
	check "an ordinary $part answers no to all" answers $part oddities 0 ""
done
odd 0 "sets COMP at power-up"
odd 1 "clears COMP in a program or erase"
odd 2 "forgets its status in power-down"
odd 2 "forgets its status in power-down" at25dl161
odd 3 "changes its buffers in an erase"
odd 4 "sets undefined status bits"
check "an AT45DB021B sets them as a rule" answers at45db021b oddities 0 "sets undefined status bits;"
odd 5 "shows busy late"
odd 8 "loses ground in an erase at each suspend"
odd 8 "loses ground in an erase at each suspend" at25dl161
odd 9 "leaves an interrupted erase's pages at different stages"
odd 10 "keeps COMP through a dip"
odd 11 "keeps its buffers through a dip"
odd 12 "spoils the page in an interrupted byte program"
check "a dip that leaves no sign" answers at45db011d oddities $((3 << 10)) \
	"keeps COMP through a dip;keeps its buffers through a dip;keeps both COMP and its buffers through a dip;"
check "an SO that rests low" answers at45db011d floating 0 "lets an undriven SO read low;"
check "or picks up noise" answers at45db011d floating 0x5a "picks up noise on an undriven SO;"
check "a page that takes 4 programs" answers at45db021e max_programs 4 \
	"limits the byte programs of a page;"
check "a NOR part whose pages take only one" answers at26df161 max_programs 1 \
	"cannot program a byte that was programmed as FF;cannot clear further bits of a programmed byte;"

no_dip() {
	fresh at45db011d
	printf '\n\n' | says "" dataflash-ask guesses --dips spi0.0
	is "$(grep -c 'not seen: WP is low, or the other wires kept it powered' "$SAID")" 4
	is "$(cat $SYS/protection_enabled)" 0
	unchanged
}
check "a chip that never lost power gives no answers on dips" no_dip

# Oddities 6 and 7 show only when a write fails.
needs_wear() {
	answers at26df161 oddities $((3 << 6)) ""
	is "$(grep -c 'error bit  *cannot be asked of a sound chip' "$SAID")" 2
}
check "it says why it cannot ask about the error bit" needs_wear

# bad_bus FAULT VALUE TEXT: probe refuses the chip, which goes back to spidev.
bad_bus() {
	fresh "at45db011d modalias=dh2228fv"
	put "$2" "$SIM/$1"
	refuses "$3" $SCRIPT /dev/spidev0.0 --scratch /dev/mtd0
	grep -q "Result: FAIL" "$SAID"
	unchanged spidev

	put 0 "$SIM/$1"
	says "Result: PASS" $SCRIPT 0.0
	unchanged
}
check "swapped wires are named" bad_bus swapped 1 "SI and SO are swapped"
check "so is a clock that is too fast" bad_bus max_hz 12000000 "lower spi-max-frequency"

# beyond_probe FAULT VALUE TEXT: a fault that probe's one page does not show stops all writes.
beyond_probe() {
	fresh at45db011d
	put "$2" "$SIM/$1"
	changes_nothing "$3" $SCRIPT spi0.0 --scratch /dev/mtd0
	grep -q "Result: FAIL" "$SAID"
	unchanged
}
check "so is a wire that fails only now and then" beyond_probe loose_si 20000 "a loose wire"
check "and a controller that cuts only long transfers" beyond_probe max_transfer 2048 \
	"went wrong after 2048 bytes"

in_use() {
	fresh "at45db011d boot_size=33792"
	exec 3</dev/mtd0ro
	says "not asked: an MTD of the driver is mounted, open" $SCRIPT spi0.0 --scratch /dev/mtd1
	is "$(head -c 1000 <&3 | wc -c)" 1000
	exec 3<&-

	says "not asked: name the chip, as in dataflash-check spi0.0" $SCRIPT
	is "$(dmesg | grep -c 'page layout')" 1
	says "a whole sector besides sector 0" $SCRIPT SPI0.0 --scratch /dev/mtd0
	unchanged
}
check "it takes no chip from its users, and none that was not named" in_use

stays_inside() {
	fresh "at45db021e boot_size=101376"
	put 1 $SYS/protection_enabled
	put 4 $SIM/oddities
	says "Result: PASS" $SCRIPT spi0.0 --scratch /dev/mtd0
	is "$(awk '$3 > 4 { print int($1 / 128) }' $SIM/pages | uniq)" 2
	is "$(cat $SYS/protection_enabled)" 1
	unchanged
}
check "its experiments stay in one sector of the scratch partition, and protection stays on" \
	stays_inside

spares_the_journal() {
	fresh at45db011d
	saves /dev/mtd0 5280 8 1
	is "$(cat $SYS/journal_state)" borrowed
	says "datasheet" dataflash-ask guesses --scratch mtd0 spi0.0
	is "$(awk '$3 > 4 { print int($1 / 128) }' $SIM/pages | uniq) $(cat $SYS/journal_state)" \
		"2 borrowed"
}
check "they keep out of a borrowed journal's sector" spares_the_journal

interrupted() {
	fresh at45db011d
	dataflash-ask guesses --scratch mtd0 spi0.0 >/dev/null &
	until [ "$(sim erases)" != 0 ]; do
		kill -0 $!
		usleep 5000
	done
	kill $!
	wait $!
	unchanged
}
check "a signal does not keep it from putting that back" interrupted

mistakes() {
	fresh at45db011d,at45db011d
	refuses "there is no SPI device spi1.0, only: spi0.0 (dataflash) spi0.1" $SCRIPT spi1.0
	refuses "unknown argument 'flash'" $SCRIPT flash
	refuses "only one chip" $SCRIPT spi0.0 spi0.1
	refuses "needs a chip's name" $SCRIPT --dips
	refuses "is not on spi0.0" $SCRIPT spi0.0 --scratch /dev/mtd1
	says "not asked: give --dips" $SCRIPT spi0.0 --dips </dev/null
	driver mtd_dataflash
	refuses "mtd_dataflash has spi0.0" $SCRIPT spi0.0
	unchanged mtd_dataflash

	fresh "at45db011d mem_only=1"
	says "not asked: the controller takes no plain message" $SCRIPT spi0.0
	unchanged
}
check "it names a mistake, and what it cannot ask" mistakes

finish
