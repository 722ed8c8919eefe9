"""Run goalprog from a checkout: `python cli.py run priorities/2022.yaml`."""

from goalprog.cli.app import main

if __name__ == "__main__":
    main()
