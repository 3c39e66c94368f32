#!/usr/bin/python3
"""Makes the man pages from the manual, and the D-Bus reference from the interface XML."""

import argparse
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

MAN_PAGES = {
    "ledd.md": "ledd(8)",
    "ledctl.md": "ledctl(1)",
    "mqtt.md": "ledd-mqtt(8)",
    "board-file.md": "ledd.yaml(5)",
    "dbus.md": "org.ledd1(5)",
    "dbus-reference.md": "org.ledd1(5)",
}
TABLE_WIDTH_MAX = 64
FENCE = re.compile(r"(^ *```.*?^ *```$)", re.MULTILINE | re.DOTALL)
TABLE = re.compile(r"(?:^\|.*\|\n)+", re.MULTILINE)
LINK = re.compile(r"!?\[([^]]+)\]\(([^)#]*)[^)]*\)")


def described(parent: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, str]]:
    """Each child, with the comment that stands before it."""
    comment = ""
    for child in parent:
        if not isinstance(child.tag, str):
            comment = " ".join((child.text or "").split())
            continue
        if not comment:
            sys.exit(f"{child.tag} {child.get('name')} has no comment; describe it in the XML")
        yield child, comment
        comment = ""


def signature(member: ElementTree.Element) -> str:
    def arguments(direction: str) -> str:
        return ", ".join(f"{arg.get('type')} {arg.get('name')}" for arg in member.iter("arg")
                         if arg.get("direction", "in") == direction)

    if member.tag == "property":
        return f"{member.get('name')} {member.get('type')}"
    results = arguments("out")
    return f"{member.get('name')}({arguments('in')})" + (f" → {results}" if results else "")


def reference(xml: Path) -> str:
    builder = ElementTree.TreeBuilder(insert_comments=True)
    node = ElementTree.parse(xml, ElementTree.XMLParser(target=builder)).getroot()
    blocks = ["# D-Bus reference",
              "Every member of `org.ledd1`, generated from `org.ledd1.xml`. "
              "[D-Bus](dbus.md) explains their use."]
    for interface, summary in described(node):
        blocks += [f"## {interface.get('name')}", textwrap.fill(summary, 100)]
        for tag, title in ("method", "Methods"), ("property", "Properties"), ("signal", "Signals"):
            items = [f"- `{signature(member)}`\\\n" +
                     textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ",
                                   break_on_hyphens=False)
                     for member, text in described(interface) if member.tag == tag]
            if items:
                blocks += [f"### {title}", "\n".join(items)]
    return "\n\n".join(blocks) + "\n"


def fit_table(table: re.Match[str]) -> str:
    """A table too wide for a terminal becomes a list of its rows."""
    header, _, *rows = ([cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
                        for line in table[0].splitlines())
    if sum(max(map(len, column)) + 3 for column in zip(header, *rows)) <= TABLE_WIDTH_MAX:
        return table[0]
    entries = []
    for term, *cells in rows:
        lines = [f"{title}: {cell}" if title and len(cells) > 1 else cell
                 for title, cell in zip(header[1:], cells) if cell]
        entries.append(f"{term or '-'}\n: " + "  \n  ".join(lines or ["-"]))
    return "\n\n".join(entries).replace("\\|", "|") + "\n"


def convert_prose(text: str, doc_dir: str) -> str:
    def link(match: re.Match[str]) -> str:
        label, target = match.groups()
        if "://" in target:
            return match[0]
        if not target:
            return label
        place = MAN_PAGES.get(target, f"*{doc_dir}/{target}*")
        is_its_name = label.strip("`") in (place, place.partition("(")[0])
        return place if is_its_name else f"{label} ({place})"

    text = TABLE.sub(fit_table, LINK.sub(link, text))
    text = re.sub(r"^- (`.*`)\\\n  ", r"\n\1\n: ", text, flags=re.MULTILINE)
    text = re.sub(r"^## (?!org\.)(.*)", lambda match: "## " + match[1].upper(), text,
                  flags=re.MULTILINE)
    return re.sub(r"^#(#+ )", r"\1", text, flags=re.MULTILINE)


def man_markdown(page: str, sources: list[Path], doc_dir: str) -> str:
    """A source is a title, a summary, and sections. All but the first give only sections."""
    _, summary, body = (sources[0].read_text("utf-8") + "\n\n").split("\n\n", 2)
    if not body.startswith("## "):
        body = "## Description\n\n" + body
    for source in sources[1:]:
        body += "\n## " + source.read_text("utf-8").split("\n## ", 1)[1]
    if not re.search(r"^## see also", body, re.MULTILINE | re.IGNORECASE):
        others = sorted(set(MAN_PAGES.values()) - {page})
        body += f"\n## See also\n\n{', '.join(others)}, *{doc_dir}*\n"

    summary = " ".join(LINK.sub(r"\1", summary).replace("`", "").split()).rstrip(".")
    parts = FENCE.split(body)
    parts[::2] = [convert_prose(part, doc_dir) for part in parts[::2]]
    return f"# NAME\n\n{page.partition('(')[0]} - {summary}\n\n" + "".join(parts)


def write_man(args: argparse.Namespace) -> None:
    name, section = args.output.stem, args.output.suffix[1:]
    markdown = man_markdown(f"{name}({section})", args.sources, args.doc_dir)
    roff = subprocess.run(
        [args.lowdown, "-Tman", "--out-no-smarty", "--parse-no-super", "--parse-no-metadata"],
        input=markdown, encoding="utf-8", stdout=subprocess.PIPE, check=True).stdout
    # The first line asks man for tbl. Options and keys must not be hyphenated.
    args.output.write_text(f"'\\\" t\n.TH {name.upper()} {section} \"\" \"ledd {args.version}\"\n"
                           f".nh\n.ad l\n{roff}", "utf-8")


def write_reference(args: argparse.Namespace) -> None:
    text = reference(args.xml)
    if not args.check:
        args.output.write_text(text, "utf-8")
    elif args.output.read_text("utf-8") != text:
        sys.exit(f"{args.output} is out of date; run docs/generate.py reference")


def main() -> None:
    docs = Path(__file__).parent
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)

    man = commands.add_parser("man", help="make one man page, named NAME.SECTION")
    man.set_defaults(run=write_man)
    man.add_argument("--lowdown", default="lowdown")
    man.add_argument("--version", required=True)
    man.add_argument("--doc-dir", required=True)
    man.add_argument("output", type=Path)
    man.add_argument("sources", type=Path, nargs="+")

    dbus = commands.add_parser("reference", help="write docs/dbus-reference.md")
    dbus.set_defaults(run=write_reference, xml=docs.parent / "protocol/org.ledd1.xml",
                      output=docs / "dbus-reference.md")
    dbus.add_argument("--check", action="store_true", help="only fail if it is out of date")

    args = parser.parse_args()
    args.run(args)


if __name__ == "__main__":
    main()
