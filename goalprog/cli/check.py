"""goalprog check"""

from goalprog.cli.options import File, Strict


def check(file: File, strict: Strict = False) -> None:
    """Show how the tables are read and what cannot be met, without solving."""
    from goalprog.cli.job import job

    with job(strict=strict) as work:
        work.check(file)
