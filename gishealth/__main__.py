"""`python -m gishealth` is the `gishealth` command."""

from gishealth.cli.app import main

if __name__ == "__main__":
    main()
