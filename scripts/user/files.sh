# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Putting the user's script and files into the guest, with the libraries that they need.

MAX_FILES_MIB=256

# add_libraries PROGRAM: the host is the same Debian as the guest, so its libraries fit.
add_libraries() {
	local name arrow path

	while read -r name arrow path; do
		path=${path% (0x*}
		if [[ $arrow != '=>' || $name == */* || -e $EXTRA/lib/$name ]]; then
			continue
		elif [[ $path != 'not found' ]]; then
			cp -L "$path" "$EXTRA/lib/$name"
		elif [[ -z $(find "${OPTION[FILES]:-$EXTRA}/" -name "$name" -print -quit) ]]; then
			note "$1 needs $name, which is neither on this machine nor in FILES"
		fi
	done < <(LC_ALL=C ldd "$1" 2>/dev/null)
	[[ $(LC_ALL=C ldd "$1" 2>&1) != *"version \`"*"not found"* ]] ||
		note "$1 needs newer libraries than those of Debian 12: link it statically"
}

# The loader comes with the C library, and that loads libgcc_s when a thread is cancelled.
add_own_programs() {
	local program

	cp -L /lib/x86_64-linux-gnu/{ld-linux-x86-64.so.2,libc.so.6,libgcc_s.so.1} "$EXTRA/lib"
	for program in /bin/bash /usr/bin/chrt; do
		cp "$program" "$EXTRA/bin"
		add_libraries "$program"
	done
}

# kinds: read paths, and give "KIND PATH" for some. Each ends with a NUL. The kinds are "native"
# and "foreign" for programs and libraries, and "crlf" for scripts with Windows line endings.
kinds() {
	perl -0 -ne '
		chomp;
		open my $file, "<", $_ or next;
		read $file, my $head, 256;
		my $kind = $head =~ /^\x7fELF.{14}[\x3e\x03]\0/s ? "native" :
			$head =~ /^\x7fELF/ ? "foreign" : $head =~ /^#!.*\r\n/ ? "crlf" : next;
		print "$kind $_\0"'
}

stage_directory() {
	local dir=$1 entry file mib
	local -A first

	[[ -d $dir ]] || die "FILES must be a directory, and $dir is none"
	mib=$(du -sm --apparent-size "$dir/" | cut -f 1) || die "cannot read all of $dir"
	((mib <= MAX_FILES_MIB)) || die "$dir holds $mib MiB, but FILES may hold only $MAX_FILES_MIB"
	tar -C "$dir" --owner=0 --group=0 --anchored --exclude="./${SCRATCH#"$(realpath "$dir")"/}" \
		--warning=no-file-ignored -cf "$EXTRA/files.tar" . || (($? == 1)) ||
		die "cannot read all of $dir"

	while IFS= read -rd '' entry; do
		file=${entry#* }
		case $entry in
		native*) add_libraries "$file" ;;
		*) [[ $file -ef ${OPTION[SCRIPT]} || ! -x $file ]] || : "${first[${entry%% *}]=$file}" ;;
		esac
	done < <(find "${dir%/}/" -type f -print0 | kinds)
	[[ -z ${first[foreign]-} ]] || note "the guest cannot run ${first[foreign]}, which is not for x86-64"
	[[ -z ${first[crlf]-} ]] || note "to run ${first[crlf]}, the script must first call dos2unix on it"
}

# stage_text SCRIPT: copy it without a byte order mark and carriage returns.
stage_text() {
	local interpreter

	(($(tr -dc '\0' <"$1" | wc -c) == 0)) ||
		die "$1 is neither a program for Linux nor text in ASCII or UTF-8"
	LC_ALL=C sed '1s/^\xef\xbb\xbf//; s/\r$//' "$1" >"$EXTRA/script"
	grep -q '[^[:space:]]' "$EXTRA/script" || die "$1 is empty"

	interpreter=$(sed -En '1s/^#! *([^ ]*\/env +(-S +)?)?([^ \t]*).*/\3/p' "$EXTRA/script")
	tell_guest INTERPRETER "$interpreter"
}

# A script from among FILES runs where it lies in them, so that it finds its neighbours.
stage_script() {
	local script=$1 place files

	[[ -f $script && -r $script ]] || die "SCRIPT must be a file that you can read, and $script is none"
	case $(printf '%s\0' "$script" | kinds | tr -d '\0') in
	foreign*) die "$script is not for x86-64, which the guest is" ;;
	native*) cp "$script" "$EXTRA/script" && add_libraries "$script" ;;
	*) stage_text "$script" ;;
	esac

	place=$(realpath "$(dirname "$script")")/${script##*/}
	if [[ ${OPTION[FILES]} ]] && files=$(realpath "${OPTION[FILES]}") && [[ $place == "$files"/* ]]; then
		tell_guest SCRIPT "/files${place#"$files"}"
	else
		tell_guest SCRIPT "/opt/${script##*/}"
	fi
}

stage_files() {
	add_own_programs
	[[ -z ${OPTION[FILES]} ]] || stage_directory "${OPTION[FILES]}"
	[[ -z ${OPTION[SCRIPT]} ]] || stage_script "${OPTION[SCRIPT]}"
}
