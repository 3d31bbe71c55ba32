import sys

from hcr_explorer.cli import main

sys.exit(main())
