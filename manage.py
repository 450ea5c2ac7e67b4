#!/usr/bin/env python
"""Django's management commands, on the same data folder as `gridbid serve`."""

import sys

from django.core.management import execute_from_command_line

from gridbid.environment import prepare_site
from market.errors import GridbidError

if __name__ == "__main__":
    try:
        prepare_site()
    except GridbidError as error:
        sys.exit(f"Error: {error}")
    execute_from_command_line()
