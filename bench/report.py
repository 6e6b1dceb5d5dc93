# SPDX-License-Identifier: GPL-2.0-only
"""Turn the benchmark's log into tables and a chart: report.py LOG [SVG].

Without SVG, there are only the record log's tables.
The exit status says whether every target was reached.
"""

import sys
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    ms: float
    cpu_ms: float
    bus_ms: float
    messages: float
    microjoules: float


class Part(NamedTuple):
    pages: int
    page: int
    erase_ms: float  # the cheapest erase of the whole chip
    program_ms: float  # a page
    overlaps: bool  # a page is loaded while the one before is programmed
    read_back: bool  # it has no error bit
    volts: float
    targets: dict[str, int]  # percent of the limit


E_TARGETS = {"erase": 98, "write": 97, "read": 95, "flashcp": 93}
D_TARGETS = {"erase": 96, "write": 93, "read": 95, "flashcp": 88}
NOR_TARGETS = {"erase": 95, "write": 90, "read": 90}
FAST_READ_TARGETS = {20: 99, 66: 98}  # by MHz, for the AT45DB161E
UBI_TARGETS = {"write": 95, "read": 90}
PARTS = {
    "at45db161e": Part(4096, 528, 22000, 3, True, False, 3.0, E_TARGETS),
    "at45db081e": Part(4096, 264, 10000, 2, True, False, 3.0, E_TARGETS),
    "at45db011d": Part(512, 264, 64 * 18, 2, False, True, 3.0, D_TARGETS),
    "at26df161": Part(8192, 256, 22400, 1.5, False, False, 3.0, NOR_TARGETS),
    "at25dl161": Part(8192, 256, 16000, 1, False, False, 1.8, NOR_TARGETS),
}
# Of these parts only the speed is measured, and only under this driver.
MORE_TARGETS = {"erase": 98, "write": 96}
MORE_PARTS = {
    "at45db021e": Part(1024, 264, 25 + 8 * 350, 1.5, False, False, 3.0, MORE_TARGETS),
    "at45db041d": Part(2048, 264, 256 * 30, 2, True, True, 3.0, MORE_TARGETS),
    "at45db041e": Part(2048, 264, 5000, 1.5, True, False, 3.0, MORE_TARGETS),
    "at45db321e": Part(8192, 528, 16 * 45 + 63 * 700, 3, True, False, 3.0, MORE_TARGETS),
    "at45db641e": Part(32768, 264, 80000, 1.5, True, False, 3.0, MORE_TARGETS),
    "at45db642": Part(8192, 1056, 1024 * 12, 14, True, True, 3.6, MORE_TARGETS),
}
ALL_PARTS = PARTS | MORE_PARTS
# The cheapest erase of all but the last 1/32, for which chip erase is no use.
JOURNAL_ERASE_MS = {
    "at45db161e": (32 + 16) * 45 + 14 * 1400,
    "at45db081e": (1 + 16) * 30 + 15 * 700,
    "at45db011d": 62 * 18,
}
RECORD_MS = 15
LARGE_PAGES = {"at45db161e": 4096, "at45db641e": 32768, "at45db642d": 8192}
RATED_CYCLES = 100_000
SECONDS_A_YEAR = 365.25 * 24 * 3600
WORKS = ("erase", "write", "read", "flashcp")

results: dict[tuple[str, int, str, str], Cost] = {}
counts: dict[tuple[str, str, str], dict[str, int]] = {}
times: dict[tuple[str, int, str, str], list[float]] = {}
missed: list[str] = []


def cost(part: str, work: str, who: str = "ours", mhz: int = 20) -> Cost:
    return results[part, mhz, who, work]


def limit(name: str, work: str, mhz: int = 20) -> float:
    """Milliseconds for the whole chip, if the driver took no time at all."""
    part = ALL_PARTS[name]
    read = part.pages * part.page * 8 / mhz / 1000
    load = (part.page + 4) * 8 / mhz / 1000
    page = max(load, part.program_ms) if part.overlaps else load + part.program_ms
    check = read if part.read_back else 0
    limits = {
        "erase": part.erase_ms + check,
        "write": part.pages * page + check,
        "read": read,
    }
    return sum(limits.values()) if work == "flashcp" else limits[work]


def verdict(text: str, reached: bool) -> str:
    if not reached:
        missed.append(text)
    return text if reached else text + " MISSED"


def table(title: str, header: tuple[str, ...], rows: list[tuple[str, ...]], names: int) -> None:
    """Print a table whose first columns are names, and the rest figures."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    print(f"\n{title}\n")
    for row in header, *rows:
        print("  ".join(cell.ljust(width) if n < names else cell.rjust(width)
                        for n, (cell, width) in enumerate(zip(row, widths))).rstrip())


def speed_row(name: str, work: str, mhz: int) -> tuple[str, ...]:
    ours, best = cost(name, work, mhz=mhz), limit(name, work, mhz)
    theirs = results.get((name, mhz, "in-tree", work))
    share = 100 * best / ours.ms
    target = ALL_PARTS[name].targets.get(work) if mhz == 20 else None
    if (name, work) == ("at45db161e", "read"):
        target = FAST_READ_TARGETS.get(mhz)
    return (name if mhz == 20 else f"{mhz} MHz", work, f"{best:.0f}", f"{ours.ms:.0f}",
            f"{theirs.ms:.0f}" if theirs else "-", f"{share:.1f}%",
            verdict(f"{target}%", share >= target) if target else "-",
            f"{ours.cpu_ms:.0f}", f"{100 * ours.bus_ms / ours.ms:.0f}%")


def report_speed() -> None:
    header = ("work", "limit", "ours", "in-tree", "share", "target", "CPU", "bus")
    table("Whole chip at 20 MHz, in simulated ms", ("part", *header),
          [speed_row(name, work, 20) for name in PARTS for work in WORKS] +
          [speed_row(name, work, 20) for name in MORE_PARTS for work in WORKS[:3]], 2)
    table("The AT45DB161E at other clocks, in simulated ms", ("clock", *header),
          [speed_row("at45db161e", work, mhz) for mhz in (1, 66) for work in WORKS[:3]], 2)


def report_checks() -> None:
    rows: list[tuple[str, ...]] = []
    for (name, _, who, work), ours in results.items():
        if who in ("ubi", "verify"):
            share = 100 * limit(name, work) / ours.ms
            target = UBI_TARGETS.get(work) if who == "ubi" else None
            rows.append((name, who, work, f"{ours.ms:.0f}", f"{cost(name, work).ms:.0f}",
                         f"{share:.1f}%",
                         verdict(f"{target}%", share >= target) if target else "-"))

    table("Whole chip with error correction (ubi) or verify at 20 MHz, in simulated ms",
          ("part", "with", "work", "ours", "without", "share", "target"), rows, 3)


def report_everyday() -> None:
    rows: list[tuple[str, ...]] = []
    for label, work, theirs, target in (("overwrite, page", "overwrite", "overwrite", 1.75),
                                        ("JFFS2 file, page", "jffs2-page", "jffs2-page", 1),
                                        ("JFFS2 file, block", "jffs2-block", "jffs2-page", 4)):
        ours, other = cost("at45db161e", work).ms, cost("at45db161e", theirs, "in-tree").ms
        rows.append(("at45db161e", label, f"{ours:.0f}", f"{other:.0f}", f"{other / ours:.2f} x",
                     verdict(f"{target} x", other / ours >= target)))

    ours = cost("at45db161e", "jffs2-byte").ms
    share = 100 * cost("at45db161e", "jffs2-block").ms / ours
    rows.append(("at45db161e", "JFFS2 file, byte", f"{ours:.0f}",
                 f"{cost('at45db161e', 'jffs2-page', 'in-tree').ms:.0f}", f"{share:.0f}% of block",
                 verdict("80%", share >= 80)))

    for name in "at45db161e", "at45db081e":
        fast = cost(name, "fast-write")
        share, messages = 66 * limit(name, "write") / fast.ms, fast.messages / PARTS[name].pages
        rows.append((name, "write at 66% of tP", f"{fast.ms:.0f}", "-", f"{share:.1f}%",
                     verdict("93%", share >= 93)))
        rows.append((name, "  messages a page", "", "", f"{messages:.1f}",
                     verdict("8", messages <= 8)))

    dual = cost("at25dl161", "dual-read").ms
    share = 100 * dual / cost("at25dl161", "read").ms
    rows.append(("at25dl161", "dual read", f"{dual:.0f}", "-", f"{share:.1f}%",
                 verdict("60%", share < 60)))

    for name, most in zip(PARTS, (2, 2, 25, None, 2)):
        wait, before = cost(name, "wait").ms, results.get((name, 20, "in-tree", "wait"))
        rows.append((name, "read during erase", f"{wait:.1f}",
                     f"{before.ms:.0f}" if before else "-", "",
                     verdict(f"{most} ms", wait <= most) if most else "-"))

    table("Everyday work at 20 MHz, in simulated ms",
          ("part", "work", "ours", "in-tree", "result", "target"), rows, 2)


def report_small_requests() -> None:
    rows: list[tuple[str, ...]] = []
    for work, label, most in (("read-16", "read 16 bytes", 150), ("read-page", "read a page", 105),
                              ("read-64k", "read 64 KiB", 105),
                              ("overwrite-1", "overwrite 1 byte", 105),
                              ("overwrite-page", "overwrite a page", 105),
                              ("blank-16", "write 16 bytes into a blank block", 105)):
        shares = [100 * times["at45db161e", mhz, "ours", work][0] /
                  times["at45db161e", mhz, "in-tree", work][0] for mhz in (1, 20, 66)]
        rows.append((label, *(f"{share:.1f}%" for share in shares),
                     verdict(f"{most}%", max(shares) <= most)))

    table("Single requests to an AT45DB161E: simulated time as a share of the in-tree driver's",
          ("request", "1 MHz", "20 MHz", "66 MHz", "target"), rows, 1)


def report_sharing() -> None:
    rows: list[tuple[str, ...]] = []

    def add(name: str, label: str, value: float, most: float, unit: str) -> None:
        rows.append((name, label, f"{value:.2f}{unit}", verdict(f"{most}{unit}", value <= most)))

    # One block erase and the write's own program. With a journal, each may need a record first.
    for name, most in ("at45db161e", 50), ("at45db041d", 35):
        add(name, "write during an erase", times[name, 20, "ours", "in-erase"][0], most, " ms")

    name = "at45db161e"
    add(name, "write during an erase, with a journal",
        times[name, 20, "journal", "in-erase"][0], 50 + 2 * RECORD_MS, " ms")
    add(name, "bad page's read during an erase", cost(name, "bad-wait").ms, 2, " ms")
    for work, label in ("log-beside-mtd1", "an erase"), ("log-beside-mtd0", "one from page 0"):
        for who, suffix in ("journal=0", ""), ("journal=1", ", with a journal"):
            add(name, f"worst fsync beside {label}{suffix}",
                times[name, 20, who, work][2] / 1000, 2, " s")
    for work in "write", "erase":
        alone = times[name, 1, "ours", f"{work}-beside-0"][0]
        for readers in 1, 4, 16:
            add(name, f"{work} 64 pages beside {readers} reading, 1 MHz",
                times[name, 1, "ours", f"{work}-beside-{readers}"][0] / alone, 2.2, " x")

    table("Requests beside others, simulated", ("part", "work", "result", "target"), rows, 2)


def report_partition_erases() -> None:
    rows: list[tuple[str, ...]] = []
    for (name, _, who, work), ours in results.items():
        if (who, work) == ("ours", "half-erase"):
            sectors, theirs = cost(name, work, "sectors").ms, cost(name, work, "in-tree").ms
            rows.append((name, f"{ours.ms:.0f}", f"{theirs:.0f}", f"{sectors:.0f}",
                         f"{100 * (ours.ms / sectors - 1):.0f}%"))

    table("Erasing the chip's second half at 20 MHz, in simulated ms",
          ("part", "ours", "in-tree", "by sectors", "longer"), rows, 1)


def report_file_systems() -> None:
    table("File systems on an AT45DB161E at 20 MHz, in simulated ms",
          ("system", "mount", "fsync mean", "99%", "worst"),
          [(who.replace(",", ", "), f"{times[part, mhz, who, 'mount'][0]:.0f}",
            *(f"{ms:.0f}" for ms in found))
           for (part, mhz, who, work), found in times.items() if work == "fsync"], 1)


def report_scaling() -> None:
    table("Simulated CPU microseconds a page", ("part", "pages", *WORKS[:3]),
          [(name, str(pages), *(f"{1000 * cost(name, work).cpu_ms / pages:.0f}"
                                for work in WORKS[:3])) for name, pages in LARGE_PAGES.items()], 1)


def report_energy() -> None:
    def per_mib(name: str, who: str) -> str:
        if (name, 20, who, "write") not in results:
            return "-"
        spent = cost(name, "erase", who).microjoules + cost(name, "write", who).microjoules
        return f"{spent / 1000 / (PARTS[name].pages * PARTS[name].page / 2**20):.0f}"

    def microamps(name: str, mode: str) -> str:
        idle = cost(name, f"idle-{mode}")
        return f"{idle.microjoules / PARTS[name].volts / idle.ms * 1000:.1f}"

    modes = ("none", "deep", "ultra-deep")
    table("Simulated mJ to erase and write a MiB, and idle uA by power_down",
          ("part", "ours", "in-tree", *modes),
          [(name, per_mib(name, "ours"), per_mib(name, "in-tree"),
            *(microamps(name, mode) for mode in modes)) for name in PARTS], 1)


def report_journal_speed() -> None:
    rows: list[tuple[str, ...]] = []
    for name, erase_ms in JOURNAL_ERASE_MS.items():
        for work in WORKS:
            without = 100 * limit(name, work) / cost(name, work, "plain").ms
            ms, scaled = cost(name, work, "journal").ms, limit(name, work) * 31 / 32
            best = scaled
            if work in ("erase", "flashcp"):
                best += erase_ms - PARTS[name].erase_ms * 31 / 32
            lost = without - 100 * best / ms

            # No change can start before one record, which on a small part is over a point.
            most = max(1, round(100 * RECORD_MS / ms, 1)) if work in ("erase", "write") else 1
            rows.append((name, work, f"{ms:.0f}", f"{without:.1f}%", f"{100 * scaled / ms:.1f}%",
                         f"{100 * best / ms:.1f}%", f"{lost:.1f}",
                         verdict(f"{most}", lost <= most)))

    table("Whole MTD with a journal at 20 MHz, in simulated ms",
          ("part", "work", "ours", "without", "of 31/32", "share", "lost", "target"), rows, 2)


def report_journal_costs() -> None:
    rows: list[tuple[str, ...]] = []

    def add(name: str, label: str, value: float, most: int, unit: str) -> None:
        rows.append((name, label, f"{value:.1f}{unit}", verdict(f"{most}{unit}", value <= most)))

    name = "at45db161e"
    for work, label, most in (("logger", "UBIFS logger", 6), ("busy", "one busy page", 8),
                              ("busy-last", "the same in the last sector", 8)):
        # Without a journal, each write of the busy page is one command and one operation.
        ours, plain = counts[name, "journal", work], counts.get((name, "plain", work))
        for kind in "commands", "operations":
            needed = ours["records"] * (plain[kind] / plain["records"] if plain else 1)
            more = 100 * (ours[kind] / needed - 1)
            if kind == "operations":
                add(name, f"{label}: more operations", more, most, "%")
            else:
                rows.append((name, f"{label}: more commands", f"{more:.1f}%", "-"))
        if work == "logger":
            add(name, f"{label}: journal's wear / data's",
                100 * ours["journal_cycles"] / ours["data_cycles"], 100, "%")
        else:
            add(name, f"{label}: longest write", cost(name, work, "journal").ms, 250, " ms")

    rows += [(part, "half a sector at a time: longest wait", f"{found[0]:.1f} ms", "-")
             for (part, _, _, work), found in times.items() if work == "half-sector"]

    for name in "at45db161e", "at45db641e":
        for work in "boot", "creation", "recovery":
            longest = max(result.ms for (part, _, who, what), result in results.items()
                          if (part, who, what.split("-")[0]) == (name, "journal", work))
            extra = longest - cost(name, "boot", "plain").ms
            if work == "creation":
                rows.append((name, "longer probe, creation", f"{extra:.1f} ms", "-"))
            else:
                add(name, f"longer probe, {work}", extra, 100 if work == "boot" else 105, " ms")

    table("The journal's simulated costs at 20 MHz", ("part", "cost", "result", "target"), rows, 2)

    table("A boot's first write of 16 bytes to an AT45DB161E with no settings, in simulated ms",
          ("chip", "ms"),
          [(label, f"{cost('at45db161e', 'first-' + work).ms:.0f}")
           for work, label in (("blank", "the rest of the sector is blank"),
                               ("borrowing", "it holds data, and a journal is borrowed now"),
                               ("borrowed", "one was borrowed in an earlier boot"),
                               ("full", "the chip is full"),
                               ("later", "for comparison, the next write"))], 1)


def report_loggers() -> None:
    def each(who: str, work: str) -> tuple[float, ...]:
        """The erased pages, milliseconds and microjoules of one record."""
        found, spent = counts["at45db161e", who, work], cost("at45db161e", work, who)
        return tuple(all_of_them / found["records"]
                     for all_of_them in (found["erased"], spent.ms, spent.microjoules))

    rows: list[tuple[str, ...]] = []
    for _, who, work in counts:
        if work.startswith("append-"):
            pages, ms, microjoules = each(who, work)
            gain = each("jffs2,in-tree", work)[1] / ms
            has_targets = (who, work) == ("jffs2,byte,journal", "append-64")
            rows.append((who.replace(",", ", "), work.split("-")[1], f"{pages:.2f}", f"{ms:.1f}",
                         f"{microjoules:.0f}", f"{gain:.1f} x",
                         verdict("0.55 pages, 20 x", pages <= 0.55 and gain >= 20)
                         if has_targets else "-"))

    table("One synced record on an AT45DB161E at 20 MHz, simulated",
          ("system", "bytes", "pages erased", "ms", "uJ", "quicker", "target"), rows, 1)


def report_life() -> None:
    rows: list[tuple[str, ...]] = []
    for (name, who, work), found in counts.items():
        if work == "life":
            life = RATED_CYCLES * found["records"] / found["most"]
            rows.append((name, who.replace(",", ", "), f"{found['static']}", f"{found['kept']}",
                         f"{found['erased'] / found['records']:.2f}", f"{life / 1e6:.0f}",
                         f"{life / SECONDS_A_YEAR:.1f}"))

    table("A logger's simulated life on a file system, with a journal, by its most worn page",
          ("part", "system", "static KiB", "kept KiB", "pages a record", "million records",
           "years at 1/s"), rows, 2)


def report_record_log() -> None:
    rows: list[tuple[str, ...]] = []
    for (name, who, work), found in counts.items():
        if not work.startswith("log-"):
            continue
        size, records, spent = int(work[4:]), found["records"], cost(name, work, who)
        pages, ms, worst = found["erased"] / records, spent.ms / records, times[name, 20, who, work]
        history, hours = 100 * found["held"] * size / found["size"], found["held"] / 3600
        years = RATED_CYCLES * records / found["most"] / SECONDS_A_YEAR
        target = "-"
        if who == "manual":
            target = verdict("24 hours, 100 years", hours >= 24 and years > 100)
        elif (who, size) == ("byte", 64):
            target = verdict("0.15 pages, 2 and 120 ms, 80%",
                             pages <= 0.15 and ms <= 2 and worst[0] <= 120 and history >= 80)
        elif name.endswith("d"):
            target = verdict("1.0 pages", round(pages, 1) <= 1)
        rows.append((name, who.replace("manual", "byte"), str(size), f"{pages:.3f}", f"{ms:.2f}",
                     f"{worst[0]:.0f}", f"{spent.microjoules / records:.0f}", f"{history:.1f}%",
                     f"{hours:.1f}", f"{years:.1f}", target))

    table("One synced record in the record log at 20 MHz, simulated; hours and years at 1/s",
          ("part", "layout", "bytes", "pages erased", "ms", "worst", "uJ", "history", "hours",
           "years", "target"), rows, 2)

    small, large = (times[name, 20, "byte", "log-find"] for name in ("at45db161e", "at45db641e"))
    table("A full record log at 20 MHz, in simulated ms",
          ("work", "at45db161e", "target", "at45db641e", "target"),
          [(work, f"{ms:.1f}", verdict("50", ms <= 50), f"{more:.1f}",
            verdict("2 x", more <= 2 * ms))
           for work, ms, more in zip(("open", "find"), small, large)], 1)


def chart() -> str:
    """Bars of each driver's speed as a share of the chip's limit."""
    colours = {"ours": "#1f6feb", "in-tree": "#b0b7c0"}
    left, scale, y = 170, 4.4, 64
    shapes = ['<text x="10" y="22" font-weight="bold">Speed as a share of the chip\'s limit '
              '(simulated, whole chip, 20 MHz)</text>']
    for n, (who, label) in enumerate((("ours", "dataflash"), ("in-tree", "mtd_dataflash"))):
        shapes.append(f'<rect x="{left + 120 * n}" y="36" width="12" height="12" '
                      f'fill="{colours[who]}"/>'
                      f'<text x="{left + 120 * n + 17}" y="47">{label}</text>')

    for name in list(PARTS)[:3]:
        for work in WORKS:
            shapes.append(f'<text x="10" y="{y + 17}">{name.upper()} {work}</text>')
            for who, colour in colours.items():
                share = 100 * limit(name, work) / cost(name, work, who).ms
                shapes.append(f'<rect x="{left}" y="{y}" width="{share * scale:.0f}" height="12" '
                              f'fill="{colour}"/><text x="{left + share * scale + 4:.0f}" '
                              f'y="{y + 10}" font-size="11">{share:.0f}%</text>')
                y += 13
            y += 5
        y += 10

    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{y}" '
                      'font-family="sans-serif" font-size="13">',
                      '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>\n"])


def read_log(path: Path) -> None:
    for line in path.read_text(errors="replace").splitlines():
        if line.startswith("result "):
            _, part, mhz, who, work, *figures = line.split()
            results[part, int(mhz), who, work] = Cost(*map(float, figures))
        elif line.startswith("times "):
            _, part, mhz, who, work, *figures = line.split()
            times[part, int(mhz), who, work] = list(map(float, figures))
        elif line.startswith("counts "):
            _, part, who, work, *figures = line.split()
            counts[part, who, work] = dict(zip(figures[::2], map(int, figures[1::2])))


def report_all(svg: Path) -> None:
    report_speed()
    report_checks()
    report_everyday()
    report_small_requests()
    report_sharing()
    report_partition_erases()
    report_file_systems()
    report_record_log()
    report_loggers()
    report_life()
    report_scaling()
    report_energy()
    report_journal_speed()
    report_journal_costs()
    svg.write_text(chart())


def main() -> None:
    read_log(Path(sys.argv[1]))
    if len(sys.argv) > 2:
        report_all(Path(sys.argv[2]))
    else:
        report_record_log()
    if missed:
        sys.exit(f"\n{len(missed)} targets were missed")


if __name__ == "__main__":
    main()
