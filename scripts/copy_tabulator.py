"""Copy the workbench's editable table out of its npm package, with its licence.

npm pack tabulator-tables@6.7.1
python scripts/copy_tabulator.py tabulator-tables-6.7.1.tgz
"""

import re
import sys
import tarfile
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "meridiana" / "workbench" / "static" / "tabulator"
FILES = ("dist/js/tabulator.min.js", "dist/css/tabulator_simple.min.css", "LICENSE")

if __name__ == "__main__":
    with tarfile.open(sys.argv[1]) as package:
        for name in FILES:
            content = package.extractfile(f"package/{name}").read()
            without_map = re.sub(rb"/[/*]# sourceMappingURL=.*", b"", content)
            (FOLDER / Path(name).name).write_bytes(without_map.replace(b"\r\n", b"\n"))
