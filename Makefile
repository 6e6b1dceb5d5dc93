# SPDX-License-Identifier: GPL-2.0-only
#
# The entry points. Kbuild says what the module is made of.

KDIR ?= /lib/modules/$(shell uname -r)/build
KMAKE = $(MAKE) -C "$(kernel_dir)" M="$(CURDIR)"

# Kbuild would take a relative path from KDIR, and not every shell expands a ~ after an =.
absolute = $(if $(filter-out /% ~/%,$(firstword $1)),$(CURDIR)/)$(patsubst ~/%,$(HOME)/%,$1)
kernel_dir = $(call absolute,$(KDIR))
root_dir = $(call absolute,$(INSTALL_MOD_PATH))

# The options of run and shell go unexpanded and through the environment, so that they may
# hold any character.
guest_options = SCRIPT FILES IMAGE SAVE PART LAYOUT SETTINGS MTDPARTS CUT SEED FAULTS
guest_options += TIMEOUT STATUS LOG DTB OUT
guest_arguments = $(foreach name,$(guest_options),$(name)="$$$(name)")

# These name files that are written, and a CI job may have variables of the same names.
$(foreach name,STATUS LOG OUT,$(if $(filter environment,$(origin $(name))),$(eval $(name) :=)))
$(foreach name,$(guest_options), \
	$(eval run shell unpack: override export $(name) := $$(value $(name))))

.PHONY: modules install uninstall install-source deb clean kdir help
.PHONY: tools demo demo-board shell run unpack test test-all test-board
.PHONY: test-debug test-other-host
.PHONY: soak bench coverage mutants docs

modules: kdir		## build dataflash.ko for KDIR (the default); MINIMAL=1 leaves its options out
	+$(KMAKE) modules

# Kbuild's own depmod gives up on headers that have no System.map, so ours runs instead.
install: modules	## install it, and keep mtd_dataflash from loading
	+$(KMAKE) INSTALL_MOD_PATH="$(root_dir)" INSTALL_MOD_DIR=updates cmd_depmod=: modules_install
	@packaging/system install "$(kernel_dir)" "$(root_dir)"

uninstall:		## undo that, for every kernel
	@packaging/system uninstall "$(kernel_dir)" "$(root_dir)"

install-source:		## add the driver to the kernel tree KSRC
	@scripts/install-source "$(KSRC)"

deb:			## make Debian packages of the driver (DKMS) and the tools in build/
	@packaging/make-deb

tools:			## build the tools and the record log's library in build/
	+@$(MAKE) -C tools/dataflash-ask O="$(CURDIR)/build"
	+@$(MAKE) -C tools/dataflash-ctl O="$(CURDIR)/build"
	+@$(MAKE) -C tools/dataflash-log O="$(CURDIR)/build"
	+@$(MAKE) -C tools/dataflash-image O="$(CURDIR)/build"

demo:			## show the driver at work on a simulated chip
	@scripts/demo

demo-board:		## boot an emulated board from the chip, through U-Boot
	@scripts/demo-board

run:			## run SCRIPT among FILES in a guest with a simulated chip
	@scripts/run $(guest_arguments)

shell:			## a guest with the chip PART in LAYOUT, kept in the file IMAGE
	@scripts/shell $(guest_arguments)

unpack:			## copy the files of the dump IMAGE into the directory OUT
	@scripts/unpack $(guest_arguments)

test:			## lint, and the quick tests on the host and x86-64; FILTER picks some
	@SHORT=1 tests/harness/test "host x86" "$(FILTER)"

test-all:		## those, and ARM, the kernel's checkers, installation and a board's boot
	@tests/harness/test all "$(FILTER)"

test-debug:		## every KUnit suite that can run under the kernel's checkers
	@EVERY=1 tests/harness/test debug "$(FILTER)"

test-board:		## U-Boot, and the kernel's own controller drivers, on emulated boards
	@tests/harness/test-board "$(FILTER)"

test-other-host:	## demo, run and test, as an ordinary user of Debian 13
	@tests/harness/test-other-host "$(FILTER)"

soak:			## CUTS power cuts (5000) for each file system and the log, from SEED (1)
	@tests/harness/soak "$(CUTS)" "$(SEED)"

bench:			## measure this driver, mtd_dataflash, flashrom and the image tool
	@bench/run

coverage:		## measure the tests' line coverage of the driver
	@tests/harness/coverage

mutants:		## plant bugs one at a time, and see the tests catch them
	@tests/harness/mutants "$(FILTER)"

docs:			## build the manual in build/html
	@scripts/docs

clean:			## remove what was built here, but not the cache
	rm -rf build *.o *.ko *.mod *.mod.c .*.cmd .*.o .*.d Module.symvers modules.order
	rm -f */*.o */.*.cmd */.*.d */*/*.o */*/.*.cmd sim/*.ko sim/*.mod sim/*.mod.c

help:			## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

kdir:
	@test -e "$(kernel_dir)/Makefile" || { \
		echo "No kernel build directory at $(KDIR)."; \
		echo "Install the kernel's headers, or give KDIR=<directory>."; false; } >&2
