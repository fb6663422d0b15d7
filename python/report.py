"""What `adsweep report` runs. Python finds the package beside it."""

import sys

from adsweep.report import main

if __name__ == "__main__":
    sys.exit(main())
