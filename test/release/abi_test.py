"""The number in the soname changes whenever the code of a public header does. See CONTRIBUTING.md."""
import hashlib
import re
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent


class Abi(unittest.TestCase):
    def test_the_headers_are_those_of_their_number(self):
        code = "".join(path.read_text(encoding="utf-8") for path in sorted((HERE.parents[1] / "include").rglob("*.h")))
        number = re.search(r"define KITE_ABI_VERSION (\d+)", code)[1]
        digest = hashlib.sha256(re.sub(r"//.*|\s", "", code).encode()).hexdigest()[:16]
        recorded = [line.split() for line in (HERE / "abi.txt").read_text().splitlines()]
        self.assertEqual([int(line[0]) for line in recorded], list(range(1, len(recorded) + 1)))
        self.assertEqual(recorded[-1], [number, digest],
                         "The public headers have changed. Raise KITE_ABI_VERSION, and add a line to abi.txt.")


if __name__ == "__main__":
    unittest.main()
