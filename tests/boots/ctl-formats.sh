# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# dataflash-ctl against programs that only the host has: images from mtd-utils go in, and its
# JSON and metrics are read by Python's parsers.
#
# lanes: x86
# long
# needs: gcc libc6-dev libfdt-dev zlib1g-dev
# needs: mtd-utils python3 python3-prometheus-client

# shellcheck source=tests/lib/image.sh
. "$(dirname "$0")/../lib/image.sh"

# ubi_image NAME UBIFS-OPTIONS UBINIZE-OPTIONS
# shellcheck disable=SC2086 # they hold several words
ubi_image() {
	mkfs.ubifs -r files -c 40 $2 -o "$1.ubifs"
	printf '[v]\nmode=ubi\nimage=%s\nvol_id=0\nvol_name=data\n' "$1.ubifs" >ubi.ini
	ubinize $3 -o "$1.ubi" ubi.ini
}

make_images() {
	mkdir -p guest/host
	cd guest/host
	sample_files files
	for n in $(seq 8); do
		random "$n" 9000 >"files/$n"
	done

	for layout in page block sector ubi byte; do
		dataflash-image build --part at45db041e --layout $layout --partition -o $layout.img data=files
	done
	dataflash-image build --part at45db041e --big-endian --partition -o big.img data=files
	mkfs.jffs2 -r files -o plain.img
	mkfs.jffs2 -r files -e 8448 -o markers.img
	mkfs.jffs2 -r files -e 8448 -n -o by-hand.img
	ubi_image nand "-m 512 -e 15360" "-m 512 -p 16384"
	ubi_image blocks "-m 256 -e 15872" "-m 256 -p 32768"
	ubi_image inner "-m 256 -e 15616" "-m 256 -p 16384"
	for image in page.img plain.img big.img nand.ubi; do
		blank_chip "late-$image" "$([[ $image == *.ubi ]] && echo 16384 || echo 8448)"
		head -c 422400 $image >>"late-$image"
	done

	# Each kind of byte that needs care: quotes, a backslash, control codes, and UTF-8 both
	# sound and broken.
	printf 'a "b" \\n\\\n\t\e[2J}{,= ü€😀\xff\xc0\x80\xed\xa0\x80\xe2\x82' >label
}
check "mtd-utils and dataflash-image make the images" make_images

with_files guest
run_guest /tests/boots/ctl-formats.guest >console
grep -av '^output ' console
while read -r _ name bytes; do
	base64 -d <<<"$bytes" >"$name"
done < <(grep -a '^output ' console)

# parses PROGRAM: Python, with the label that a reader should see.
parses() {
	/usr/bin/python3 -c "
import json
from prometheus_client.parser import text_string_to_metric_families
label = open('guest/host/label', 'rb').read().decode(errors='replace').rstrip('\ufffd')
def text(name):
    return open(name, encoding='utf-8', newline='').read()
$1"
}

check "the JSON parses, and has each sysfs file's value and the label" parses "
status = json.loads(text('json'))
files = dict(line.split(':', 1) for line in text('sysfs').splitlines())
assert len(files) > 15
for name, value in files.items():
    assert str('' if status[name] is None else status[name]) == value, name
assert status['errors'] == 0 and status['jedec_id'] == '1f24000100'
assert [p['label'].rstrip('\ufffd') for p in status['partitions'][1:]] == [label] * 2
assert status['sectors'][1]['name'] == '0b' and status['needs_attention'] is True
assert status['findings'][0]['kind'] == 'no-journal'"

check "so does the record of provision" parses "
image, = json.loads(text('record'))['images']
assert image['label'].rstrip('\ufffd') == label and image['crc32'] == 'cbf43926'"

check "the metrics parse, and no two are the same series" parses "
samples = [s for family in text_string_to_metric_families(text('metrics')) for s in family.samples]
series = {(s.name, *sorted(s.labels.values())): s.value for s in samples}
assert len(series) == len(samples) > 30
assert series['dataflash_findings', 'no-journal', 'spi0.0'] == 1
assert series['dataflash_page_size', 'spi0.0'] == 264
shown = {s.labels['label'].rstrip('\ufffd') for s in samples if s.labels.get('mtd') == '1'}
assert shown == {label.replace('\t', '\ufffd').replace('\x1b', '\ufffd')}, shown"

check "a label cannot command the terminal" parses "
assert all(c == '\n' or c.isprintable() for c in text('report')) and 'ü€' in text('report')"
