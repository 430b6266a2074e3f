"""Makes a checkout importable as ``shelfripple`` without installing it.

``streamlit run app.py`` puts this folder on the path, so the import lands here, and this
module hands over to the package that the folder is.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

_spec = spec_from_file_location("shelfripple", Path(__file__).with_name("__init__.py"))
assert _spec is not None and _spec.loader is not None
sys.modules["shelfripple"] = _package = module_from_spec(_spec)
_spec.loader.exec_module(_package)

if __name__ == "__main__":
    from shelfripple.core.cli.main import main

    sys.exit(main())
