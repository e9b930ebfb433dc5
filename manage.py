#!/usr/bin/env python
"""The `policyadmin` command, under the name that Django developers expect."""

from policyadmin.cli.main import main

if __name__ == "__main__":
    main()
