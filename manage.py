#!/usr/bin/env python3
"""The fmea command, run from a checkout."""

from fmea_site.cli import main

if __name__ == "__main__":
    main()
