"""Holds src/ to the table of layers in docs/architecture.md."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def documented_layers():
    rows = re.findall(r"^\|[^|]*\| (`\w+/`[^|]*)\|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.M)
    return [name for row in rows for name in re.findall(r"`(\w+)/`", row)]


def layer_of(header):
    """A public header belongs to the layer that implements it, which need not be the folder that it is in."""
    parts = Path(header).parts
    if parts[0] != "kite":
        return parts[0]
    homes = [source.parent.name for source in ROOT.glob(f"src/*/*/{Path(header).stem}.cpp")]
    if parts[1] in homes or not homes:
        return "files" if parts[1] == "scene" else parts[1]
    return homes[0]


class Layers(unittest.TestCase):
    def test_the_table_lists_every_folder(self):
        folders = [path.name for path in ROOT.glob("src/*/*") if path.is_dir()]
        self.assertCountEqual(documented_layers(), folders)

    def test_includes_point_one_way(self):
        order = documented_layers()
        for source in [*ROOT.glob("src/*/*/*.h"), *ROOT.glob("src/*/*/*.cpp")]:
            for quoted, public in re.findall(r'#include (?:"(.+)"|<(kite/.+/.+)>)', source.read_text(encoding="utf-8")):
                with self.subTest(source=source.name, header=quoted or public):
                    self.assertLessEqual(order.index(layer_of(quoted or public)), order.index(source.parent.name))


if __name__ == "__main__":
    unittest.main()
