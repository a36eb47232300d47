"""Draw a workbook's pages as PNG files, to look at: python scripts/render.py BOOK.xlsx FOLDER

It shows the stored values. Needs LibreOffice, and pdftoppm from Poppler.
"""

import argparse
import re
import subprocess
from collections import Counter
from pathlib import Path

from xlsolv.hosts.libreoffice.printing import Printable


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sheet", action="append", help="only this sheet; may be repeated")
    parser.add_argument("--pages", type=int, default=4, help="the most pages of one sheet (default 4)")
    parser.add_argument("--dpi", type=int, default=100)
    given = parser.parse_args()

    book = Printable(given.book.read_bytes(), given.book.name)
    sheets = book.find_sheets(given.sheet or book.visible_sheets())
    given.folder.mkdir(parents=True, exist_ok=True)
    pdf = given.folder / f"{given.book.stem}.pdf"
    pdf.write_bytes(book.pdf(sheets))
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True, check=True).stdout
    seen = Counter()
    for number, page in enumerate(text.split("\f")[:-1], 1):
        sheet = next((name for name in sheets if re.search(rf"\s\s{re.escape(name)}, page \d+", page)), "page")
        seen[sheet] += 1
        if seen[sheet] <= given.pages or sheet == "page":
            picture = given.folder / f"{given.book.stem}-{sheet.replace(' ', '_')}-{seen[sheet]}"
            options = ["-png", "-singlefile", "-r", str(given.dpi), "-f", str(number), "-l", str(number)]
            subprocess.run(["pdftoppm", *options, pdf, picture], check=True)
            print(f"{picture}.png")


if __name__ == "__main__":
    main()
