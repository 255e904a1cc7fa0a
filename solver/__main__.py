import sys

from solver.cli.commands import main

sys.exit(main())
