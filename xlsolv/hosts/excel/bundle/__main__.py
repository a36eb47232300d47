"""The command line of Setup.cmd and Uninstall.cmd.

Exit status: 0 done; 1 installed, but the doctor found a fault; 2 not done.
"""

import argparse
import contextlib
import io
import sys
from pathlib import Path

from ....errors import CollectWarnings, XlsolvError
from . import registration, setup

_NEXT = """What to do next:
1. Start Excel, and choose Self-test on the xlsolv tab.
2. Choose New from template there, or type =SCR_AGG( in a cell.
For the xlsolv command, open "xlsolv prompt" in the Start menu. You can now delete the folder that you unpacked."""


def main(arguments: list[str], bundle: Path) -> int:
    parser = argparse.ArgumentParser("Setup.cmd", description="Installs or upgrades xlsolv for your user account only.")
    parser.add_argument("--silent", action="store_true", help="Do not wait for a key at the end.")
    parser.add_argument("--to", type=Path, metavar="FOLDER", help="Install in this folder.")
    parser.add_argument("--uninstall", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args(arguments)
    said, home = [], None

    def say(text: str) -> None:
        said.append(text)
        print(text, flush=True)

    with CollectWarnings() as warnings:
        try:
            if options.uninstall:
                setup.uninstall(bundle, say)
                status, last_words = 0, "xlsolv is removed. Your workbooks are as they were."
            else:
                home = (options.to or registration.registered_home() or registration.default_home()).absolute()
                status = 0 if setup.install(bundle, home, say) else 1
                last_words = "First correct each FAULT above.\n" * status + _NEXT
        except (XlsolvError, OSError, KeyboardInterrupt) as error:
            cause = str(error) or "It was interrupted."
            status, last_words = 2, f"{'Uninstall' if options.uninstall else 'Setup'} did not finish. {cause}"
    say("\n".join([*(f"Warning: {message}" for message in warnings), last_words]))
    if home:
        with contextlib.suppress(OSError):
            (home / setup.LOG_NAME).write_text("\n".join(said) + "\n", encoding="utf-8")
    return status


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(main(sys.argv[1:], Path(sys.executable).parents[1]))
