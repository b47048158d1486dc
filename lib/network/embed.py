#!/usr/bin/env python3
"""embed.py FUNCTION INPUT OUTPUT: writes C++ in which `std::string_view FUNCTION()` returns the bytes of INPUT."""

import sys
from pathlib import Path

LINE = 64  # bytes


def main() -> None:
    qualified, source, target = sys.argv[1:]
    namespace, function = qualified.rsplit("::", 1)
    data = Path(source).read_bytes()
    lines = ['"\\x' + data[k : k + LINE].hex(" ").replace(" ", "\\x") + '"' for k in range(0, len(data), LINE)]
    head = ["#include <string_view>", f"namespace {namespace} {{", f"std::string_view {function}() {{", "return {"]
    Path(target).write_text("\n".join([*head, *lines, f", {len(data)}}};", "}", "}", ""]))


if __name__ == "__main__":
    main()
