import sys

from mm1sym.cli import main

sys.exit(main())
